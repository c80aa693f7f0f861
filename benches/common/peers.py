"""Other solvers, each on two cores until a time limit.

linkern, LKH and GA-EAX have one thread, so two copies run at once and the better one counts.
"""

import os
import re
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from common import THREADS
from common.problems import Array, Problem

#: The last length or None, and (seconds, length) on the way.
Outcome = tuple[float | None, list[tuple[float, float]]]
OUT = "out"
#: A copy that uses no processor time is ended after so many deadlines.
WALL_FACTOR = 3


@dataclass
class Copy:
    """One process of a program, and each state in which its file `OUT` has been seen."""

    command: list[object]
    folder: Path
    #: The length that the file shows, or None if it is cut off.
    length: Callable[[bytes], float | None]
    saves: list[tuple[float, bytes]] = field(default_factory=list)
    version: tuple[int, int] | None = None

    def look(self, now: float) -> None:
        if (path := self.folder / OUT).exists():
            status = path.stat()
            seen, self.version = self.version, (status.st_mtime_ns, status.st_size)
            if seen != self.version:
                self.saves.append((now, path.read_bytes()))

    def course(self) -> list[tuple[float, float]]:
        whole = ((when, self.length(text)) for when, text in self.saves if text[-1:].isspace())
        return [(when, length) for when, length in whole if length is not None]


def measured(problem: Problem, text: bytes, skip: int = 0, first: int = 0) -> float | None:
    tour = np.array(text.split(), dtype=np.int64)[skip:] - first
    return problem.length(tour) if len(tour) == len(problem) else None


def _user_seconds(pid: int) -> float:
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11]
    return int(ticks) / os.sysconf("SC_CLK_TCK")


def _watch(copies: Sequence[Copy], deadline: float, stdout: str) -> None:
    """The deadline is in each copy's processor time, so a busy host costs a peer nothing."""
    start = time.perf_counter()
    with ExitStack() as stack:
        processes = []
        for copy in copies:
            log = stack.enter_context((copy.folder / stdout).open("w"))
            process = subprocess.Popen(list(map(str, copy.command)), cwd=copy.folder, stdout=log)
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        running = dict(enumerate(processes))
        while running and (now := time.perf_counter() - start) < WALL_FACTOR * deadline:
            for core, process in list(running.items()):
                if process.poll():
                    raise subprocess.CalledProcessError(process.returncode, process.args)
                if process.returncode is not None or _user_seconds(process.pid) >= deadline:
                    process.kill()
                    del running[core]
                copies[core].look(now)
            time.sleep(0.02)


def _race(prepare: Callable[[Path, int], Copy], deadline: float, stdout: str = "log") -> Outcome:
    """`prepare` gets a folder and the number of a core."""
    with ExitStack() as stack:
        folders = (Path(stack.enter_context(TemporaryDirectory())) for _ in range(THREADS))
        copies = [prepare(folder, core) for core, folder in enumerate(folders)]
        _watch(copies, deadline, stdout)
    seen = [point for copy in copies for point in copy.course()]
    return min((length for _, length in seen), default=None), seen


def _with_grace(limit: float) -> float:
    """A program saves its tour only after its own deadline."""
    return 1.1 * limit + 0.5


def linkern(problem: Problem, limit: float, seed: int, path: Path) -> Outcome:
    """Its time bound leaves out its set-up, which is therefore measured first."""
    with TemporaryDirectory() as name:
        file, start = problem.file(Path(name)), time.perf_counter()
        with subprocess.Popen([path, file], stdout=subprocess.PIPE, cwd=name) as process:
            any(line.startswith(b"Starting Cycle") for line in process.stdout or ())
            process.kill()
        bound = max(limit - (time.perf_counter() - start), 0.001)

        def prepare(folder: Path, core: int) -> Copy:
            flags = ["-Q", "-s", THREADS * seed + core + 1, "-R", 10**9, "-t", bound, "-S", OUT]
            return Copy([path, *flags, file], folder, lambda text: measured(problem, text, 1))

        return _race(prepare, _with_grace(limit))


