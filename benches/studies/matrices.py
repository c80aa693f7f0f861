"""Directed, sparse and other matrices: gaps at short limits, beside LKH, and Hamiltonian cycles."""

from functools import partial

import numpy as np
from common import THREADS
from common.instances import DATA, size
from harness.plan import Cell, Found, Table, fresh
from harness.solving import figure, runs, show_gaps

SUITE = (
    *("dc176", "stilt316.10", "belgium-road-time-n500", "amat:1000", "stilt:1000", "crane:1000"),
    *("towns:1000", "shop:1000", "smat:3000", "road:3000"),
)
GRAPHS = ("alb1000", "alb5000", *(f"fhcp{number}" for number in (1, 12, 48, 100, 162, 250, 400)))


def _against_the_row(column: int, *found: list[Found]) -> str:
    shortest = min(each["length"] for group in found for each in group if each["length"])
    return show_gaps([each | {"best": each["best"] or shortest} for each in found[column]], 3)


def _dense(name: str) -> list[object]:
    groups = [runs(name, None, cost=size(name) / 300), *(runs(name, t) for t in (0.1, 1, 10))]
    groups.append(runs(name, 10, "LKH", cost=11.5))
    label = Cell(lambda found: name + "\\*" * (found[0]["best"] is None), groups[0])
    cells = [Cell(partial(_against_the_row, column), *groups) for column in range(len(groups))]
    return [label, cells[0], figure(groups[0], "seconds", ".1f"), *cells[1:]]


def planted(n: int, directed: bool, limit: float) -> Found:
    from faco import NoTourError, solve
    from scipy import sparse

    rng = np.random.default_rng(0)
    tour, extra = rng.permutation(n), 7 if directed else 3
    edges = (
        np.r_[tour, np.arange(n).repeat(extra)],
        np.r_[np.roll(tour, 1), rng.integers(n, size=n * extra)],
    )
    matrix = sparse.csr_array((rng.random(len(edges[0])), edges), shape=(n, n))
    costs = matrix if directed else matrix.maximum(matrix.T)
    try:
        return {"seconds": solve(matrix=costs, time_limit=limit, threads=THREADS).history[0][0]}
    except NoTourError:
        return {}


def cycle(graph: str, limit: float, seed: int) -> Found:
    import faco

    instance = faco.read(DATA / "hcp" / f"{graph}.hcp")
    options = {"time_limit": limit, "seed": seed, "threads": THREADS, "target": len(instance)}
    try:
        return {"seconds": faco.solve(instance, **options).seconds}
    except faco.NoTourError:
        return {}


def _times(found: list[Found]) -> str:
    return ", ".join(f"{each['seconds']:.2f}" if "seconds" in each else "none" for each in found)


def _planted_row(kind: str) -> list[object]:
    group = [fresh(planted, 16, n=200_000, directed=kind == "directed", limit=15)]
    return [f"200,000 nodes, {kind}", Cell(_times, group), figure(group, "mb", ".0f")]


def _cycle_row(graph: str) -> list[object]:
    group = [fresh(cycle, 2.5, graph=graph, limit=10, seed=seed) for seed in range(3)]
    return [graph, Cell(_times, group), figure(group[:1], "mb", ".0f")]


TABLES = [
    Table(
        "matrices",
        """The gap in percent, or with \\* above the row's shortest tour; three seeds. faco is given
        the matrix in memory, and LKH reads a file.""",
        ["instance", "no limit", "its seconds", "0.1 s", "1 s", "10 s", "LKH, 10 s"],
        [_dense(name) for name in SUITE],
    ),
    Table(
        "sparse",
        """**Times to a target:** the first tour of a sparse graph. The largest two have 8 random
        edges at each node, a tour among them, and one run of 15 s. The others are Hamiltonian cycle
        problems of TSPLIB and of the Flinders challenge, with three seeds of at most 10 s.""",
        ["graph", "seconds", "peak MB"],
        [*map(_planted_row, ("undirected", "directed")), *map(_cycle_row, GRAPHS)],
    ),
]
