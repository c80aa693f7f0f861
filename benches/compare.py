"""faco beside its peers: the gap to the best known tour at each time limit, on two cores.

Each run is appended to the journal as it ends, and is not made again. The table (.md) and the plot
(.png) go beside the journal. With no suite or instance, they cover all that the journal holds.
Every length is computed here from the tour. The clock is the wall's and includes reading the file
and set-up. faco, linkern and LKH may end at a proven optimum. A one-thread peer runs two seeds at
once, and the better counts. "none" means no tour by the limit; "-" means not run.

faco      2 threads, default settings, a fresh process for each limit.
linkern   Defaults, unlimited kicks; a run for each limit, less its measured set-up. It ends itself,
          or is killed 10% + 0.5 s past the limit and counts with its last save.
LKH       POPMUSIC candidates from 10 solutions, initial period 100. One run serves all limits,
          each with the last tour written by then.
GA-EAX    The Normal build; population 100, or 30 above 10,000 cities. It counts once it has ended.
fast-tsp  2 threads, no seed. Costs are scaled to fit 16 bits; building that matrix is not timed.

GA-EAX and fast-tsp hold all n x n costs, and run only up to 16,000 cities. Instances are symmetric.
In the plot, dots are results at the limits and lines follow the longest runs; gaps under 0.001% are
drawn at 0.001%. Generated instances have no best known length: the table gives their lengths.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import faco
from common.child import in_child
from common.journal import Journal, Run
from common.problems import Problem, clustered, known, load, uniform
from common.solving import fast_tsp_matrix, fast_tsp_tour, timed
from comparison import programs, report
from comparison.programs import Task

SUITES = {
    "even": "d15112 usa13509 E100k.0 mona-lisa100K earring200K",
    "medium": "fl3795 fnl4461 rl5915 rl5934 pla7397 xqe3891",
    "large": "ja9847 ar9152 rl11849 fma21553 pla33810 pla85900 C100k.0 sra104815 usa115475",
}
GENERATORS = {"uniform": uniform, "clustered": clustered}
PROGRAMS = {"linkern": programs.linkern, "LKH": programs.lkh, "GA-EAX": programs.ga_eax}
Solver = Callable[[Task, int, Sequence[float]], Iterator[Run]]


def _read_and_solve(path: Path, limit: float, seed: int, target: int | None) -> Run:
    start = time.perf_counter()
    instance = faco.read(path)
    reading = time.perf_counter() - start
    left = max(limit - reading, 0.001)
    result, seconds = timed(instance, time_limit=left, seed=seed, target=target)
    history = [(round(reading + t, 3), length) for t, _, length in result.history]
    return {
        "tour": result.tour,
        "seconds": reading + seconds,
        "ants": result.ants,
        "history": history,
    }


def run_faco(task: Task, seed: int, limits: Sequence[float]) -> Iterator[Run]:
    for limit in limits:
        run, peak = in_child(partial(_read_and_solve, task.path, limit, seed, task.optimum))
        length = task.problem.length(run.pop("tour"))
        yield {"limit": limit, "length": length, "peak_mb": peak, **run}


def run_fast_tsp(task: Task, _seed: int, limits: Sequence[float]) -> Iterator[Run]:
    matrix = fast_tsp_matrix(task.problem)
    for limit in limits:
        tour, seconds = fast_tsp_tour(matrix, limit)
        length = task.problem.length(tour)
        yield {"limit": limit, "length": length, "seconds": seconds, "history": []}


def takes(solver: str, problem: Problem) -> bool:
    if solver == "GA-EAX" and problem.metric not in ("EUC_2D", "CEIL_2D", "ATT"):
        return False
    return solver not in ("GA-EAX", "fast-tsp") or len(problem) <= 16_000


def prepare(name: str, folder: Path) -> tuple[Task, int | None]:
    """The task of that name, and its best known length."""
    kind, _, size = name.partition(":")
    if kind in GENERATORS:
        problem, path = Problem(GENERATORS[kind](int(size)).round(), "EUC_2D"), folder / "in.tsp"
        problem.write(path)
        return Task(path, problem, None), None
    entry = known(name)
    optimum = entry.length if entry.proven else None
    return Task(entry.path.resolve(), load(entry.path), optimum), entry.length


def measure(name: str, args: argparse.Namespace, journal: Journal) -> None:
    """Make the runs on one instance that the journal lacks."""
    solvers: dict[str, Solver] = {"faco": run_faco}
    for peer, drive in PROGRAMS.items():
        if program := vars(args)[peer]:
            solvers[peer] = partial(drive, program.resolve())
    if args.fast_tsp:
        solvers["fast-tsp"] = run_fast_tsp
    with TemporaryDirectory() as folder:
        task, best = prepare(name, Path(folder))
        for solver, solve in solvers.items():
            for seed in range(args.seeds if solver == "faco" else args.peer_seeds):
                limits = [
                    limit
                    for limit in args.seconds
                    if solver in args.redo or (name, solver, limit, seed) not in journal.runs
                ]
                if not limits or not takes(solver, task.problem):
                    continue
                label = {"instance": name, "solver": solver, "seed": seed, "best_known": best}
                for run in solve(task, seed, limits):
                    journal.add(label | run)
                    times = f"after {run['seconds']:.1f} s of {run['limit']:g}"
                    print(name, solver, run["length"], times, file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("journal", type=Path, help="the JSON-lines file of runs")
    add("--suites", nargs="+", default=[], choices=SUITES)
    add("--instances", nargs="+", default=[], help="names in the data, uniform:N or clustered:N")
    add("--seconds", nargs="+", type=float, default=[10.0, 60.0], help="limits (default 10 60)")
    add("--seeds", type=int, default=3, help="runs of faco (default 3)")
    add("--peer-seeds", type=int, default=3, help="runs of each peer (default 3)")
    for peer in PROGRAMS:
        add(f"--{peer.lower()}", dest=peer, type=Path, metavar="PROGRAM")
    add("--fast-tsp", action="store_true")
    add("--redo", nargs="+", default=[], choices=report.COLOURS, help="run these solvers again")
    args = parser.parse_args()

    journal = Journal(args.journal)
    names = [name for suite in args.suites for name in SUITES[suite].split()] + args.instances
    for name in names:
        measure(name, args, journal)
    runs = [run for run in journal.runs.values() if not names or run["instance"] in names]
    if not runs:
        parser.error(f"{args.journal} holds no runs to report; give --suites or --instances")
    text = report.markdown(runs)
    print(text)
    args.journal.with_suffix(".md").write_text(text + "\n")
    report.plot(runs, args.journal.with_suffix(".png"))


if __name__ == "__main__":
    main()
