"""What each part of the default search adds."""

from statistics import fmean
from typing import Any

import numpy as np
from common.tables import margin, verdict
from harness.plan import Cell, Found, Run, Table
from harness.solving import gap_of, gaps, runs, show_gaps

from studies.release import FAMILIES

SEEDS = 5
LIMITS = {"rl5915": 2, "d15112": 3, "E100k.0": 8}
SWITCHES = {
    "max_colonies": 1,
    "local_search": "2-opt",
    "chain_depth": 1,
    "ascent_steps": 0,
    "keep_all": False,
    "temperature": 0,
    "long_edge_share": 0,
}


def _pair(name: str, limit: int, **params: Any) -> list[list[Run]]:
    return [runs(name, limit, seeds=SEEDS), runs(name, limit, seeds=SEEDS, params=params)]


def _changes(*found: list[Found]) -> list[float]:
    """Each seed's change as a share of the default's mean gap; the groups alternate, on and off."""
    percent = np.array([list(map(gap_of, group)) for group in found])
    on, off = percent[::2], percent[1::2]
    return ((off - on) / np.maximum(on.mean(axis=1, keepdims=True), 1e-9)).ravel().tolist()


def _effect(*found: list[Found]) -> str:
    changes = _changes(*found)
    return f"{fmean(changes):+.0%} ± {margin(changes):.0%}, {verdict(changes, 'worse', 'better')}"


def _switched(on: list[Found], off: list[Found]) -> str:
    return f"{show_gaps(off)}, {verdict(_changes(on, off), '**worse**', 'better')}"


_TRAILS = {name: _pair(name, 20, alpha=0) for name in FAMILIES}
PHEROMONE = Cell(_effect, *(group for pair in _TRAILS.values() for group in pair))
TABLES = [
    Table(
        "pheromone",
        """The gap in percent after 20 s, with five seeds. `alpha=0` ignores the trails. The change
        has its 95% confidence interval, and a verdict by a paired t-test.""",
        ["instance", "default", "`alpha=0`", "change of the gap"],
        [
            *([name, *map(gaps, pair), Cell(_effect, *pair)] for name, pair in _TRAILS.items()),
            ["**all five**", "", "", PHEROMONE],
        ],
    ),
    Table(
        "ablation",
        """The gap in percent with one other part switched off, with five seeds, and the verdict of
        a paired t-test at 95%.""",
        ["setting", *(f"{name}, {limit} s" for name, limit in LIMITS.items())],
        [
            ["default", *(gaps(runs(*case, seeds=SEEDS)) for case in LIMITS.items())],
            *(
                [f"`{key}={value!r}`"]
                + [Cell(_switched, *_pair(*case, **{key: value})) for case in LIMITS.items()]
                for key, value in SWITCHES.items()
            ),
        ],
    ),
]
