"""The table and the gap-against-time plot, made from a journal's runs alone."""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from common.journal import Run
from common.problems import gap
from common.tables import table

COLOURS = {
    "faco": "#d55e00",
    "linkern": "#0072b2",
    "LKH": "#009e73",
    "fast-tsp": "#cc79a7",
    "GA-EAX": "#666666",
}
FLOOR = 0.001
"""The gap at which smaller ones are drawn, since a log axis has no zero."""


def _where(runs: Sequence[Run], **fields: object) -> list[Run]:
    return [run for run in runs if all(run[name] == value for name, value in fields.items())]


def _distinct(runs: Sequence[Run], field: str) -> list[Any]:
    return list(dict.fromkeys(run[field] for run in runs))


def _score(runs: Sequence[Run]) -> float:
    """The mean gap, or length where no best is known; infinite if any run had no tour."""
    length = fmean(math.inf if run["length"] is None else run["length"] for run in runs)
    return gap(length, runs[0]["best_known"]) if runs[0]["best_known"] else length


def _row(runs: Sequence[Run], solvers: Sequence[str]) -> list[object]:
    scores = {name: _score(_where(runs, solver=name)) for name in _distinct(runs, "solver")}
    form = "{:.4f}%" if runs[0]["best_known"] else "{:,.0f}"
    cells = {name: form.format(s) if s < math.inf else "none" for name, s in scores.items()}
    row = [runs[0]["instance"], f"{runs[0]['limit']:g}", *(cells.get(s, "-") for s in solvers)]
    if "faco" not in scores:
        return [*row, "-", "-", "-"]
    own = scores.pop("faco")
    best = min(scores.values(), default=math.inf)
    if best == math.inf:
        ratio = "-"
    elif best > 0:
        ratio = f"{own / best:.2f}" if runs[0]["best_known"] else f"{own / best:.4f}"
    else:
        ratio = "level" if own == best else "behind" if own > best else "ahead"
    seconds, peak = (max(r[f] for r in _where(runs, solver="faco")) for f in ("seconds", "peak_mb"))
    return [*row, ratio, f"{seconds:.2f}", f"{peak:.0f}"]


def markdown(runs: Sequence[Run]) -> str:
    solvers = [name for name in COLOURS if _where(runs, solver=name)]
    header = ["instance", "limit, s", *solvers, "faco / best peer", "faco's most s", "and MB"]
    groups = (
        _where(runs, instance=instance, limit=limit)
        for instance in _distinct(runs, "instance")
        for limit in sorted(_distinct(runs, "limit"))
    )
    return table(header, (_row(group, solvers) for group in groups if group))


def _draw(ax: Any, runs: Sequence[Run]) -> None:
    """One solver on one instance: a dot for each limit, and the course of its longest runs."""
    solver, limits = runs[0]["solver"], sorted(_distinct(runs, "limit"))
    style = {"color": COLOURS[solver], "zorder": 3 if solver == "faco" else 2}
    scores = [max(_score(_where(runs, limit=limit)), FLOOR) for limit in limits]
    ax.plot(limits, scores, "o", markersize=5, **style)
    moments = np.geomspace(limits[-1] / 100, limits[-1], 60)
    courses = [
        [min((y for t, y in run["history"] if t <= m * 1.001), default=math.nan) for m in moments]
        for run in _where(runs, limit=limits[-1])
    ]
    gaps = [gap(length, runs[0]["best_known"]) for length in np.mean(courses, axis=0)]
    width = 2.2 if solver == "faco" else 1.3
    ax.plot(moments, np.maximum(gaps, FLOOR), label=solver, linewidth=width, **style)


def plot(runs: Sequence[Run], path: Path) -> None:
    """A panel for each instance that has a best known length, if any has."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter

    instances = _distinct([run for run in runs if run["best_known"]], "instance")
    if not instances:
        return
    columns = min(3, len(instances))
    rows = math.ceil(len(instances) / columns)
    figure = Figure((1.5 + 2.9 * columns, 0.8 + 2.4 * rows), layout="constrained")
    legend = {}
    for place, instance in enumerate(instances, 1):
        ax = figure.add_subplot(rows, columns, place, xscale="log", yscale="log", title=instance)
        for solver in COLOURS:
            if own := _where(runs, instance=instance, solver=solver):
                _draw(ax, own)
                legend[solver] = ax.lines[-1]
        # A first tour can be so long that it would flatten the rest.
        low, high = ax.set_ylim(top=min(ax.get_ylim()[1], max(10, 10 * ax.get_ylim()[0])))
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        ax.grid(color="#e6e6e6")
        ax.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("wall seconds on two cores, set-up included", fontsize="medium")
    figure.supylabel("% above the best known tour", fontsize="medium")
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=5, frameon=False
    )
    figure.savefig(path, dpi=130)
