"""Benchmark problems and their tour lengths, read and computed without faco."""

import csv
import os
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

DATA = Path(os.environ.get("FACO_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))
SIDE = 1_000_000
"""Generated points lie in a square of this side."""


@dataclass(frozen=True)
class Known:
    """A public instance and its shortest known closed tour."""

    path: Path
    n: int
    length: int
    proven: bool


@cache
def catalogue() -> dict[str, Known]:
    """Every instance of the data folder, by name."""
    listing = DATA / "best-known.csv"
    if not listing.is_file():
        raise SystemExit(f"no public instances at {DATA}; set FACO_DATA")
    return {
        Path(row["file"]).stem: Known(
            DATA / row["file"], int(row["n"]), int(row["length"]), row["proven_optimal"] == "yes"
        )
        for row in csv.DictReader(listing.read_text().splitlines())
    }


def known(name: str) -> Known:
    if name not in catalogue():
        raise SystemExit(f"no instance named {name} in {DATA}")
    return catalogue()[name]


def family(folder: str) -> list[str]:
    """The instances of one folder, smallest first."""
    names = [name for name, entry in catalogue().items() if entry.path.parent.name == folder]
    return sorted(names, key=lambda name: known(name).n)


def gap(length: float, best: float) -> float:
    """Percent above `best`."""
    return 100 * (length - best) / best


@dataclass(frozen=True)
class Problem:
    """Points under a TSPLIB metric or "euclidean", or an "EXPLICIT" matrix."""

    values: Array
    metric: str = "euclidean"

    def __len__(self) -> int:
        return len(self.values)

    def costs(self, tails: Array, heads: Array) -> Array:
        """The cost of each edge; the two arrays of cities broadcast."""
        if self.metric == "EXPLICIT":
            return np.asarray(self.values[tails, heads])
        if self.metric == "GEO":
            return _geo(self.values[tails], self.values[heads])
        squared = sum((axis[tails] - axis[heads]) ** 2 for axis in self.values.T)
        straight: Array = np.sqrt(squared / 10 if self.metric == "ATT" else squared)
        if self.metric == "euclidean":
            return straight
        if self.metric not in ("EUC_2D", "CEIL_2D", "ATT"):
            raise ValueError(f"the benchmarks have no metric {self.metric}")
        rounded = straight + 0.5 if self.metric == "EUC_2D" else np.ceil(straight)
        return np.asarray(rounded, dtype=np.int64)

    def length(self, tour: ArrayLike, closed: bool = True) -> float:
        """The length of `tour`, which must visit each city once."""
        cities = np.asarray(tour)
        if not np.array_equal(np.sort(cities), np.arange(len(self))):
            raise ValueError(f"the tour is not a permutation of {len(self)} cities")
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

    def write(self, path: Path) -> None:
        """Save the points as a TSPLIB file."""
        header = (
            f"NAME : {path.stem}\nTYPE : TSP\nDIMENSION : {len(self)}\n"
            f"EDGE_WEIGHT_TYPE : {self.metric}\nNODE_COORD_SECTION"
        )
        rows = np.column_stack([np.arange(1, len(self) + 1), self.values])
        np.savetxt(path, rows, fmt="%.15g", header=header, footer="EOF", comments="")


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
    section = "EDGE_WEIGHT_SECTION" if metric == "EXPLICIT" else "NODE_COORD_SECTION"
    body = re.split("[A-Z]{3}", text.partition(section)[2], maxsplit=1)[0]
    numbers = np.fromstring(body, sep=" ")
    if metric != "EXPLICIT":
        return Problem(numbers.reshape(n, 3)[:, 1:], metric)
    layout = head["EDGE_WEIGHT_FORMAT"]
    if layout == "FULL_MATRIX":
        return Problem(numbers.reshape(n, n).astype(np.int64), metric)
    offset = 0 if "DIAG" in layout else 1
    rows, columns = np.triu_indices(n, offset) if "UPPER" in layout else np.tril_indices(n, -offset)
    matrix = np.zeros((n, n), np.int64)
    matrix[rows, columns] = matrix[columns, rows] = numbers
    return Problem(matrix, metric)


def uniform(n: int) -> Array:
    """The same `n` evenly spread points at every call."""
    points = np.random.default_rng(n).random((n, 2))
    points *= SIDE
    return points


def clustered(n: int) -> Array:
    """Normal clusters of about 100 points, with a deviation of SIDE / sqrt(n)."""
    rng = np.random.default_rng(n)
    centres = uniform(n // 100 + 1)
    return centres[rng.integers(len(centres), size=n)] + rng.normal(0, SIDE / n**0.5, (n, 2))
