"""The estimate of memory against measured peaks, and the soak."""

from pathlib import Path
from typing import Any

import numpy as np
from common.child import status_mb
from common.instances import uniform
from harness.plan import Cell, Found, Run, Table, fresh
from harness.solving import figure

#: 2-opt reaches a full population in a fraction of the time, and holds as much.
MERGING = {"local_search": "2-opt", "iterations": 4000}
ALONE = {"max_colonies": 1, "iterations": 5}
#: Each search's kind of costs, its size, and its options and Params together.
SEARCHES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "points": ("euclidean", 100_000, {**ALONE, "threads": 1}),
    "threads": ("euclidean", 100_000, {**ALONE, "threads": 32}),
    "candidates": ("haversine", 50_000, {**ALONE, "threads": 2, "candidates": 20}),
    "candidates-threads": ("haversine", 50_000, {**ALONE, "threads": 16, "candidates": 20}),
    "ants": ("euclidean", 1000, {**ALONE, **MERGING, "iterations": 1, "threads": 2, "ants": 2**18}),
    "population": ("euclidean", 20_000, {**MERGING, "threads": 1, "max_colonies": 20}),
    "population-threads": ("euclidean", 20_000, {**MERGING, "threads": 16, "max_colonies": 20}),
    "paper": ("euclidean", 100_000, {"algorithm": "paper", "iterations": 2, "threads": 16}),
    "mmas": ("euclidean", 50_000, {"algorithm": "mmas", "iterations": 1, "threads": 8, "ants": 8}),
    "symmetric": ("symmetric", 2000, {**ALONE, "threads": 2}),
    "directed": ("directed", 2000, {**ALONE, "threads": 2}),
    "nearly-symmetric": ("nearly symmetric", 2000, {**ALONE, "threads": 2}),
    "sparse": ("sparse", 20_000, {**ALONE, "threads": 2}),
}


def peak(name: str) -> Found:
    import faco
    from faco.run.memory import bytes_needed
    from faco.run.settings import make_settings
    from faco.run.task import make_task
    from scipy.sparse import csr_array

    kind, n, given = SEARCHES[name]
    params = {key: value for key, value in given.items() if hasattr(faco.Params, key)}
    options = {key: value for key, value in given.items() if key not in params}
    rng = np.random.default_rng(0)
    if kind == "sparse":
        tails = np.arange(n).repeat(20)
        heads = (tails + np.tile(np.arange(1, 21) ** 2, n)) % n
        instance = faco.Instance(matrix=csr_array((1 + rng.random(20 * n), (tails, heads))))
    elif kind in ("symmetric", "nearly symmetric", "directed"):
        costs = rng.integers(1, 10**6, (n, n))
        if kind != "directed":
            costs = 100 * (costs + costs.T) + costs * (kind != "symmetric")
        instance = faco.Instance(matrix=costs)
    else:
        points = uniform(n)
        instance = faco.Instance(points / points.max() * 80, metric=kind)
    options["params"] = faco.Params(**params)
    estimate = bytes_needed(make_task(instance), make_settings(**options)) / 1e6
    Path("/proc/self/clear_refs").write_text("5")  # Sets the peak back to the present.
    before = status_mb("VmRSS")
    faco.solve(instance, **options)
    return {"estimate": round(estimate, 1), "mb": status_mb("VmHWM") - before}


def faults(first: int, count: int) -> Found:
    from soak import soak

    return soak(first, count, jobs=2)


def _row(name: str) -> list[object]:
    kind, n, _ = SEARCHES[name]
    group = [fresh(peak, 8, name=name)]
    ratio = figure(group, lambda found: found["estimate"] / found["mb"], ".2f")
    return [name, f"{n:,} {kind}", figure(group, "mb", ".0f"), ratio]


_SOAK = [Run(faults, {"first": first, "count": 50}, 45) for first in range(0, 200, 50)]
OUTCOMES = {
    "tour lost, run hung, or wrong exit code": ("lost", "hung", "wrong exit"),
    "tour kept": ("kept",),
    "tour kept, but over 0.5 s after the limit": ("late",),
    "stopped before there was a tour": ("no tour yet",),
    "over before the fault came": ("not hit",),
    "refused for lack of memory, with the need": ("refused",),
}
TABLES = [
    Table(
        "memory",
        "One search each. The peak leaves out the interpreter and the instance.",
        ["search", "cities", "peak MB", "estimate / peak"],
        [_row(name) for name in SEARCHES],
    ),
    Table(
        "soak",
        "Runs 0 to 199, two at a time.",
        ["outcome", "runs"],
        [
            [text, Cell(lambda found, ks=kinds: sum(f[k] for f in found for k in ks), _SOAK)]
            for text, kinds in OUTCOMES.items()
        ],
    ),
]
