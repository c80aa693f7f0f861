"""Benchmark problems and their tour lengths, read and computed without faco."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

SIDE = 1_000_000
"""Generated points lie in a square of this side."""


def gap(length: float, best: float) -> float:
    """Percent above `best`."""
    return 100 * (length - best) / best


@dataclass(frozen=True)
class Problem:
    """Points under a TSPLIB metric, "euclidean" or "haversine", or an "EXPLICIT" matrix."""

    values: Array
    metric: str = "euclidean"
    #: Pairs of cities that must be neighbours.
    fixed: Array | None = None
    #: The TSPLIB file that it came from.
    path: Path | None = None
    #: The shortest known closed tour's length.
    best: int | None = None

    def __len__(self) -> int:
        return len(self.values)

    def costs(self, tails: Array, heads: Array) -> Array:
        """The cost of each edge; the two arrays of cities broadcast."""
        if self.metric == "EXPLICIT":
            return np.asarray(self.values[tails, heads])
        if self.metric == "GEO":
            return _geo(self.values[tails], self.values[heads])
        if self.metric == "haversine":
            return _haversine(np.radians(self.values[tails]), np.radians(self.values[heads]))
        steps = (np.subtract(axis[tails], axis[heads], dtype=float) for axis in self.values.T)
        squared = sum(step**2 for step in steps)
        straight: Array = np.sqrt(squared / 10 if self.metric == "ATT" else squared)
        if self.metric == "euclidean":
            return straight
        if self.metric not in ("EUC_2D", "EUC_3D", "CEIL_2D", "ATT"):
            raise ValueError(f"the benchmarks have no metric {self.metric}")
        rounded = straight + 0.5 if self.metric.startswith("EUC") else np.ceil(straight)
        return np.asarray(rounded, dtype=np.int64)

    def length(self, tour: ArrayLike, closed: bool = True) -> float:
        """The length of `tour`, which must visit each city once and keep the fixed edges."""
        cities = np.asarray(tour)
        if not np.array_equal(np.sort(cities), np.arange(len(self))):
            raise ValueError(f"the tour is not a permutation of {len(self)} cities")
        if self.fixed is not None:
            apart = np.ptp(np.argsort(cities)[self.fixed], axis=1)
            if not np.isin(apart, (1, len(self) - 1 if closed else 1)).all():
                raise ValueError("the tour lacks a fixed edge")
        legs = self.costs(cities, np.roll(cities, -1))
        total: float = (legs if closed else legs[:-1]).sum().item()
        return total

    def matrix(self, ceiling: int) -> Array:
        """All costs as integers up to `ceiling`: exact where they fit, else scaled."""
        cities = np.arange(len(self))
        blocks = np.array_split(cities, len(self) // 200 + 1)
        longest = max(self.costs(rows[:, None], cities).max() for rows in blocks)
        exact = self.metric != "euclidean" and longest <= ceiling
        scale = 1 if exact else ceiling / longest
        table = np.empty((len(self), len(self)), np.min_scalar_type(ceiling))
        for rows in blocks:
            table[rows] = np.rint(self.costs(rows[:, None], cities) * scale)
        np.fill_diagonal(table, 0)
        return table

    def file(self, folder: Path) -> Path:
        """Its TSPLIB file, which is written in `folder` if it has none."""
        if self.path:
            return self.path.resolve()
        rows, kind = self.values, "TSP"
        if self.metric == "EXPLICIT":
            kind = "TSP" if (rows == rows.T).all() else "ATSP"
            section = "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION"
        else:
            rows, section = np.column_stack([np.arange(len(self)) + 1, rows]), "NODE_COORD_SECTION"
        header = f"TYPE : {kind}\nDIMENSION : {len(self)}\nEDGE_WEIGHT_TYPE : {self.metric}\n"
        np.savetxt(folder / "in", rows, "%.15g", header=header + section, footer="EOF", comments="")
        return folder / "in"


def _haversine(a: Array, b: Array) -> Array:
    north, east = np.moveaxis(np.sin((a - b) / 2) ** 2, -1, 0)
    return 2 * 6371.0088 * np.arcsin(np.sqrt(north + np.cos(a[..., 0]) * np.cos(b[..., 0]) * east))


def _geo(tails: Array, heads: Array) -> Array:
    """TSPLIB's GEO distance, with its own pi, between points in degrees.minutes."""
    a, b = (3.141592 * (np.trunc(p) + (p - np.trunc(p)) * 5 / 3) / 180 for p in (tails, heads))
    across = np.cos(a[..., 1] - b[..., 1])
    apart, together = np.cos(a[..., 0] - b[..., 0]), np.cos(a[..., 0] + b[..., 0])
    cosine = np.clip(((1 + across) * apart - (1 - across) * together) / 2, -1, 1)
    return np.asarray(6378.388 * np.arccos(cosine) + 1, dtype=np.int64)


def load(path: Path) -> Problem:
    """Read a well-formed TSPLIB file."""
    text = path.read_text()
    head = dict(re.findall(r"^(\w+) *: *(\S+)", text[: text.index("_SECTION")], re.MULTILINE))
    n, metric = int(head["DIMENSION"]), head["EDGE_WEIGHT_TYPE"]

    def section(name: str) -> Array:
        body = re.split("[A-Z]{3}", text.partition(f"{name}_SECTION")[2], maxsplit=1)[0]
        return np.fromstring(body, sep=" ")

    if metric != "EXPLICIT":
        fixed = None
        if "FIXED_EDGES" in text:
            fixed = section("FIXED_EDGES")[:-1].reshape(-1, 2).astype(int) - 1
        return Problem(section("NODE_COORD").reshape(n, -1)[:, 1:], metric, fixed, path)
    numbers, layout = section("EDGE_WEIGHT"), head["EDGE_WEIGHT_FORMAT"]
    if layout == "FULL_MATRIX":
        return Problem(numbers.reshape(n, n).astype(np.int64), metric, path=path)
    offset = 0 if "DIAG" in layout else 1
    rows, columns = np.triu_indices(n, offset) if "UPPER" in layout else np.tril_indices(n, -offset)
    matrix = np.zeros((n, n), np.int64)
    matrix[rows, columns] = matrix[columns, rows] = numbers
    return Problem(matrix, metric, path=path)
