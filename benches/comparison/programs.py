"""linkern, LKH and GA-EAX: one-thread programs that write their tours to files."""

import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from common.child import peak_mb
from common.command import THREADS
from common.journal import Run
from common.problems import Array, Problem

TOUR = "tour_BestSol"
"""Where every program writes; GA-EAX insists on the suffix."""


@dataclass(frozen=True)
class Task:
    path: Path
    problem: Problem
    optimum: int | None


@dataclass
class Copy:
    """One process of a program, and each state in which its tour file has been seen."""

    command: list[object]
    folder: Path
    cities: Callable[[bytes], Array]
    saves: list[tuple[float, bytes]] = field(default_factory=list)
    version: tuple[int, int] | None = None
    peak_mb: float = 0.0

    def look(self, now: float) -> bool:
        """Keep the tour file if it has changed, and say whether it had."""
        path = self.folder / TOUR
        if not path.exists():
            return False
        status = path.stat()
        seen, self.version = self.version, (status.st_mtime_ns, status.st_size)
        if seen != self.version:
            self.saves.append((now, path.read_bytes()))
        return seen != self.version

    def length_at(self, moment: float, problem: Problem) -> float | None:
        """The length of the last tour that was written in full by `moment`."""
        for when, text in reversed(self.saves):
            if when <= moment and text[-1:].isspace():
                tour = self.cities(text)
                if len(tour) == len(problem):
                    return problem.length(tour)
        return None


def _numbers(text: bytes) -> Array:
    return np.array(text.split(), dtype=np.int64)


def _watch(copies: Sequence[Copy], task: Task, deadline: float) -> float:
    """Run the copies at once until all end, one is optimal, or the deadline; give the time."""
    # On larger instances, checking each save would take time from the programs.
    may_stop = task.optimum is not None and len(task.problem) <= 10_000
    start = time.perf_counter()
    with ExitStack() as stack:
        processes = []
        for copy in copies:
            command = list(map(str, copy.command))
            process = subprocess.Popen(command, cwd=copy.folder, stdout=subprocess.DEVNULL)
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        while True:
            time.sleep(0.02)
            now, running = time.perf_counter() - start, False
            for copy, process in zip(copies, processes, strict=True):
                if process.poll() is None:
                    running = True
                    copy.peak_mb = max(copy.peak_mb, peak_mb(process.pid))
                elif process.returncode:
                    raise subprocess.CalledProcessError(process.returncode, process.args)
                changed = copy.look(now)
                if changed and may_stop and copy.length_at(now, task.problem) == task.optimum:
                    return now
            if not running or now >= deadline:
                return now


def _race(
    prepare: Callable[[Path, int], Copy],
    task: Task,
    seed: int,
    limits: Sequence[float],
    grace: float = 0.0,
) -> Iterator[Run]:
    """One run for all `limits`, with a copy on each core; the better copy counts."""
    with ExitStack() as stack:
        copies = [
            prepare(Path(stack.enter_context(TemporaryDirectory())), THREADS * seed + core + 1)
            for core in range(THREADS)
        ]
        seconds = _watch(copies, task, max(limits) + grace)

    def best_at(moment: float) -> float | None:
        lengths = (copy.length_at(moment, task.problem) for copy in copies)
        return min((length for length in lengths if length is not None), default=None)

    moments = np.geomspace(min(0.1, max(limits)), max(limits), 30).tolist()
    history = [(moment, length) for moment in moments if (length := best_at(moment)) is not None]
    for limit in limits:
        yield {
            "limit": limit,
            "length": best_at(limit + grace),
            "seconds": min(seconds, limit + grace),
            "peak_mb": max(copy.peak_mb for copy in copies),
            "history": [point for point in history if point[0] <= limit],
        }


def _linkern_set_up(program: Path, task: Task) -> float:
    """The seconds that linkern takes before it starts the clock of its time bound."""
    start = time.perf_counter()
    with subprocess.Popen([program, task.path], stdout=subprocess.PIPE) as process:
        any(line.startswith(b"Starting Cycle") for line in process.stdout or ())
        process.kill()
        return time.perf_counter() - start


def linkern(program: Path, task: Task, seed: int, limits: Sequence[float]) -> Iterator[Run]:
    """A run for each limit, since 10,000 kicks, often many seconds, pass between its saves."""
    set_up = _linkern_set_up(program, task)
    for limit in limits:

        def prepare(folder: Path, own_seed: int, limit: float = limit) -> Copy:
            bound = max(limit - set_up, 0.001)
            options = ["-Q", "-s", own_seed, "-R", 10**9, "-t", bound, "-S", TOUR]
            return Copy([program, *options, task.path], folder, lambda text: _numbers(text)[1:])

        # Its bound is in processor time, so on a busy machine it ends late.
        yield from _race(prepare, task, seed, [limit], grace=0.5 + limit / 10)


def lkh(program: Path, task: Task, seed: int, limits: Sequence[float]) -> Iterator[Run]:
    def cities(text: bytes) -> Array:
        return _numbers(text.partition(b"TOUR_SECTION")[2].partition(b"-")[0]) - 1

    def prepare(folder: Path, own_seed: int) -> Copy:
        settings = {
            "PROBLEM_FILE": task.path,
            "OUTPUT_TOUR_FILE": TOUR,
            "CANDIDATE_SET_TYPE": "POPMUSIC",
            "POPMUSIC_SOLUTIONS": 10,
            "INITIAL_PERIOD": 100,
            # Costs times the precision must fit 32 bits.
            "PRECISION": 100 if np.ptp(task.problem.values) < 5e6 else 1,
            "RUNS": 10**6,
            # Each further run of a process takes the next seed.
            "SEED": own_seed * 10**6,
            "TRACE_LEVEL": 0,
        }
        (folder / "par").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        return Copy([program, "par"], folder, cities)

    return _race(prepare, task, seed, limits)


def ga_eax(program: Path, task: Task, seed: int, limits: Sequence[float]) -> Iterator[Run]:
    """Its seed is fixed in its source, so each copy gets the cities in another order."""
    n = len(task.problem)

    def prepare(folder: Path, own_seed: int) -> Copy:
        order = np.random.default_rng(own_seed).permutation(n)
        Problem(task.problem.values[order], task.problem.metric).write(folder / "in.tsp")
        command = [program, 1, "tour", 100 if n <= 10_000 else 30, 30, "in.tsp"]
        return Copy(command, folder, lambda text: order[_numbers(text)[2:] - 1])

    return _race(prepare, task, seed, limits)
