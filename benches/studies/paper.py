"""The paper's FACO in faco, beside the paper's figures and its author's program."""

import json
import math
import os
import subprocess
import time
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

from common import THREADS
from common.child import peak_mb
from common.instances import named, size
from common.problems import gap
from common.tables import spread
from harness.plan import Cell, Found, Run, Table
from harness.solving import figure, gap_of, gaps, mean_gap, runs

#: The mean length that the paper reports, and our seeds.
MEANS = {
    "pcb442": (50_919, 5),
    "rat783": (8_831, 5),
    "pr1002": (259_858, 5),
    "fl3795": (28_848, 5),
    "d15112": (1_581_127.6, 3),
    "mona-lisa100K": (5_793_384, 1),
}
TETRAHEDRA = {"Tnm502": 8_749_995.3, "Tnm2002": 37_029_600.2, "Tnm10000": 188_414_268.3}
#: The iterations of a run for speed, and the ants a second that we expect of the author's program.
SPEED = {
    "pcb442": (1000, 6e4),
    "pr2392": (300, 2e4),
    "d15112": (60, 6e3),
    "mona-lisa100K": (20, 1e3),
}
SENSITIVITY = ("pcb1173", "nrw1379", "rl1889", "d2103")
#: The ants a second that we expect of faco.
RATE = 4e4


def _ants(name: str) -> int:
    return 512 if name.startswith("mona") else 64 * math.ceil(4 * math.sqrt(size(name)) / 64)


def ours(name: str, seeds: int, iterations: int, solver: str = "faco", **params: Any) -> list[Run]:
    params = {"ants": _ants(name)} | params
    options = {"algorithm": "paper", "iterations": iterations, "params": params}
    return runs(name, None, solver, seeds, params["ants"] * iterations / RATE, **options)


def author(instance: str, iterations: int, seed: int, path: Path) -> Found:
    """Its seconds are by its own clock, less its time for the first tour."""
    problem, peak = named(instance), 0.0
    command = [path, f"--problem={problem.path.resolve()}", "--picture=0", f"--seed={seed + 1}"]
    command += [f"--ants={_ants(instance)}", f"--iterations={iterations}"]
    # Its --threads takes effect after seeding: a thread beyond the cores would loop for ever.
    settings = {"env": os.environ | {"OMP_NUM_THREADS": str(THREADS)}, "stdout": subprocess.DEVNULL}
    with TemporaryDirectory() as folder:
        with subprocess.Popen(command, cwd=folder, **settings) as process:
            while process.poll() is None:
                peak = max(peak, peak_mb(process.pid))
                time.sleep(0.05)
        [report] = Path(folder).glob("results/*.json")
        [run] = json.loads(report.read_text())["executions"]
    seconds = run["execution time"] - run["initial solutions build time"]
    work = {"ants": _ants(instance) * iterations, "seconds": seconds, "mb": peak}
    return {"length": run["final cost"], "best": problem.best} | work


def theirs(name: str, seeds: int, iterations: int, rate: float) -> list[Run]:
    options, cost = {"instance": name, "iterations": iterations}, _ants(name) * iterations / rate
    return [Run(author, options | {"seed": seed}, cost + 1, "author") for seed in range(seeds)]


def _quality(name: str, mean: float, seeds: int) -> list[object]:
    own = ours(name, seeds, 10_000 if name.startswith("mona") else 5000)
    program = gaps(theirs(name, seeds, 5000, RATE), 2) if size(name) < 2000 else "-"
    paper = Cell(lambda found: f"{gap(mean, found[0]['best']):.2f}", own)
    return [name, seeds, gaps(own, 2), program, paper]


def _tetrahedron(name: str, mean: float) -> list[object]:
    own = ours(name, 3, 5000)
    paper = Cell(lambda found: f"{mean - found[0]['best']:+.1f}", own)
    return [name, figure(own, lambda found: found["length"] - found["best"], "+.1f"), paper]


