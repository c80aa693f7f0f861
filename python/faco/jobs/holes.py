"""`order_holes`: a drill file with each tool's holes in a short order."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from time import perf_counter
from typing import Any

import numpy as np

from faco.checks.arrays import Cities, Floats
from faco.checks.scalars import choice
from faco.errors import InputError, Interrupted
from faco.excellon.program import Cut, Program, matches
from faco.excellon.rewrite import groups, rewrite
from faco.instance import Instance, costs_of, from_reading
from faco.jobs.budget import Budget
from faco.params import filled_in
from faco.readers import excellon
from faco.readers.source import reading
from faco.result import Result
from faco.run.haste import in_job, is_hasty, warn_of_hasty_job
from faco.solving import solve
from faco.system.atomic import PathLike, replacing
from faco.tables.model import Context

_NORMS = {"euclidean": 2, "manhattan": 1, "chebyshev": np.inf}


@dataclass(frozen=True, eq=False)
class OrderedHoles:
    #: The travel between cuts, in `unit`, but for moves across a change of tool or a command.
    before: float
    travel: float
    unit: str
    #: An open path through all the holes, which are numbered as in the file.
    result: Result
    _program: Program = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Write the drill file."""
        text = rewrite(self._program, self.result.tour.tolist())
        with replacing(path) as stream:
            stream.write(text.encode("latin-1"))


def order_holes(path: PathLike, *, metric: str = "euclidean", **limits: Any) -> OrderedHoles:
    """Reorder the holes of an Excellon drill file within each tool.

    Args:
        path: The file.
        metric: "euclidean", "manhattan", or "chebyshev" for a machine whose axes move at once.
        limits: `time_limit` for all the tools; `iterations`, `patience`, `seed`, `threads` and
            `params` for each, as in `solve`.

    Raises:
        InputError: A line is not understood, or makes another order unsafe.
        Interrupted: Ctrl-C was pressed; its `result` is the OrderedHoles so far.
    """
    began, budget = perf_counter(), Budget("order_holes", limits)
    choice("metric", metric, tuple(_NORMS))
    with reading(path) as source:
        if not matches(source.text):
            raise InputError("this is not an Excellon drill file")
        program = excellon.program(source)
        if program.hazard:
            raise InputError(f"{program.hazard}; the holes cannot be reordered safely")
        instance = from_reading(
            excellon.holes(program, source, metric), Context(notes=source.notes)
        )
    board = _Board(program, instance)
    before = board.travel_as_given()
    searches: list[Result] = []
    try:
        with in_job():
            board.improve(budget, searches)
    except KeyboardInterrupt:
        stop_reason = "interrupted"
    else:
        reasons = [search.stop_reason for search in searches if search.stop_reason != "optimal"]
        # The path through all the holes is not optimal even if each tool's is.
        stop_reason = reasons[-1] if reasons else "effort"
    seconds, length = perf_counter() - began, instance.length(board.order, closed=False)
    iterations = sum(search.iterations for search in searches)
    result = Result(
        tour=board.order,
        length=length,
        closed=False,
        stop_reason=stop_reason,
        iterations=iterations,
        ants=sum(search.ants for search in searches),
        seconds=seconds,
        seed=budget.settings.seed,
        algorithm="fast",
        params=filled_in(budget.settings.params, "fast", len(instance)),
        history=[(seconds, iterations, length)],
        instance=instance,
    )
    travel = board.travel(board.order, range(len(program.runs)))
    done = OrderedHoles(before, travel, program.numbers.unit, result, program)
    if stop_reason == "interrupted":
        raise Interrupted(done)
    if any(map(is_hasty, searches)):
        warn_of_hasty_job(done)
    return done


class _Board:
    def __init__(self, program: Program, instance: Instance) -> None:
        self._program, self._points, self._metric = program, costs_of(instance), instance.metric
        self.order: Cities = np.arange(len(instance), dtype=np.int64)
        bounds = accumulate((len(run.holes) for run in program.runs), initial=0)
        #: Each run's places in `order`.
        self._places = [np.arange(*ends) for ends in pairwise(bounds)]

    def improve(self, budget: Budget, searches: list[Result]) -> None:
        """Small groups go first: they are solved early, and leave their time to the others."""
        work = [
            (np.concatenate([self._places[r] for r in runs]), runs)
            for runs in groups(self._program)
        ]
        left = len(self.order)
        for holes, runs in sorted(work, key=lambda group: len(group[0])):
            options = budget.options(len(holes) / left)
            left -= len(holes)
            try:
                found = solve(self._points[holes], metric=self._metric, closed=False, **options)
            except Interrupted as interrupt:
                self._offer(holes, runs, interrupt.result.tour)
                raise
            searches.append(found)
            self._offer(holes, runs, found.tour)

    def _offer(self, holes: Cities, runs: list[int], path: Cities) -> None:
        for way in (path, path[::-1]):
            order = self.order.copy()
            order[holes] = holes[way]
            if self.travel(order, runs) < self.travel(self.order, runs):
                self.order = order

    def travel(self, order: Cities, runs: range | list[int]) -> float:
        total = 0.0
        for run in runs:
            holes = self._points[order[self._places[run]]]
            slots = _ends(self._program.runs[run].slots)
            total += self._moves(np.concatenate([np.stack([holes, holes], axis=1), slots]))
        return total

    def travel_as_given(self) -> float:
        cuts = (
            sorted(run.holes + run.slots, key=lambda cut: cut.line) for run in self._program.runs
        )
        return sum((self._moves(_ends(run)) for run in cuts), 0.0)

    def _moves(self, ends: Floats) -> float:
        return float(np.linalg.norm(ends[1:, 0] - ends[:-1, 1], _NORMS[self._metric], axis=1).sum())


def _ends(cuts: list[Cut]) -> Floats:
    """Of shape (cut, start or end, x or y)."""
    values = [float(axis.value) for cut in cuts for axis in cut.start + cut.end]
    return np.array(values, dtype=np.float64).reshape(-1, 2, 2)
