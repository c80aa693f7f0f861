"""Large uniform instances, on two threads and on a Dask cluster.

Quality is length / sqrt(n * area), which tends to about 0.7124 for optimal tours. Each run has a
fresh process; its wall time includes set-up, and its peak memory the interpreter and the points.
"""

import argparse
import math
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, NamedTuple

from common.child import in_child
from common.command import THREADS, parser_for, run_parts
from common.problems import SIDE, Array, Problem, gap, uniform
from common.solving import timed
from common.tables import print_table

LINK = 125e6
"""The bytes a second of the 1 Gbit/s link that the projection assumes."""


class Case(NamedTuple):
    n: int
    limit: float | None


def case(text: str) -> Case:
    n, _, limit = text.partition(":")
    return Case(int(n), float(limit) if limit else None)


def _cases(args: argparse.Namespace, default: str) -> list[tuple[Case, int]]:
    cases = map(case, args.instances or default.split())
    return [(Case(n, args.seconds or t), seed) for n, t in cases for seed in range(args.seeds)]


def _quality(tour: Array) -> float:
    return Problem(uniform(len(tour))).length(tour) / (SIDE * math.sqrt(len(tour)))


def _solve(what: Case, seed: int, executor: Executor | None = None) -> tuple[Array, float]:
    result, seconds = timed(uniform(what.n), time_limit=what.limit, seed=seed, executor=executor)
    return result.tour, seconds


def sizes(args: argparse.Namespace) -> None:
    """Quality, time and memory. An instance is CITIES:SECONDS, or CITIES for the default effort."""

    def row(what: Case, seed: int) -> list[object]:
        (tour, seconds), peak = in_child(partial(_solve, what, seed))
        per_city = (f"{1e6 * figure / what.n:,.0f}" for figure in (seconds, peak))
        limit = f"{what.limit:g}" if what.limit else "none"
        figures = [f"{_quality(tour):.5f}", f"{seconds:.2f}", f"{peak:,.0f}"]
        return [f"{what.n:,}", limit, *figures, *per_city]

    cases = _cases(args, "10_000:0.6 100_000:6 1_000_000:2 1_000_000:10 1_000_000:60")
    header = ["cities", "limit, s", "quality", "wall s", "peak MB", "µs a city", "bytes a city"]
    print_table(header, (row(*each) for each in cases))


class Meter(Executor):
    """An executor that counts the rounds and the pickled bytes that pass through it.

    A round begins when work is submitted while none is out.
    """

    def __init__(self, inner: Executor) -> None:
        self.inner = inner
        self.rounds = 0
        self.out: set[Future[Any]] = set()
        self.weighed: list[tuple[int, float]] = []
        self.began = (math.nan, math.nan)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.inner, name)

    def _weigh(self, message: object) -> None:
        start = time.thread_time()
        self.weighed.append((len(pickle.dumps(message)), time.thread_time() - start))

    def _returned(self, future: Future[Any]) -> None:
        if not future.cancelled() and not future.exception():
            self._weigh(future.result())

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if not self.rounds:
            self.began = (time.perf_counter(), time.process_time())
        self.out = {future for future in self.out if not future.done()}
        self.rounds += not self.out
        self._weigh((fn, args, kwargs))
        future = self.inner.submit(fn, *args, **kwargs)
        future.add_done_callback(self._returned)
        self.out.add(future)
        return future

    def totals(self) -> tuple[int, float, float, int]:
        """Rounds, wall and processor seconds (less the weighing), and bytes, since the first."""
        if not self.rounds:
            raise RuntimeError("no work reached the workers; give more cities or seconds")
        sent, weighing = map(sum, zip(*self.weighed, strict=True))
        wall, cpu = time.perf_counter() - self.began[0], time.process_time() - self.began[1]
        return self.rounds, wall, cpu - weighing, sent


def _solve_on_dask(what: Case, seed: int) -> tuple[Array, float, tuple[int, float, float, int]]:
    from distributed import Client, LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=THREADS, **options) as local, Client(local) as client:  # type: ignore[no-untyped-call]
        meter = Meter(client.get_executor(pure=False))
        return *_solve(what, seed, meter), meter.totals()


def cluster(args: argparse.Namespace) -> None:
    """Two threads against two one-thread Dask workers on loopback; a million cities for 120 s.

    The coordinator's processor time includes Dask's scheduler, and counts from the first round.
    The projection is the number of workers, each as busy as these, that would fill one core of the
    coordinator or a 1 Gbit/s link, whichever comes first.
    """

    def row(what: Case, seed: int) -> list[object]:
        (local_tour, _), _ = in_child(partial(_solve, what, seed))
        (tour, seconds, totals), _ = in_child(partial(_solve_on_dask, what, seed))
        rounds, wall, cpu, sent = totals
        local, spread = _quality(local_tour), _quality(tour)
        workers = THREADS * wall / max(cpu, sent / LINK)
        qualities = [f"{local:.5f}", f"{spread:.5f}", f"{gap(spread, local):+.3f}%"]
        costs = [rounds, f"{cpu / rounds:.3f}", f"{sent / rounds / 1e6:.1f}", f"{workers:.0f}"]
        return [f"{what.n:,}", f"{seconds:.1f}", *qualities, *costs]

    header = ["cities", "wall s", "threads", "workers", "difference", "rounds"]
    header += ["coordinator s a round", "MB a round", "workers it could feed (projected)"]
    print_table(header, (row(*each) for each in _cases(args, "1_000_000:120")))


if __name__ == "__main__":
    PARTS = [sizes, cluster]
    run_parts(PARTS, parser_for(__doc__, PARTS, seeds=1).parse_args())
