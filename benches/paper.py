"""The paper's FACO in faco, beside the paper's figures and its author's program.

The quality parts run the paper's settings. A tour does not depend on the number of threads, so
`--jobs` runs several seeds side by side, each on one. With `--within`, a run ends once it is that
near the paper's mean. The whole run could only be shorter, so the figures are then upper bounds.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean, median
from threading import Lock
from typing import Any

import faco
from common.child import in_child, peak_mb
from common.command import THREADS, parser_for, run_parts
from common.journal import Journal, Run
from common.problems import gap, known
from common.solving import solve_known, timed
from common.tables import print_table

# The mean lengths that the paper reports.
TSPLIB = {
    "lin318": 42_142,
    "pcb442": 50_919,
    "att532": 27_719,
    "rat783": 8_831,
    "pr1002": 259_858,
    "u1817": 57_481,
    "pr2392": 379_962,
    "fl3795": 28_848,
    "fnl4461": 183_345,
    "rl5915": 568_104,
    "pla7397": 23_377_679,
    "rl11849": 928_166,
    "usa13509": 20_088_662,
    "d15112": 1_581_127.6,
    "d18512": 648_833,
}
ART = {"mona-lisa100K": 5_793_384}
TNM = {
    "Tnm502": 8_749_995.3,
    "Tnm601": 10_615_504.0,
    "Tnm700": 12_488_519.3,
    "Tnm802": 14_377_678.0,
    "Tnm901": 16_256_023.2,
    "Tnm1000": 18_137_298.0,
    "Tnm2002": 37_029_600.2,
    "Tnm3001": 55_939_349.5,
    "Tnm4000": 74_858_233.0,
    "Tnm5002": 93_784_081.0,
    "Tnm6001": 112_708_118.0,
    "Tnm7000": 131_633_372.0,
    "Tnm8002": 150_561_446.4,
    "Tnm9001": 169_487_546.1,
    "Tnm10000": 188_414_268.3,
}
# Iterations of a speed run: a few seconds of the author's program.
SPEED = {"pr2392": 500, "d15112": 100, "mona-lisa100K": 20}
FEWER_SEEDS_ABOVE, FEWER_SEEDS = 10_000, 3


def settings(name: str) -> dict[str, Any]:
    """The paper's options for an instance."""
    if name in ART:
        return {"algorithm": "paper", "params": faco.Params(ants=512), "iterations": 10_000}
    return {"algorithm": "paper", "iterations": 5000}


def lengths(args: argparse.Namespace, names: list[str]) -> Iterator[tuple[str, list[float], str]]:
    """Each instance's lengths, seed by seed, and "≤ " if a run ended early.

    Runs that the journal holds are not made again.
    """
    writing = Lock()

    def finished(name: str, seed: int) -> Run:
        options = settings(name) | ({"iterations": args.iterations} if args.iterations else {})
        label = {"instance": name, "solver": "paper", "limit": options["iterations"], "seed": seed}
        if args.within is not None:
            margin = args.within / 100 * known(name).length
            options["target"] = (TSPLIB | ART | TNM)[name] + margin
        held: Run | None = args.journal.runs.get(tuple(label.values()))
        if held is None or (held.get("early") and held["length"] > options.get("target", 0)):
            run = solve_known(name, seed=seed, threads=1 if args.jobs > 1 else THREADS, **options)
            held = label | {"length": run.length, "early": run.result.stop_reason == "target"}
            with writing:
                args.journal.add(held)
        return held

    def seeds(name: str) -> range:
        large = known(name).n > FEWER_SEEDS_ABOVE
        return range(min(args.seeds, FEWER_SEEDS) if large else args.seeds)

    pool = ThreadPoolExecutor(args.jobs)
    try:
        runs = {name: [pool.submit(finished, name, seed) for seed in seeds(name)] for name in names}
        for name in names:
            done = [run.result() for run in runs[name]]
            bound = "≤ " * any(run.get("early", False) for run in done)
            yield name, [float(run["length"]) for run in done], bound
    finally:
        pool.shutdown(cancel_futures=True)


def chosen(args: argparse.Namespace, names: dict[str, Any]) -> list[str]:
    return [name for name in names if name in (args.instances or names)]


def print_gaps(args: argparse.Namespace, means: dict[str, Any]) -> None:
    def row(name: str, ours: list[float], bound: str) -> list[object]:
        mean, least, theirs = (
            gap(length, known(name).length) for length in (fmean(ours), min(ours), means[name])
        )
        figures = [f"{bound}{least:.2f}", f"{bound}{mean:.2f}", f"{theirs:.2f}"]
        figures.append(f"{bound}{mean - theirs:+.2f}")
        return [name, len(ours), *figures]

    print_table(
        ["instance", "seeds", "best gap %", "mean gap %", "paper's mean %", "difference"],
        (row(*runs) for runs in lengths(args, chosen(args, means))),
    )


