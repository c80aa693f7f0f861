"""Sends a random fault at a random moment of many short runs, and counts lost tours (Linux).

A run's number fixes its fault, its problem and its moment. Moments lie between the first tour and a
little after the limit, but a tenth of the signals to the command are timed from its start. A
quarter of the runs on a cluster have no clock. The tour is kept if every output holds a whole tour
that is no longer than the checkpoint was when the fault came. After SIGKILL only the checkpoint
must.
"""

import argparse
import json
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import faco
import numpy as np
from common.cluster import Cluster
from common.problems import Problem
from common.tables import table
from soaking.faults import FAULTS, Fault
from soaking.subjects import BATCH, BATCH_BEGUN, CHECKPOINT, REFUSED, Plan, SolveMany, Subject

#: A run that has not ended this long after its fault has hung.
HUNG_SECONDS = 40
#: How far a result's own time may exceed its limit.
LATE_SECONDS = 0.5
GOOD = ("kept", "not hit", "no tour yet", "refused")
BAD = ("lost", "hung", "late", "wrong exit")


def _plan(fault: Fault, rng: random.Random, folder: Path) -> Plan:
    n = round(10 ** rng.uniform(3, 5.3 if fault.needs == "cap" else 3.5))
    points = np.random.default_rng(rng.randrange(2**32)).random((n, 2))
    plan = Plan(folder, points, {"time_limit": 0.3}, has_terminal=fault.needs == "terminal")
    if fault.needs == "cap":
        plan.room_mb = round(10 ** rng.uniform(1, 2.8))
        plan.options = {"threads": rng.choice([1, 8, 32])}
        plan.options["params"] = faco.Params(ants=rng.choice([None, 2**24]))
    elif fault.needs == "cluster":
        seconds = 1.5 / BATCH if fault.subject is SolveMany else 1.5
        plan.limit = {"iterations": 200} if rng.random() < 0.25 else {"time_limit": seconds}
    return plan


def _length(path: Path, plan: Plan) -> float:
    """Infinite unless the file holds a whole tour."""
    try:
        return Problem(plan.points).length(faco.read_tour(path))
    except ValueError:
        return np.inf


def judge(fault: Fault, subject: Subject, code: int, before: float | None) -> str:
    """`before` is the length to keep, or None if there was no tour when the fault came."""
    plan, paths = subject.plan, subject.outputs
    written = [path for path in paths if path.exists()]
    if (plan.folder / REFUSED).exists():
        return "refused" if before is None else "lost"
    if before is None and not written and code != 0:
        return "no tour yet"
    if code == -signal.SIGKILL and code in fault.codes:
        paths = [plan.folder / CHECKPOINT, *written]
    longest = max(_length(path, plan) for path in paths)
    if longest == np.inf or (before is not None and longest > before * (1 + 1e-9)):
        return "lost"
    if code not in (0, *fault.codes):
        return "wrong exit"
    times = [json.loads(path.read_text())["seconds"] for path in written if path.suffix == ".json"]
    is_late = max(times, default=0) > plan.limit.get("time_limit", np.inf) + LATE_SECONDS
    return "late" if is_late else "kept"


def run(number: int) -> dict[str, object]:
    rng = random.Random(number)
    (fault,) = rng.choices(FAULTS, [each.weight for each in FAULTS])
    with ExitStack() as stack:
        plan = _plan(fault, rng, Path(stack.enter_context(tempfile.TemporaryDirectory())))
        cluster = stack.enter_context(Cluster()) if fault.needs == "cluster" else None
        plan.scheduler = cluster and cluster.address
        subject = fault.subject(plan, stack)
        subject.cluster = cluster
        marks = [plan.folder / CHECKPOINT, plan.folder / BATCH_BEGUN]
        if rng.random() > 0.1 or not fault.ends_command:
            deadline = time.monotonic() + HUNG_SECONDS
            while not any(map(Path.exists, marks)) and time.monotonic() < deadline:
                if subject.wait(0.002) is not None:
                    break
        time.sleep(rng.uniform(0, 1.6 if cluster else 0.35))
        before = _length(marks[0], plan) if marks[0].exists() else None
        was_running = subject.wait(0) is None
        fault.strike(subject, rng)
        code = subject.wait(HUNG_SECONDS)
        outcome = "hung" if code is None else judge(fault, subject, code, before)
    if outcome == "kept" and not was_running:
        outcome = "not hit"
    names = {"subject": fault.subject.__name__, "fault": fault.name}
    return {"run": number, **names, "exit": code, "outcome": outcome}


def _run_unpaused(number: int, resumptions: list[object]) -> dict[str, object]:
    """A run during which the soak was suspended is repeated: resuming thaws what it froze."""
    while True:
        before = len(resumptions)
        outcome = run(number)
        time.sleep(0.05)  # The main thread notes the signal.
        if len(resumptions) == before:
            return outcome


def soak(first: int, count: int, jobs: int) -> Counter[str]:
    """How many runs had each outcome. The bad ones are printed."""
    # A shell starts its background jobs with SIGINT ignored, which children would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    resumptions: list[object] = []
    signal.signal(signal.SIGCONT, lambda number, _: resumptions.append(number))
    pool, outcomes = ThreadPoolExecutor(jobs), Counter(dict.fromkeys(GOOD + BAD, 0))
    unpaused = partial(_run_unpaused, resumptions=resumptions)
    try:
        for each in pool.map(unpaused, range(first, first + count)):
            outcomes[each["outcome"]] += 1
            if each["outcome"] in BAD:
                print(each, file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return outcomes


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--runs", type=int, default=400, help="how many (default 400)")
    parser.add_argument("--first", type=int, default=0, help="the first run's number")
    parser.add_argument("--jobs", type=int, default=1, help="how many at once")
    args = parser.parse_args()
    outcomes = soak(args.first, args.runs, args.jobs)
    print(table(["outcome", "runs"], outcomes.items()))
    return int(any(outcomes[name] for name in BAD))


if __name__ == "__main__":
    sys.exit(main())
