"""Problems other than a closed tour of points, at default settings on two threads."""

import argparse
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from statistics import fmean
from typing import Any

import faco
import numpy as np
from common.command import THREADS, parser_for, run_parts
from common.problems import SIDE, Array, Problem, family, known, uniform
from common.solving import fast_tsp_matrix, fast_tsp_tour, solve_known, timed
from common.tables import print_table


def _optima(names: Sequence[str], limit: float, seeds: int) -> None:
    def row(name: str) -> list[object]:
        best = known(name).length
        runs = [solve_known(name, time_limit=limit, target=best, seed=s) for s in range(seeds)]
        return [
            name,
            f"{best:,}",
            f"{sum(run.length == best for run in runs)} of {seeds}",
            f"{max(run.gap for run in runs):.3f}%",
            f"{fmean(run.seconds for run in runs):.2f}",
        ]

    print_table(["instance", "optimum", "optimal runs", "worst gap", "mean s"], map(row, names))


def atsp(args: argparse.Namespace) -> None:
    """TSPLIB's asymmetric instances, for 5 s or until the optimum."""
    _optima(args.instances or family("atsp"), args.seconds or 5, args.seeds)


def special(args: argparse.Namespace) -> None:
    """A fixed edge, the globe and two matrices, for 10 s or until the optimum."""
    names = args.instances or ["linhp318", "gr666", "si1032", "pa561"]
    _optima(names, args.seconds or 10, args.seeds)


def rates(args: argparse.Namespace) -> None:
    """Ants a second over 10 s, set-up included: uniform points, as an open path, on the globe."""
    points = uniform(args.size)
    u, v = points.T / SIDE
    globe = np.column_stack([np.degrees(np.arcsin(2 * u - 1)), 360 * v - 180])

    def rate(coords: Array, **options: Any) -> float:
        limit = args.seconds or 10
        runs = (timed(coords, time_limit=limit, seed=s, **options) for s in range(args.seeds))
        return fmean(result.ants / seconds for result, seconds in runs)

    plain = rate(points)
    cases = {
        "closed tour": plain,
        "open path": rate(points, closed=False),
        "haversine": rate(globe, metric="haversine"),
    }
    rows = ([case, f"{ants:,.0f}", f"{ants / plain:.2f}"] for case, ants in cases.items())
    print_table(["case", "ants a second", "of the closed tour's"], rows)


def greedy_strokes(ends: Array) -> list[int]:
    """From end 0, draw a stroke and go to the nearest free end. Stroke k joins ends 2k, 2k + 1."""
    width = np.ptp(ends) / math.sqrt(len(ends) / 2)
    points, cells = ends.tolist(), list(map(tuple, (ends // width).astype(int).tolist()))
    grid = defaultdict(set)
    for end, cell in enumerate(cells):
        grid[cell].add(end)

    def nearest(pen: int) -> int:
        (x, y), best = cells[pen], (math.inf, -1)
        for ring in count():
            for dx in range(-ring, ring + 1):
                for dy in range(-ring, ring + 1) if abs(dx) == ring else (-ring, ring):
                    for end in grid.get((x + dx, y + dy), ()):
                        best = min(best, (math.dist(points[pen], points[end]), end))
            if best[0] <= ring * width:
                break
        return best[1]

    order: list[int] = []
    while len(order) < len(ends):
        first = nearest(order[-1]) if order else 0
        for end in (first, first ^ 1):
            order.append(end)
            grid[cells[end]].remove(end)
    return order


def strokes(args: argparse.Namespace) -> None:
    """Pen-up travel between random strokes, as an open path in 30 s, beside the greedy order's."""
    starts = uniform(args.size)
    reach = np.random.default_rng(0).normal(0, 2 * SIDE / math.sqrt(args.size), starts.shape)
    ends = np.stack([starts, starts + reach], axis=1).reshape(-1, 2)
    pairs = np.arange(len(ends)).reshape(-1, 2)
    problem = Problem(ends)

    def pen_up(order: Array) -> float:
        if np.any(order[::2] ^ 1 != order[1::2]):
            raise ValueError("the order breaks a stroke")
        return problem.length(order, closed=False) - float(problem.costs(*pairs.T).sum())

    def rows() -> Iterator[list[object]]:
        greedy = pen_up(np.array(greedy_strokes(ends)))
        yield ["greedy", f"{greedy:,.0f}", "1", "-"]
        for seed in range(args.seeds):
            limit = args.seconds or 30
            run = timed(ends, fixed_edges=pairs, closed=False, time_limit=limit, seed=seed)
            travel = pen_up(run.result.tour)
            cells = [f"{travel:,.0f}", f"{travel / greedy:.3f}", f"{run.seconds:.1f}"]
            yield [f"faco, seed {seed}", *cells]

    print_table(["order", "pen-up travel", "of the greedy order's", "wall s"], rows())


def batch(args: argparse.Namespace) -> None:
    """100 problems of 100 uniform cities: elkai (one run), faco, and fast-tsp in faco's time.

    faco runs at its default effort, then with a fifth of elkai's time for each problem. The peers'
    integer matrices are not timed. They run on one thread; fast-tsp gets faco's time per core.
    """
    import elkai  # type: ignore[import-untyped]

    points = np.random.default_rng(0).random((args.problems, 100, 2))
    problems = [Problem(each) for each in points]
    fine = [elkai.DistanceMatrix(problem.matrix(10**6).tolist()) for problem in problems]
    coarse = [fast_tsp_matrix(problem) for problem in problems]
    rows = []

    def measure(name: str, solve: Callable[[], Sequence[Any]]) -> float:
        start, start_cpu = time.perf_counter(), time.process_time()
        tours = solve()
        wall = (time.perf_counter() - start) / len(problems)
        cpu = (time.process_time() - start_cpu) / len(problems)
        length = fmean(map(Problem.length, problems, tours))
        rows.append([name, f"{length:.5f}", f"{1000 * wall:.1f}", f"{1000 * cpu:.1f}"])
        return wall

    def pair(name: str, limit: float | None) -> None:
        options: dict[str, Any] = {"threads": THREADS, "time_limit": limit}
        wall = measure(name, lambda: [r.tour for r in faco.solve_many(points, **options)])
        per_core = THREADS * wall
        measure("fast-tsp, as long", lambda: [fast_tsp_tour(m, per_core, 1)[0] for m in coarse])

    elkai_wall = measure("elkai", lambda: [matrix.solve_tsp(runs=1)[:-1] for matrix in fine])
    pair("faco, default effort", None)
    limit = args.seconds or elkai_wall / 5
    pair(f"faco, {1000 * limit:.0f} ms limit", limit)
    print_table(["solver", "mean length", "wall ms each", "processor ms each"], rows)


if __name__ == "__main__":
    PARTS = [atsp, special, rates, strokes, batch]
    parser = parser_for(__doc__, PARTS, seeds=1)
    parser.add_argument("--size", type=int, default=100_000, help="cities for rates, or strokes")
    parser.add_argument("--problems", type=int, default=100, help="in the batch")
    run_parts(PARTS, parser.parse_args())
