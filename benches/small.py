"""How often faco reaches the best length on small and tetrahedron instances, on two threads.

A run ends when it reaches its target. Every length is computed here from the tour.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from common.command import parser_for, run_parts
from common.journal import Journal, Run
from common.problems import family, gap, known, load
from common.solving import fast_tsp_matrix, fast_tsp_tour, solve_known
from common.tables import print_table

# The best length and the seconds that the FACO paper reports.
PAPER_TNM = {
    "Tnm502": (8_749_995, 2.0),
    "Tnm601": (10_615_504, 2.2),
    "Tnm700": (12_488_518, 2.4),
    "Tnm802": (14_377_678, 2.5),
    "Tnm901": (16_256_023, 2.7),
    "Tnm1000": (18_137_298, 2.9),
    "Tnm2002": (37_029_600, 6.3),
    "Tnm3001": (55_939_349, 10.1),
    "Tnm4000": (74_858_233, 12.2),
    "Tnm5002": (93_784_081, 17.3),
    "Tnm6001": (112_708_118, 19.9),
    "Tnm7000": (131_633_371, 26.1),
    "Tnm8002": (150_561_446, 29.0),
    "Tnm9001": (169_487_546, 31.9),
    "Tnm10000": (188_414_262, 40.3),
    "Tnm20002": (377_692_219, 100.6),
    "Tnm30001": (566_973_186, 187.3),
    "Tnm50002": (945_535_600, 402.9),
    "Tnm100000": (1_891_945_653, 1271.5),
}


def tsplib(args: argparse.Namespace, above: int, up_to: int) -> list[str]:
    return [name for name in args.instances or family("tsplib") if above < known(name).n <= up_to]


def faco_runs(args: argparse.Namespace, name: str, limit: float, target: int) -> Iterator[Run]:
    for seed in range(args.seeds):
        if (name, "faco", limit, seed) not in args.journal.runs:
            run = solve_known(name, time_limit=limit, target=target, seed=seed)
            label = {"instance": name, "solver": "faco", "limit": limit, "seed": seed}
            args.journal.add(label | {"length": run.length, "seconds": run.seconds})
        yield args.journal.runs[name, "faco", limit, seed]


def optimal(args: argparse.Namespace) -> None:
    """Optimal runs on symmetric TSPLIB: to 1,100 cities in 2 s, then to 2,500 in 20 s."""

    def row(above: int, up_to: int, limit: float) -> list[object]:
        names, misses = tsplib(args, above, up_to), {}
        for name in names:
            best = known(name).length
            misses[name] = sum(run["length"] > best for run in faco_runs(args, name, limit, best))
        total, missed = len(names) * args.seeds, sum(misses.values())
        return [
            f"{above + 1:,} to {up_to:,}",
            f"{limit:g}",
            f"{total - missed} of {total} ({1 - missed / total:.1%})",
            ", ".join(f"{name} ({count})" for name, count in misses.items() if count),
        ]

    sets = [(0, 1100, args.seconds or 2.0), (1100, 2500, args.seconds or 20.0)]
    rows = (row(*each) for each in sets if tsplib(args, *each[:2]))
    print_table(["cities", "limit, s", "optimal runs", "missed (runs)"], rows)


def fast_tsp_length(journal: Journal, name: str, limit: float) -> float:
    if (name, "fast-tsp", limit, 0) not in journal.runs:
        problem = load(known(name).path)
        tour, seconds = fast_tsp_tour(fast_tsp_matrix(problem), limit)
        label = {"instance": name, "solver": "fast-tsp", "limit": limit, "seed": 0}
        journal.add(label | {"length": problem.length(tour), "seconds": seconds})
    return float(journal.runs[name, "fast-tsp", limit, 0]["length"])


def gaps(args: argparse.Namespace) -> None:
    """The mean gap to 2,500 cities beside one run of fast-tsp, at 0.2 s and 2 s.

    fast-tsp has two threads; its matrix is scaled to 16 bits and not timed. Where it is optimal at
    0.2 s, it counts as optimal at 2 s. linhp318 is left out: fast-tsp cannot fix an edge.
    """
    best = {name: known(name).length for name in tsplib(args, 0, 2500) if name != "linhp318"}
    peer: dict[str, float] = {}

    def row(limit: float) -> list[object]:
        own = []
        for name, length in best.items():
            own += [gap(run["length"], length) for run in faco_runs(args, name, limit, length)]
            if peer.get(name) != 0:
                peer[name] = gap(fast_tsp_length(args.journal, name, limit), length)
        return [f"{limit:g}", len(best), f"{fmean(own):.4f}%", f"{fmean(peer.values()):.4f}%"]

    limits = [args.seconds] if args.seconds else [0.2, 2.0]
    print_table(["limit, s", "instances", "faco", "fast-tsp"], map(row, limits))


def tnm(args: argparse.Namespace) -> None:
    """The paper's best length on each tetrahedron instance, in the paper's time or 120 s."""

    def row(name: str) -> list[object]:
        target, paper_seconds = PAPER_TNM[name]
        limit = min(paper_seconds, args.seconds or 120.0)
        runs = list(faco_runs(args, name, limit, target))
        reached = sum(run["length"] <= target for run in runs)
        excess, seconds = (
            fmean(r["length"] - target for r in runs),
            fmean(r["seconds"] for r in runs),
        )
        outcome = [f"{reached} of {len(runs)}", f"{excess:+,.1f}", f"{seconds:.2f}"]
        return [name, f"{target:,}", f"{limit:g}", *outcome]

    header = ["instance", "paper's best", "limit, s", "reached", "mean excess", "mean s"]
    print_table(header, (row(name) for name in args.instances or PAPER_TNM if name in PAPER_TNM))


if __name__ == "__main__":
    PARTS = [optimal, gaps, tnm]
    parser = parser_for(__doc__, PARTS, seeds=3)
    parser.add_argument(
        "--journal",
        type=lambda text: Journal(Path(text)),
        default=Journal(None),
        help="a JSON-lines file that keeps each run; those in it are not made again",
    )
    run_parts(PARTS, parser.parse_args())