def _rate(first: list[Found], long: list[Found]) -> str:
    """From the difference between a long run and one of a single iteration."""
    pairs = zip(first, long, strict=True)
    return spread(
        [(b["ants"] - a["ants"]) / (b["seconds"] - a["seconds"]) for a, b in pairs], ",.0f"
    )


def _speed(name: str, iterations: int, rate: float) -> list[object]:
    # Our runs last several seconds, so that the noise in two set-ups is small beside them.
    long = round(8 * RATE / _ants(name))
    own, release = ([ours(name, 3, n, build) for n in (1, long)] for build in ("faco", "release"))
    program = [theirs(name, 3, n, rate) for n in (1, iterations)]
    memory = Cell(lambda a, b: f"{a[0]['mb']:.0f}, {b[0]['mb']:.0f}", own[1], program[1])
    return [name, *(Cell(_rate, *pair) for pair in (own, release, program)), memory]


def _claim(text: str, setting: str, better: float, worse: float, **base: Any) -> list[object]:
    """The paper found `better` the better value of `setting`."""
    iterations, base = base.pop("iterations", 500), {"ants": 32} | base
    a, b = (
        [ours(name, 3, iterations, **base | {setting: value}) for name in SENSITIVITY]
        for value in (better, worse)
    )

    def mean(*found: list[Found]) -> str:
        return spread([fmean(map(gap_of, seed)) for seed in zip(*found, strict=True)], ".2f")

    def holds(*found: list[Found]) -> str:
        pairs = zip(SENSITIVITY, found[: len(a)], found[len(a) :], strict=True)
        return ", ".join(name for name, x, y in pairs if mean_gap(x) < mean_gap(y)) or "**none**"

    compared = f"`{setting}` {better}, {worse}"
    return [text, compared, Cell(mean, *a), Cell(mean, *b), Cell(holds, *a, *b)]


TABLES = [
    Table(
        "paper-quality",
        """The gap in percent of whole runs at the paper's settings. The author's program reports
        its own lengths.""",
        ["instance", "seeds", "faco", "the author's program", "the paper's mean"],
        [_quality(name, *case) for name, case in MEANS.items()],
    ),
    Table(
        "paper-tetrahedra",
        "Whole runs on the tetrahedra, as lengths above the best known; three seeds.",
        ["instance", "faco", "the paper's mean"],
        [_tetrahedron(*case) for case in TETRAHEDRA.items()],
    ),
    Table(
        "paper-speed",
        """Ants a second after the first iteration; an ant builds a tour and improves it. Three
        seeds. faco's runs have 320,000 ants, and the program's 10,000 to 128,000.""",
        ["instance", "faco", "the release", "the author's program", "MB: faco, the author's"],
        [_speed(name, *case) for name, case in SPEED.items()],
    ),
    Table(
        "sensitivity",
        """The paper's four instances with three seeds. The first row has the paper's 128 ants and
        5,000 iterations; the others have 32 ants and 500. A gap is the mean of the four, in
        percent.""",
        ["the paper found", "compared", "first", "second", "the first is better on"],
        [
            _claim(
                "Without 2-opt, many new edges are better, but for d2103.",
                *("min_new_edges", 200, 4),
                local_search="none",
                ants=128,
                iterations=5000,
            ),
            _claim("With 2-opt, few are better.", "min_new_edges", 8, 200),
            _claim("Without 2-opt, 0.9 is the best `rho`.", "rho", 0.9, 0, local_search="none"),
            _claim("Without 2-opt, 1 is the worst.", "rho", 0, 1, local_search="none"),
            _claim("With 2-opt, 1 is the worst too.", "rho", 0, 1),
            _claim("With 2-opt, 0.5 is only just better than 0.9.", "rho", 0.5, 0.9),
            _claim("More ants help.", "ants", 32, 8),
            _claim("They help less and less.", "ants", 128, 32),
        ],
    ),
]
