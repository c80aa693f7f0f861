"""Stops on a graph, vectors, plotter drawings and drill files, beside their users' other tools."""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from common import THREADS
from common.instances import DATA
from common.problems import Array
from harness.plan import Cell, Found, Run, Table, fresh
from harness.solving import figure


def _timed(job: Callable[[], float]) -> Found:
    began = perf_counter()
    return {"length": float(job()), "seconds": perf_counter() - began}


def _streets(nodes: int) -> Any:
    """A full square grid whose blocks take from 1 to 3 each way, with its nodes in random order."""
    from scipy import sparse

    side, rng = round(nodes**0.5), np.random.default_rng(0)
    ids = rng.permutation(side * side).reshape(side, side)
    tails = np.append(ids[:-1], ids[:, :-1])
    heads = np.append(ids[1:], ids[:, 1:])
    weights = np.tile(rng.uniform(1, 2.7, len(tails)), 2) * rng.uniform(1, 1.1, 2 * len(tails))
    return sparse.csr_matrix((weights, (np.append(tails, heads), np.append(heads, tails))))


def stops(nodes: int, count: int, networkx: bool) -> Found:
    import networkx as nx
    from faco import solve

    graph = _streets(nodes)
    chosen = np.random.default_rng(1).choice(graph.shape[0], count, replace=False)
    if networkx:
        graph = nx.from_scipy_sparse_array(graph, create_using=nx.MultiDiGraph)
    return _timed(lambda: solve(graph=graph, stops=chosen, threads=THREADS).length)


def every_node(nodes: int, peer: bool) -> Found:
    import networkx as nx
    from faco import solve
    from scipy import sparse

    graph = nx.from_scipy_sparse_array(sparse.triu(_streets(nodes)))
    if peer:
        walk = nx.approximation.traveling_salesman_problem
        return _timed(lambda: nx.path_weight(graph, walk(graph), "weight"))
    return _timed(lambda: solve(graph=graph, threads=THREADS).length)


def vectors(n: int, matrix: bool = False) -> Found:
    from faco import solve
    from scipy.spatial.distance import pdist

    rows = np.random.default_rng(0).standard_normal((n, 128), dtype=np.float32)
    problem = {"matrix": pdist(rows)} if matrix else {"coords": rows}
    return _timed(lambda: solve(**problem, threads=THREADS).length)


def drawing(name: str, limit: float | None = None) -> Found:
    """faco's order within `limit`, or without one vpype's."""
    import vpype
    from faco import order_strokes
    from vpype_cli import execute

    layers = vpype.read_multilayer_svg(str(DATA / "plotter" / f"{name}.svg"), 0.4).layers
    lines = [line for layer in layers.values() for line in layer]
    if not limit:
        document = vpype.Document(vpype.LineCollection(lines))
        return _timed(lambda: execute("linesort --two-opt", document).pen_up_length())
    given = [np.column_stack([z.real, z.imag]) for z in lines]
    return _timed(lambda: order_strokes(given, time_limit=limit, threads=THREADS).travel)


def _generated(kind: str, n: int) -> Array:
    """Strokes on a page with one to each unit of area."""
    rng = np.random.default_rng(0)
    starts = rng.random((n, 1, 2)) * n**0.5
    if kind == "circles":
        angles = np.append(np.linspace(0, 2 * np.pi, 48, endpoint=False), 0)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        return starts + rng.uniform(0.25, 1.25, (n, 1, 1)) * circle
    steps = np.full((n, 1, 2), (5.0, 0)) if kind == "hatching" else rng.normal(0, 2, (n, 1, 2))
    return np.concatenate([starts, starts + steps], axis=1)


def strokes(kind: str, n: int, matrix: bool = False) -> Found:
    """Lines or circles, or one-way arrows or hatching. As a matrix, each has a fixed entry."""
    from faco import order_strokes, solve

    ends = _generated(kind, n)
    if matrix:
        costs = np.linalg.norm(ends[:, None, -1] - ends[None, :, 0], axis=2)
        return _timed(lambda: solve(matrix=costs, closed=False, threads=THREADS).length)
    order = partial(order_strokes, reversible=kind in ("lines", "circles"), threads=THREADS)
    return _timed(lambda: order(list(ends)).travel)


def board(name: str, limit: float) -> Found:
    from faco import order_holes

    done = order_holes(DATA / "drill" / name, time_limit=limit, threads=THREADS)
    return {"length": done.travel, "before": done.before, "seconds": done.result.seconds}


def _row(job: str, own: Run, other: object = "") -> list[object]:
    figures = (("length", ",.1f"), ("seconds", ".1f"), ("mb", ",.0f"))
    return [job, *(figure([own], *each) for each in figures), other]


def _beside(what: str, run: Run) -> Cell:
    return Cell(
        lambda found: "{}: {length:,.1f} in {seconds:.1f} s".format(what, **found[0]), [run]
    )


def _drawing_row(name: str, count: int, limit: float) -> list[object]:
    peer = _beside("`linesort --two-opt`", fresh(drawing, 3 * limit + 3, "vpype", name=name))
    own = fresh(drawing, limit + 3, name=name, limit=limit)
    return _row(f"`{name}`, {count:,} strokes, a limit of {limit} s", own, peer)


def _board_row(name: str) -> list[object]:
    own = fresh(board, 3, name=name, limit=3)
    before = Cell(lambda found: f"as given: {found[0]['before']:,.1f}", [own])
    return _row(f"`{name}`, a limit of 3 s", own, before)


TABLES = [
    Table(
        "jobs",
        """One run each, at the default effort unless a limit is named. A length is the tour's, or
        the travel between strokes or holes. Graphs are full grids of streets, and vectors have 128
        normal numbers. Arrows and hatching are one-way. For 200,000 strokes the default effort has
        a time limit of 25 s. The memory includes the input.""",
        ["job", "length", "seconds", "peak MB", "beside it"],
        [
            _row(
                "500 stops on 50,000 nodes", fresh(stops, 6, nodes=50_000, count=500, networkx=True)
            ),
            _row(
                "1,000 stops on a million nodes",
                fresh(stops, 16, nodes=10**6, count=1000, networkx=False),
            ),
            _row(
                "all 529 nodes of a graph",
                fresh(every_node, 1, nodes=529, peer=False),
                _beside("networkx", fresh(every_node, 37, "networkx", nodes=529, peer=True)),
            ),
            _row(
                "5,000 vectors",
                fresh(vectors, 8, n=5000),
                _beside("as a matrix", fresh(vectors, 10, n=5000, matrix=True)),
            ),
            _row("50,000 vectors", fresh(vectors, 37, n=50_000)),
            _drawing_row("voronoi", 450, 0.2),
            _drawing_row("7k_lines", 7000, 5),
            _drawing_row("multi_skull", 8744, 5),
            _row(
                "600 overlapping circles",
                fresh(strokes, 3, kind="circles", n=600),
                _beside(
                    "with fixed entries", fresh(strokes, 1, kind="circles", n=600, matrix=True)
                ),
            ),
            *(
                _row(f"200,000 strokes: {kind}", fresh(strokes, 20, kind=kind, n=200_000))
                for kind in ("lines", "arrows", "hatching", "circles")
            ),
            _board_row("LimeSDR-QPCIe_1v2-RoundHoles.TXT"),
            _board_row("MinnowMax_RevA1_NCDRILL.drl"),
        ],
    )
]