def tsplib(args: argparse.Namespace) -> None:
    """The paper's 15 TSPLIB instances; at most 3 seeds above 10,000 cities."""
    print_gaps(args, TSPLIB)


def art(args: argparse.Namespace) -> None:
    """mona-lisa100K, with 512 ants and 10,000 iterations; at most 3 seeds."""
    print_gaps(args, ART)


def tnm(args: argparse.Namespace) -> None:
    """The tetrahedron instances up to 10,000 cities, as lengths above the best known."""

    def row(name: str, ours: list[float], bound: str) -> list[object]:
        best = known(name).length
        above = (f"{bound}{x - best:+.1f}" for x in (min(ours), max(ours), fmean(ours)))
        return [name, len(ours), f"{best:,}", *above, f"{TNM[name] - best:+.1f}"]

    print_table(
        ["instance", "seeds", "best known", "best", "worst", "mean", "paper's mean"],
        (row(*runs) for runs in lengths(args, chosen(args, TNM))),
    )


def ants_and_seconds(name: str, iterations: int, seed: int) -> tuple[int, float]:
    options = settings(name) | {"iterations": iterations, "seed": seed}
    result, seconds = timed(faco.read(known(name).path), **options)
    return result.ants, seconds


def our_speed(name: str, iterations: int, seed: int) -> Run:
    """From the difference between a long run and one of a single iteration."""
    (ants, first), _ = in_child(partial(ants_and_seconds, name, 1, seed))
    (more, seconds), memory = in_child(partial(ants_and_seconds, name, 1 + iterations, seed))
    return {"rate": (more - ants) / (seconds - first), "first": first, "ants": ants, "mb": memory}


def authors_speed(program: Path, name: str, ants: int, iterations: int, seed: int) -> Run:
    """By the program's own clock, less its time for the first tour."""
    command = [str(program.resolve()), f"--problem={known(name).path.resolve()}", "--picture=0"]
    command += [f"--ants={ants}", f"--iterations={iterations}"]
    command += [f"--threads={THREADS}", f"--seed={seed + 1}"]
    with tempfile.TemporaryDirectory() as folder:
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
            memory = 0.0
            while process.poll() is None:
                memory = max(memory, peak_mb(process.pid))
                time.sleep(0.05)
        if process.returncode:
            raise SystemExit(f"{program} ended with status {process.returncode}")
        [report] = Path(folder).glob("results/*.json")
        [run] = json.loads(report.read_text())["executions"]
    seconds = run["execution time"] - run["initial solutions build time"]
    return {"rate": ants * iterations / seconds, "mb": memory}


def speed(args: argparse.Namespace) -> None:
    """Ants a second after set-up (median of the seeds) and peak memory, on two threads."""

    def row(name: str) -> list[object]:
        iterations, seeds = args.iterations or SPEED[name], range(args.seeds)
        # Our run is the longer, so that the noise in two set-ups is small beside it.
        ours = [our_speed(name, 10 * iterations, seed) for seed in seeds]
        rate, first, memory = (median(run[k] for run in ours) for k in ("rate", "first", "mb"))
        cells = [name, f"{first:.2f}", f"{rate:,.0f}", f"{memory:.0f}"]
        if not args.author:
            return [*cells, "-", "-", "-"]
        theirs = [authors_speed(args.author, name, ours[0]["ants"], iterations, s) for s in seeds]
        other, memory = (median(run[k] for run in theirs) for k in ("rate", "mb"))
        return [*cells, f"{other:,.0f}", f"{memory:.0f}", f"{rate / other:.1f}"]

    header = ["instance", "first iteration s", "ants/s", "MB", "author's ants/s", "MB", "ratio"]
    print_table(header, map(row, chosen(args, SPEED)))


def main() -> None:
    parts = [speed, tsplib, art, tnm]
    parser = parser_for(__doc__, parts, seeds=5)
    parser.add_argument("--author", type=Path, metavar="PROGRAM", help="the author's program")
    parser.add_argument("--iterations", type=int, help="replaces a part's own")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once (default 1)")
    parser.add_argument("--within", type=float, metavar="POINTS", help="ends runs early")
    parser.add_argument("--journal", type=Path, help="keeps the quality runs, to resume from")
    args = parser.parse_args()
    if args.seconds:
        parser.error("these runs are limited by --iterations, not --seconds")
    if unknown := set(args.instances or ()) - {*TSPLIB, *ART, *TNM}:
        parser.error(f"no figures of the paper's for {', '.join(sorted(unknown))}")
    args.journal = Journal(args.journal)
    run_parts(parts, args)


if __name__ == "__main__":
    main()