def lkh_settings(problem: Problem, limit: float, core: int) -> dict[str, object]:
    """Settings whose set-up, which no deadline cuts short, leaves time for the search."""
    if problem.metric == "EXPLICIT":
        return {"MOVE_TYPE": (3, 5)[core], "PATCHING_C": 3, "PATCHING_A": 2, "INITIAL_PERIOD": 100}
    ms_a_city = 1000 * limit / len(problem)
    quick = {
        "CANDIDATE_SET_TYPE": "DELAUNAY",
        "INITIAL_TOUR_ALGORITHM": "GREEDY",
        "MAX_SWAPS": 1000,
    }
    if ms_a_city >= 2:
        popmusic = {"CANDIDATE_SET_TYPE": "POPMUSIC", "POPMUSIC_SOLUTIONS": 10}
        return (popmusic, quick)[core] | {"INITIAL_PERIOD": 100}
    if ms_a_city >= 0.4:
        # Clusters and chips need candidates in every quadrant, and are slow in Gain23.
        uneven = {"EXTRA_CANDIDATES": 4, "GAIN23": "NO", "MOVE_TYPE": 4}
        return quick | {"INITIAL_PERIOD": 30} | (uneven, {})[core]
    return quick | {"SUBGRADIENT": "NO", "MOVE_TYPE": (3, 4)[core]}


def lkh(problem: Problem, limit: float, seed: int, path: Path) -> Outcome:
    def length(text: bytes) -> float | None:
        cities, end, _ = text.partition(b"TOUR_SECTION")[2].partition(b"-")
        return measured(problem, cities, first=1) if end else None

    def prepare(folder: Path, core: int) -> Copy:
        settings = lkh_settings(problem, limit, core) | {
            "PROBLEM_FILE": problem.file(folder),
            "OUTPUT_TOUR_FILE": OUT,
            "TOTAL_TIME_LIMIT": limit,
            # Costs times the precision must fit 32 bits.
            "PRECISION": 100 if np.ptp(problem.values) < 5e6 else 1,
            "RUNS": 10**6,
            # Each further run of a process takes the next seed.
            "SEED": (THREADS * seed + core + 1) * 10**6,
            "TRACE_LEVEL": 0,
        }
        (folder / "par").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        return Copy([path, "par"], folder, length)

    return _race(prepare, _with_grace(limit))


def printed_best(text: bytes) -> float | None:
    """GA-EAX writes a tour only at its end, but prints the best length of each generation."""
    return min(map(int, re.findall(rb"^\d+: (\d+) ", text, re.MULTILINE)), default=None)


def ga_eax(problem: Problem, limit: float, seed: int, path: Path) -> Outcome:
    """Its seed is fixed in its source, so each copy gets the cities in another order."""

    def prepare(folder: Path, core: int) -> Copy:
        order = np.random.default_rng([seed, core]).permutation(len(problem))
        file = Problem(problem.values[order], problem.metric).file(folder)
        trials, population, children = 10**6, (30, 100)[core], 30
        command = ["stdbuf", "-oL", path, trials, "tour", population, children, file.name]
        return Copy(command, folder, printed_best)

    return _race(prepare, limit, stdout=OUT)


def fast_tsp_matrix(problem: Problem) -> Array:
    """fast-tsp takes only integers up to 65,535."""
    return problem.matrix(2**16 - 1)


def fast_tsp(problem: Problem, limit: float, _seed: int) -> Outcome:
    """It takes no seed. Building its matrix is not timed."""
    from fast_tsp import find_tour

    return problem.length(find_tour(fast_tsp_matrix(problem), limit, max_threads=THREADS)), []


PEERS: dict[str, Callable[..., Outcome]] = {
    "linkern": linkern,
    "LKH": lkh,
    "GA-EAX": ga_eax,
    "fast-tsp": fast_tsp,
}
