"""faco beside linkern, LKH, GA-EAX and fast-tsp on points, and beside LKH's published runs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from common.instances import size
from common.problems import gap
from harness.plan import Cell, Found, Table
from harness.results import Results
from harness.solving import MOMENTS, WATCHED_LIMIT, gaps, mean_gap, runs

KINDS = {
    "E100k.0": "uniform",
    "mona-lisa100K": "art",
    "C100k.0": "clustered",
    "pla85900": "chip",
    "usa13509": "towns",
}
SHORT_LIMIT = 10
COLOURS = {"faco": "#d55e00", "linkern": "#0072b2", "LKH": "#009e73"}
ALL = (*COLOURS, "GA-EAX", "fast-tsp")
#: The gap and the seconds of all three phases, from tables 6.2.1 and 6.3.2 of Helsgaun's report.
PUBLISHED = {
    "pla85900": (0.056, 9530),
    "E100k.0": (0.041, 3887),
    "C100k.0": (0.208, 2513),
    "mona-lisa100K": (0.015, 3875),
    "sra104815": (0.068, 3685),
    "hyg109399": (0.023, 2202),
    "usa115475": (0.031, 3924),
}


def _ratio(own: list[Found], *others: list[Found]) -> str:
    whole = [found for found in others if all(each["length"] for each in found)]
    best = min(map(mean_gap, whole), default=0) if own[0]["best"] else 0
    return f"{mean_gap(own) / best:.2f}" if best > 0 else "-"


def beside(
    name: str,
    caption: str,
    cases: Sequence[tuple[str, int]],
    solvers: Sequence[str],
    seeds: int = 3,
) -> Table:
    rows = []
    for instance, limit in cases:
        groups = [runs(instance, limit, solver, seeds) for solver in solvers]
        rows.append([instance, limit, *map(gaps, groups), Cell(_ratio, *groups)])
    return Table(name, caption, ["instance", "limit, s", *solvers, "faco / best peer"], rows)


def _shares(*found: list[Found]) -> str:
    step = len(COLOURS)
    ratios = (_ratio(*found[at : at + step]) for at in range(0, len(found), step))
    return ", ".join(f"{kind} {ratio}" for kind, ratio in zip(KINDS.values(), ratios, strict=True))


SHARES = Cell(_shares, *(runs(name, 60, solver) for name in KINDS for solver in COLOURS))
TABLES = [
    beside(
        "peers",
        "The gap in percent, with three seeds for each solver.",
        [(name, limit) for name in KINDS for limit in (WATCHED_LIMIT, SHORT_LIMIT)],
        list(COLOURS),
    ),
    Table(
        "headline",
        "",
        ["instance", "kind", "cities", *COLOURS],
        [
            [name, kind, f"{size(name):,}", *(gaps(runs(name, 60, each), 3) for each in COLOURS)]
            for name, kind in KINDS.items()
        ],
    ),
]
MORE_TABLES = [
    Table(
        "published",
        "The gap in percent; faco has three seeds.",
        ["instance", "faco, 60 s", "LKH, as published", "its minutes"],
        [
            [name, gaps(runs(name, 60), 3), percent, round(seconds / 60)]
            for name, (percent, seconds) in PUBLISHED.items()
        ],
    ),
    beside(
        "medium",
        "The gap in percent, with three seeds for each solver.",
        [("fl3795", 10), ("fnl4461", 10), ("pla7397", 10), ("rl5915", 40)],
        ALL,
    ),
    beside(
        "largest",
        "The gap in percent, or the length where no best tour is known; one seed.",
        [("ara238025", 60), ("clustered-rounded:1000000", 60)],
        ["faco", "linkern"],
        seeds=1,
    ),
]


def draw(results: Results, path: Path) -> None:
    """The long runs' mean gap on the way, with its range, and the short runs' at their end."""
    from matplotlib.figure import Figure

    figure = Figure((10, 5.4), layout="constrained")
    *panels, key = figure.subplots(2, 3).flat
    for ax, instance in zip(panels, KINDS, strict=True):
        ax.set(xscale="log", yscale="log", title=instance, xlim=(MOMENTS[0], 1.1 * MOMENTS[-1]))
        for solver, colour in COLOURS.items():
            found = [results.found.get(run.key) for run in runs(instance, WATCHED_LIMIT, solver)]
            if all(found):
                courses = np.array(
                    [[*each["course"][:-1], each["length"]] for each in found], float
                )
                # A log axis has no zero.
                percent = np.maximum(gap(courses, found[0]["best"]), 0.001)
                ax.plot(MOMENTS, percent.mean(axis=0), ".-", color=colour)
                ax.fill_between(MOMENTS, percent.min(0), percent.max(0), color=colour, alpha=0.2)
            short = [results.found.get(run.key) for run in runs(instance, SHORT_LIMIT, solver)]
            if all(short) and all(each["length"] for each in short):
                ax.plot(SHORT_LIMIT, mean_gap(short), "o", color=colour, fillstyle="none")
        ax.set_ylim(top=min(ax.get_ylim()[1], max(10, 10 * ax.get_ylim()[0])))
        ax.set_xticks([1, 3, 10, 30, 60])
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        ax.grid(color="#e6e6e6")
        ax.spines[["top", "right"]].set_visible(False)
    for solver, colour in COLOURS.items():
        key.plot([], ".-", color=colour, label=solver)
    key.plot([], "o", color="black", fillstyle="none", label=f"given {SHORT_LIMIT} s")
    key.legend(loc="center", frameon=False, fontsize="large")
    key.axis("off")
    figure.supxlabel("wall seconds on two cores, set-up included", fontsize="medium")
    figure.supylabel("% above the best known tour", fontsize="medium")
    figure.savefig(path, dpi=130)
