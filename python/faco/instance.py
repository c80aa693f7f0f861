"""A problem's data: points or a matrix, with labels and fixed edges."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faco import _native, checks, columns, metrics
from faco.checks import Floats, Ints, PathLike
from faco.errors import InputError

_Array = TypeVar("_Array", bound=NDArray[Any])


class Instance:
    """Points under a metric, or a matrix of costs. It holds read-only copies of its arrays.

    `display_coords` place a matrix's cities in pictures, and `description` says how a file was
    read; neither affects a tour.
    """

    def __init__(
        self,
        coords: ArrayLike | None = None,
        *,
        matrix: ArrayLike | None = None,
        metric: str | None = None,
        labels: Iterable[object] | None = None,
        fixed_edges: ArrayLike | None = None,
        name: str | None = None,
        display_coords: ArrayLike | None = None,
        description: str | None = None,
    ) -> None:
        if (coords is None) == (matrix is None):
            raise InputError(
                f"give coords or matrix, {'got neither' if coords is None else 'not both'}"
            )
        self.coords: Floats | None = None
        self.matrix: NDArray[Any] | None = None
        if matrix is None:
            self.metric = checks.choice(
                "metric", "euclidean" if metric is None else metric, metrics.METRICS
            )
            self.coords = _points("coords", _by_column_names(coords, self.metric))
            metrics.check_points(self.coords, self.metric)
        elif metric is None or (isinstance(metric, str) and metric == metrics.MATRIX):
            self.metric, self.matrix = metrics.MATRIX, _matrix(matrix)
        else:
            raise InputError(
                f"metric {checks.show(metric)} is for coords; a matrix has its own costs"
            )
        n = len(self)
        self.labels = None if labels is None else _labels(labels, n)
        self.fixed_edges = _frozen(edge_pairs(fixed_edges, n))
        self.name = None if name is None else str(name)
        self.description = description
        self.display_coords = None
        if display_coords is not None:
            self.display_coords = _points("display_coords", display_coords)
            if len(self.display_coords) != n or not np.isfinite(self.display_coords).all():
                raise InputError(f"display_coords must be {n} finite points")

    def __len__(self) -> int:
        return len(self.costs)

    def __repr__(self) -> str:
        return f"Instance(name={self.name!r}, n={len(self)}, metric={self.metric!r})"

    @property
    def costs(self) -> NDArray[Any]:
        """The points or the matrix, whichever it has."""
        costs = self.matrix if self.coords is None else self.coords
        assert costs is not None
        return costs

    @property
    def is_integer(self) -> bool:
        """Whether lengths are integers."""
        return self.metric in metrics.TSPLIB or self.costs.dtype == np.int64

    def legs(self, tour: ArrayLike, closed: bool = True) -> NDArray[Any]:
        """The length of each edge of a tour, in order."""
        return legs(self, checks.tour("tour", tour, len(self)), checks.flag("closed", closed))

    def length(self, tour: ArrayLike, closed: bool = True) -> int | float:
        """A tour's length: an `int` for integer metrics and matrices."""
        return total(self.legs(tour, closed))

    def save(self, path: PathLike) -> None:
        """Write a TSPLIB file that `faco.read` restores without loss."""
        from faco.atomic import replacing
        from faco.exports.tsplib import write_instance

        with replacing(path) as stream:
            write_instance(self, stream)


def legs(instance: Instance, tour: Ints, closed: bool) -> NDArray[Any]:
    """`Instance.legs` for a tour that is known to be valid."""
    if instance.coords is not None:
        lengths = _native.legs(instance.coords, instance.metric, tour, closed)
        return lengths.astype(np.int64) if instance.is_integer else lengths
    entries: NDArray[Any] = instance.costs[tour, np.roll(tour, -1)]
    return entries if closed and len(tour) > 1 else entries[:-1]


def total(lengths: NDArray[Any]) -> int | float:
    """The sum of a tour's legs: exact for integers, and for floats all but exact."""
    parts = (
        lengths.tolist()
        if len(lengths) < 100_000
        else [p.sum().item() for p in np.array_split(lengths, 1000)]
    )
    return math.fsum(parts) if lengths.dtype.kind == "f" else int(sum(parts))


def edge_pairs(edges: ArrayLike | None, n: int) -> Ints:
    pairs = np.empty(0, np.int64) if edges is None else checks.cities("fixed_edges", edges, n)
    if not pairs.size:
        return pairs.reshape(0, 2)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"fixed_edges must be pairs of cities, not of shape {pairs.shape}")
    if (loops := pairs[:, 0] == pairs[:, 1]).any():
        row = loops.argmax()
        raise InputError(f"fixed_edges[{row}] joins city {pairs[row, 0]} to itself")
    return pairs


def _frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def _by_column_names(frame: Any, metric: str) -> Any:
    """A DataFrame's coordinate columns, where it has others or their order matters."""
    if not hasattr(frame, "columns"):
        return frame
    names = list(frame.columns)
    found = columns.coordinates([str(name) for name in names])
    if found is None:
        return frame
    picked, geographic = found
    if len(picked) == len(names) and not (geographic and metric in metrics.GEOGRAPHIC):
        return frame
    return frame[[names[i] for i in picked]]


def _points(name: str, value: object) -> Floats:
    array = checks.numeric_array(name, value)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        hint = ""
        if array.ndim == 3:
            hint = "; for a batch of problems use solve_many"
        elif array.ndim == 2 and array.shape[0] == array.shape[1]:
            hint = "; for a square table of costs use matrix="
        elif array.ndim == 2 and array.shape[0] in (2, 3):
            hint = f"; did you mean the transpose, {name}.T?"
        raise InputError(f"{name} must have shape (n, 2) or (n, 3), not {array.shape}{hint}")
    return _frozen(array.astype(np.float64, order="C"))


def _matrix(value: object) -> NDArray[Any]:
    array = checks.numeric_array("matrix", value)
    if array.shape == (0,):
        array = array.reshape(0, 0)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        hint = "; for points use coords" if array.shape[1:] in ((2,), (3,)) else ""
        raise InputError(f"matrix must be square, not of shape {array.shape}{hint}")
    if array.dtype.kind == "f":
        limit = np.float64(1e307 / max(len(array), 1))
        bad = ~((array <= limit) & (array >= -limit) | (array == np.inf))
        rule = f"be numbers of size up to {limit:.0e}, or inf to forbid an edge"
    else:
        bad = array >= np.uint64(2**63) if array.dtype == np.uint64 else np.zeros((0, 0), bool)
        rule = "be below 2**63"
    np.fill_diagonal(bad, False)
    if bad.any():
        row, column = np.unravel_index(bad.argmax(), bad.shape)
        raise InputError(
            f"matrix row {row}, column {column}: costs must {rule}, not {array[row, column]}"
        )
    return _frozen(array.astype(np.float64 if array.dtype.kind == "f" else np.int64, order="C"))


def _labels(labels: object, n: int) -> tuple[str, ...]:
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise InputError(f"labels must be a list with one for each city, not {checks.show(labels)}")
    texts = tuple(map(str, labels))
    if len(texts) != n:
        raise InputError(f"labels must have one entry for each of {n} cities, not {len(texts)}")
    return texts
