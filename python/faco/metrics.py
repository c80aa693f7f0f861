"""The metrics by name, and what each asks of the points."""

from __future__ import annotations

import numpy as np

from faco.checks import Floats
from faco.errors import InputError

REAL = ("euclidean", "manhattan", "chebyshev", "haversine")
TSPLIB = (
    "EUC_2D",
    "CEIL_2D",
    "ATT",
    "GEO",
    "GEOM",
    "MAN_2D",
    "MAX_2D",
    "EUC_3D",
    "MAN_3D",
    "MAX_3D",
)
METRICS = REAL + TSPLIB
#: Metrics on (latitude, longitude).
GEOGRAPHIC = ("haversine", "GEO", "GEOM")
#: What `Instance.metric` says when the costs come from a matrix.
MATRIX = "matrix"


class BadPoint(InputError):
    """A fault in one row, which a file reader reports by its line."""

    def __init__(self, row: int, fault: str) -> None:
        super().__init__(row, fault)
        self.row, self.fault = row, fault

    def __str__(self) -> str:
        return f"coords row {self.row}: {self.fault}"


def check_points(coords: Floats, metric: str) -> None:
    needed = 3 if metric.endswith("_3D") else 2 if metric in (*TSPLIB, "haversine") else None
    if needed not in (None, coords.shape[1]):
        raise InputError(f"metric {metric} takes {needed} coordinates, not {coords.shape[1]}")
    if not len(coords):
        return
    largest = max(coords.max(), -coords.min())
    # Past these sizes a tour's length would not fit its type.
    limit = (1e18 if metric in TSPLIB else 1e306) / max(len(coords), 10)
    if not largest <= limit:
        row = int((~(np.abs(coords) <= limit)).any(axis=1).argmax())
        rule = f"at most {limit:.0e} in size" if np.isfinite(coords[row]).all() else "finite"
        raise BadPoint(row, f"coordinates must be {rule}, not {coords[row].tolist()}")
    # TSPLIB's own GEO instances have latitudes out of range, and are defined by the formula.
    if metric == "haversine" and (beyond := np.abs(coords[:, 0]) > 90).any():
        row = int(beyond.argmax())
        raise BadPoint(
            row,
            f"latitude must be from -90 to 90, not {coords[row, 0]}; "
            "the columns are latitude, then longitude",
        )


def degrees(coords: Floats, metric: str) -> Floats:
    """Geographic points in decimal degrees; GEO writes minutes after the point."""
    if metric != "GEO":
        return coords
    whole = np.trunc(coords)
    return whole + (coords - whole) * 5 / 3
