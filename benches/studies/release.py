"""The default search beside that of the release, commit 9ca3875."""

from statistics import fmean
from typing import Any

from common.problems import gap
from common.tables import spread
from harness.plan import Cell, Found, Run, Table
from harness.solving import MOMENTS, figure, gaps, mean_gap, runs

#: Uniform, art, chip, town and clustered points.
FAMILIES = ("E100k.0", "mona-lisa100K", "sra104815", "usa115475", "C100k.0")
MEDIUM = ("pla33810", "pla85900", "E100k.0", "mona-lisa100K", "C100k.0")
STOPS = (10, 20, 30)


def _pair(name: str, limit: int, **options: Any) -> list[list[Run]]:
    return [runs(name, limit, solver, **options) for solver in ("faco", "release")]


def _mean_ratio(*found: list[Found]) -> str:
    """The groups alternate between faco and the release."""
    means = list(map(mean_gap, found))
    ratios = (ours / (theirs or 1e-9) for ours, theirs in zip(means[::2], means[1::2], strict=True))
    return f"{fmean(ratios):.2f}"


def ratio(names: tuple[str, ...], limit: int) -> Cell:
    return Cell(_mean_ratio, *(group for name in names for group in _pair(name, limit)))


def _rows(names: tuple[str, ...], limit: int) -> list[list[object]]:
    rows = [[name, limit, *map(gaps, _pair(name, limit)), ratio((name,), limit)] for name in names]
    return rows + [["**mean**", limit, "", "", ratio(names, limit)]] * (len(names) > 1)


def _stopped(name: str) -> list[object]:
    long, row = runs(name, 60), [name]
    for moment in STOPS:
        at = MOMENTS.index(moment)
        row.append(figure(long, lambda f, at=at: gap(f["course"][at], f["best"]), ".3f"))
        row.append(gaps(runs(name, moment, "release"), 3))
    return [*row, Cell(lambda found: f"{max(each['standstill'] for each in found):.1f}", long)]


def _shorter(ours: list[Found], theirs: list[Found]) -> str:
    return spread(
        [gap(a["length"], b["length"]) for a, b in zip(ours, theirs, strict=True)], "+.3f"
    )


TABLES = [
    Table(
        "release",
        "The gap in percent, with three seeds each. A mean is that of the ratios above it.",
        ["instance", "limit, s", "faco", "the release", "faco / release"],
        [*_rows(FAMILIES, 60), *_rows(FAMILIES, 10), *_rows(MEDIUM, 20), *_rows(("E1M.0",), 60)],
    ),
    Table(
        "stopped",
        """The gap in percent that a 60 s run holds on the way, beside the release with that time as
        its limit; three seeds. The standstill is the longest time, in any of the three runs, for
        which a callback saw no shorter tour.""",
        [
            "instance",
            *(text for t in STOPS for text in (f"at {t} s", f"release, {t} s")),
            "standstill, s",
        ],
        [_stopped(name) for name in FAMILIES],
    ),
    Table(
        "shapes",
        "Other shapes of about 100,000 cities in 10 s, with three seeds for each build.",
        ["problem", "length against the release's, %"],
        [
            ["stars in space, hyg109399", Cell(_shorter, *_pair("hyg109399", 10))],
            ["uniform on the globe", Cell(_shorter, *_pair("globe:100000", 10))],
            ["an open path, E100k.0", Cell(_shorter, *_pair("E100k.0", 10, closed=False))],
            ["a fixed edge at each city", Cell(_shorter, *_pair("pairs:100000", 10))],
        ],
    ),
]
