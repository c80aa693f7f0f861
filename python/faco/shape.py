"""What a tour must look like, and the checks that some tour can."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from faco import checks
from faco.checks import Ints
from faco.errors import InputError
from faco.instance import Instance, edge_pairs


@dataclass(frozen=True)
class Shape:
    closed: bool
    start: int | None
    end: int | None
    fixed_edges: Ints
    #: Whether the costs, and so the fixed edges, depend on direction.
    directed: bool


def checked_shape(
    instance: Instance, closed: object, start: object, end: object, fixed_edges: ArrayLike | None
) -> Shape:
    n = len(instance)
    closed = end is None if closed is None else checks.flag("closed", closed)
    first, last = (
        None if city is None else checks.integer(name, city, 0, n - 1)
        for name, city in (("start", start), ("end", end))
    )
    if closed and last is not None:
        raise InputError(f"end={last} asks for an open path, but closed is True")
    if first is not None and first == last and n > 1:
        raise InputError(f"start and end are both {first}; for a round trip give start alone")
    directed = False
    if instance.matrix is not None:
        differs = instance.matrix != instance.matrix.T
        np.fill_diagonal(differs, False)
        directed = bool(differs.any())
    pairs = np.concatenate([instance.fixed_edges, edge_pairs(fixed_edges, n)])
    if len(pairs):
        pairs = pairs if directed else np.sort(pairs, axis=1)
        pairs = np.column_stack(np.divmod(np.unique(pairs[:, 0] * n + pairs[:, 1]), n))
    shape = Shape(closed, first, last, pairs, directed)
    if len(pairs):
        _check_degrees(instance, shape)
        _check_chains(n, shape)
    return shape


def _check_degrees(instance: Instance, shape: Shape) -> None:
    n, pairs = len(instance), shape.fixed_edges
    if instance.matrix is not None and (banned := np.isinf(instance.matrix[tuple(pairs.T)])).any():
        raise InputError(f"fixed edge {pairs[banned.argmax()].tolist()} is forbidden by the matrix")
    leaving, arriving = (np.bincount(side, minlength=n) for side in pairs.T)
    forks = (leaving > 1) | (arriving > 1) if shape.directed else leaving + arriving > 2
    if forks.any():
        city = forks.argmax()
        edges = pairs[(pairs == city).any(axis=1)][:3].tolist()
        why = "; with asymmetric costs they are directed" if shape.directed else ""
        raise InputError(f"fixed_edges fork at city {city}: {edges}{why}")
    for name, city, against in (("start", shape.start, arriving), ("end", shape.end, leaving)):
        if shape.closed or city is None:
            continue
        if against[city] if shape.directed else leaving[city] + arriving[city] > 1:
            edges = pairs[(pairs == city).any(axis=1)].tolist()
            raise InputError(f"{name}={city} cannot {name} a path that has fixed_edges {edges}")


def _check_chains(n: int, shape: Shape) -> None:
    """Follows every chain of fixed edges to its end, by doubling the stride."""
    pairs = shape.fixed_edges
    # Arc i runs to heads[i], and arc i ^ 1 runs back.
    heads = pairs.ravel()
    by_head = np.argsort(heads, kind="stable")
    meets = heads[by_head[:-1]] == heads[by_head[1:]]
    one, other = by_head[:-1][meets], by_head[1:][meets]
    onward, steps = np.arange(len(heads)), np.zeros(len(heads), np.int64)
    onward[one], onward[other] = other ^ 1, one ^ 1
    steps[one] = steps[other] = 1
    goes_on, least = steps > 0, heads
    for _ in range(len(pairs).bit_length()):
        steps, least = steps + steps[onward], np.minimum(least, least[onward])
        onward = onward[onward]
    if (cyclic := goes_on[onward]).any():
        city = least[cyclic].min()
        size = np.count_nonzero(cyclic & (least == city)) // 2
        if size < n or not shape.closed:
            fault = f"short of all {n}" if shape.closed else "but the path is open"
            raise InputError(f"fixed_edges close a cycle of {size} cities through city {city}, {fault}")
    elif shape.start is not None and shape.end is not None:
        for arc in np.flatnonzero(heads == shape.start) ^ 1:
            if heads[onward[arc]] == shape.end and steps[arc] + 2 < n:
                raise InputError(
                    f"fixed_edges join start={shape.start} to end={shape.end} "
                    f"through only {steps[arc] + 2} of {n} cities"
                )


def checked_warm_start(value: ArrayLike, n: int, shape: Shape) -> Ints:
    tour = checks.tour("initial_tour", value, n)
    if not shape.closed and n:
        if not shape.directed and (tour[-1] == shape.start or tour[0] == shape.end):
            tour = tour[::-1].copy()
        for name, wanted, found in (("start", shape.start, tour[0]), ("end", shape.end, tour[-1])):
            if wanted not in (None, found):
                raise InputError(f"initial_tour must {name} at city {wanted} ({name}=), not {found}")
    if len(shape.fixed_edges):
        places = positions(tour)[shape.fixed_edges]
        gaps = places[:, 1] - places[:, 0]
        gaps = gaps if shape.directed else np.abs(gaps)
        kept = (gaps == 1) | (shape.closed & (gaps == (1 - n if shape.directed else n - 1)))
        if not kept.all():
            edge = shape.fixed_edges[kept.argmin()].tolist()
            raise InputError(f"initial_tour lacks the fixed edge {edge}")
    return tour


def positions(tour: Ints) -> Ints:
    """Where each city stands in a tour."""
    inverse = np.empty_like(tour)
    inverse[tour] = np.arange(len(tour))
    return inverse
