"""Lower bounds against Held and Karp's values, and proofs beside Concorde."""

import re
import resource
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from common import THREADS
from common.instances import catalogue, listing, named, size
from common.problems import gap
from harness.plan import Cell, Found, Run, Table, fresh
from harness.solving import figure

from studies.small import ASYMMETRIC, UP_TO_1100

#: d657 has edges that are exactly halfway between two integers. Its published optimum, 48912, needs
#: them rounded otherwise than doubles do; Concorde too proves this length.
OPTIMA_IN_DOUBLES = {"d657": 48913}
BOUNDS = ("E1k.0", "E100k.0", "C1k.0", "C100k.0", "usa13509", "u2319", "fl3795", "pla85900")
#: The seconds that we expect a proof to take.
PROOFS = {"ts225": 60, "pcb442": 11, "d493": 60, "att532": 18, "p654": 6, "pr1002": 8, "si1032": 10}
LIMIT = 60


def bound(instance: str, limit: float) -> Found:
    import faco

    rises: dict[float | None, float] = {}

    def until_the_search(now: faco.Progress) -> bool:
        rises.setdefault(now.lower_bound, now.seconds)
        return now.iteration > 0

    options = {"time_limit": limit, "threads": THREADS, "callback": until_the_search}
    result = faco.solve(faco.read(named(instance).path), bound=True, **options)
    [value] = (float(row["bound"]) for row in listing("held-karp") if row["instance"] == instance)
    return {"below": -gap(result.lower_bound, value), "seconds": max(rises.values())}


def valid_bounds(limit: float) -> Found:
    import faco

    options, valid = {"bound": True, "iterations": 0, "time_limit": limit, "threads": THREADS}, []
    for row in listing("best-known"):
        path, best = catalogue()[Path(row["file"]).stem]
        valid.append(faco.solve(faco.read(path), **options).lower_bound <= best)
    return {"valid": sum(valid), "instances": len(valid)}


def prove(instance: str, limit: float) -> Found:
    import faco

    with TemporaryDirectory() as folder:
        given, start = faco.read(named(instance).file(Path(folder))), time.process_time()
    result = faco.solve(
        given, prove=True, threads=1, callback=lambda _: time.process_time() - start > limit
    )
    seconds, optimum = time.process_time() - start, named(instance).best
    if optimum and not result.lower_bound <= OPTIMA_IN_DOUBLES.get(instance, optimum):
        raise ValueError(f"{instance}: the bound {result.lower_bound} is above the optimum")
    proven = result.stop_reason == "optimal" and seconds <= limit
    return {"seconds": seconds, "optimum": result.length if proven else None, "gap": result.gap}


def concorde(instance: str, limit: int, path: Path) -> Found:
    def limited() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with TemporaryDirectory() as folder:
        command = [path, "-s", "1", named(instance).file(Path(folder))]
        done = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=limited)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    found = re.search(rb"Optimal Solution: (\d+)", done.stdout)
    return {"seconds": seconds, "optimum": found and int(found[1])}


def proven_batch(count: int) -> Found:
    from faco import solve_many

    points, start = np.random.default_rng(0).random((count, 100, 2)), time.perf_counter()
    results = solve_many(points, prove=True, threads=THREADS)
    proven = sum(result.stop_reason == "optimal" for result in results)
    return {"proven": proven, "seconds": time.perf_counter() - start}


def _outcome(found: list[Found], *rival: list[Found]) -> str:
    for other in rival:
        if any(
            len({a["optimum"], b["optimum"]} - {None}) > 1
            for a, b in zip(found, other, strict=True)
        ):
            raise SystemExit(f"two proofs disagree: {found}, {other}")
    seconds = [each["seconds"] for each in found]
    proven = sum(each["optimum"] is not None for each in found)
    if len(found) > 1:
        return f"{proven} in {sum(seconds):.1f}; longest {max(seconds):.1f}"
    left = f"; gap {found[0]['gap']:.3%}" if found[0].get("gap") else ""
    return f"{seconds[0]:.1f}" if proven else f"**unproven** at {seconds[0]:.0f}{left}"


def _proofs(label: str, names: list[str], cost: float, peer: bool = True) -> list[object]:
    own, other = (
        [Run(measure, {"instance": name, "limit": LIMIT}, cost, solver) for name in names]
        for measure, solver in ((prove, "faco"), (concorde, "Concorde"))
    )
    return [label, Cell(_outcome, own), Cell(_outcome, other, own) if peer else "-"]


def _uniform(n: int, count: int, cost: float) -> list[object]:
    names = [f"integers:{n}:{number}" for number in range(count)]
    return _proofs(f"{count} uniform of {n} cities", names, cost)


def _bound_row(name: str) -> list[object]:
    group = [fresh(bound, min(20, 1 + size(name) / 1500), instance=name, limit=LIMIT)]
    return [name, figure(group, "below", ".3f"), figure(group, "seconds", ".1f")]


def _sentence(text: str, run: Run) -> list[Cell]:
    return [Cell(lambda found: text.format(**found[0]), [run])]


# Concorde reads neither directed costs nor fixed edges.
_SMALL = [name for name in UP_TO_1100 if size(name) < 400 and name not in ("ts225", "linhp318")]
TABLES = [
    Table(
        "bounds",
        f"One call each with a limit of {LIMIT} s, of which the bound may take a third.",
        ["instance", "below Held and Karp's value, %", "seconds until it last rose"],
        [_bound_row(name) for name in BOUNDS],
    ),
    Table(
        "proofs",
        f"""**Times to a proof,** in processor seconds on one thread, the search included: one run
        of each instance, for at most {LIMIT} s. A row of several gives the number proven.""",
        ["instances", "faco", "Concorde"],
        [
            *(_uniform(*case) for case in ((100, 10, 0.2), (300, 10, 4.5), (500, 3, 15))),
            _proofs(f"TSPLIB's {len(ASYMMETRIC)} asymmetric", ASYMMETRIC, 0.3, peer=False),
            _proofs(f"{len(_SMALL)} of TSPLIB below 400 cities", _SMALL, 0.6),
            *(_proofs(name, [name], cost) for name, cost in PROOFS.items()),
        ],
    ),
    Table(
        "proof-checks",
        "",
        (),
        [
            _sentence(
                "With a limit of 0.6 s, the bound is at or below the best known length on {valid}"
                " of {instances} public instances.",
                fresh(valid_bounds, 70, limit=0.6),
            ),
            _sentence(
                "`solve_many(..., prove=True)` proves {proven} of 300 problems of 100 uniform"
                " points in {seconds:.0f} s on two threads.",
                fresh(proven_batch, 20, count=300),
            ),
        ],
    ),
]
