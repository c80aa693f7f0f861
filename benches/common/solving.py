"""Timed runs of faco and fast-tsp, with lengths that are computed again."""

import time
from functools import lru_cache
from typing import Any, NamedTuple

import faco

from common.command import THREADS
from common.problems import Array, Problem, gap, known, load


class Timed(NamedTuple):
    result: faco.Result
    seconds: float


def timed(costs: Any, **options: Any) -> Timed:
    """`faco.solve`, on a clock outside it."""
    solve, start = faco.solve, time.perf_counter()
    result = solve(costs, **{"threads": THREADS, **options})
    return Timed(result, time.perf_counter() - start)


@lru_cache(maxsize=1)
def _both_readings(name: str) -> tuple[faco.Instance, Problem]:
    return faco.read(known(name).path), load(known(name).path)


class Checked(NamedTuple):
    result: faco.Result
    seconds: float
    length: float
    gap: float


def solve_known(name: str, **options: Any) -> Checked:
    """Solve a public instance. Reading it is not timed."""
    instance, problem = _both_readings(name)
    result, seconds = timed(instance, **options)
    length = problem.length(result.tour)
    if length != result.length:
        raise ValueError(f"{name}: faco reports {result.length} for a tour of {length}")
    return Checked(result, seconds, length, gap(length, known(name).length))


def fast_tsp_matrix(problem: Problem) -> Array:
    """fast-tsp takes only integers up to 65,535."""
    return problem.matrix(2**16 - 1)


def fast_tsp_tour(matrix: Array, limit: float, threads: int = THREADS) -> tuple[list[int], float]:
    """fast-tsp's tour and wall time."""
    import fast_tsp

    start = time.perf_counter()
    return fast_tsp.find_tour(matrix, limit, max_threads=threads), time.perf_counter() - start
