"""`order_strokes`: the order, direction and entry of a plotter's strokes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from faco import _native
from faco.checks.arrays import Cities, Floats
from faco.checks.metrics import ONE_WAY
from faco.checks.scalars import flag, real
from faco.errors import Interrupted
from faco.instance import Instance, altered
from faco.jobs.budget import Budget
from faco.jobs.drawing import Drawing, Plan, as_drawing
from faco.params import filled_in
from faco.run.haste import in_job, is_hasty, warn_of_hasty_job
from faco.solving import solve

#: With loops, tour search and annealing take turns. Each stage has the two's shares of the time
#: that is left, and the annealing's first temperature, in mean moves of the pen.
_STAGES = ((0.15, 0.6, 0.5), (0.25, 1.0, 0.15))
#: The first tour search gets up to this share instead, as far as the strokes are not loops.
_OPEN_SHARE = 0.7
#: With no time limit, annealing takes this many steps for each stroke, within bounds on their sum.
_STEPS, _FEWEST_STEPS, _MOST_STEPS = 100, 2_000, 500_000
#: With no limit, more strokes than this get less effort than `solve` would give them, since the
#: plotter would save less time than that takes: that many edits, and steps of the ascent in all.
_FULL_EFFORT_UP_TO, _EDITS, _ASCENT_STEPS = 5000, 200_000, 2_000_000
#: They also get a time limit, which seldom ends the search: this much, or as much for each stroke.
_SECONDS, _SECONDS_PER_STROKE = 25.0, 1.25e-4
#: Among more one-way strokes than this, chains of exchanges take minutes to gain next to nothing.
_CHAINS_UP_TO = 50_000
#: Kept back from a time limit, for making the strokes that are returned.
_FINISH_SECONDS_PER_STROKE, _FINISH_SECONDS_PER_VERTEX = 1.2e-6, 6e-8


@dataclass(frozen=True, eq=False)
class OrderedStrokes:
    #: As they are to be drawn: reordered, turned round, and loops begun at their best vertex.
    strokes: list[Floats] = field(repr=False)
    #: Each one's position in the input.
    order: Cities = field(repr=False)
    #: The distance that the pen moves while it is up, from `start` on.
    travel: float
    #: The same for the strokes as they were given.
    before: float


def order_strokes(
    strokes: Iterable[ArrayLike],
    *,
    reversible: bool = True,
    start: ArrayLike | None = None,
    **limits: Any,
) -> OrderedStrokes:
    """Order a drawing's strokes so that the pen travels little while it is up.

    Args:
        strokes: Arrays of shape (k, 2). One whose last point is its first is a loop, which may be
            entered at any vertex.
        reversible: False keeps every stroke's direction.
        start: Where the pen is at first; by default, at whichever stroke suits.
        limits: `time_limit` for the whole call, and `target` for the travel; `iterations`,
            `patience`, `seed`, `threads`, `params` and `progress` for each search, as in `solve`.

    Raises:
        InputError: The strokes or an option are bad.
        Interrupted: Ctrl-C was pressed; its `result` is the OrderedStrokes so far.
    """
    target = limits.pop("target", None)
    budget = Budget("order_strokes", limits, ["progress"])
    drawing = as_drawing(strokes, flag("reversible", reversible), start)
    _fit_to_size(budget, drawing)
    budget.keep_back(
        _FINISH_SECONDS_PER_STROKE * len(drawing)
        + _FINISH_SECONDS_PER_VERTEX * len(drawing.vertices)
    )
    search = _Search(drawing, budget, -math.inf if target is None else real("target", target))
    before = search.travel

    def done() -> OrderedStrokes:
        travel = drawing.travel(search.best)
        return OrderedStrokes(drawing.strokes(search.best), search.best.order, travel, before)

    try:
        with in_job():
            search.run()
        ordered = done()
        if search.hasty and all(search.hasty):
            warn_of_hasty_job(ordered)
        return ordered
    except KeyboardInterrupt:
        raise Interrupted(done()) from None


def _fit_to_size(budget: Budget, drawing: Drawing) -> None:
    """Chooses what the caller left unset."""
    n, settings, opens = len(drawing), budget.settings, int((~drawing.is_loop).sum())
    chosen: dict[str, Any] = {}
    if n > _FULL_EFFORT_UP_TO and not settings.clocked and settings.iterations is None:
        usual = filled_in(settings.params, "fast", n + opens * drawing.reversible)
        budget.set(
            iterations=math.ceil(_EDITS / (usual.ants or 1)),
            time_limit=max(_SECONDS, _SECONDS_PER_STROKE * n),
        )
        chosen["ascent_steps"] = min(usual.ascent_steps or 0, _ASCENT_STEPS // n)
    if n > _CHAINS_UP_TO and opens and not drawing.reversible and not settings.params.local_search:
        chosen["chain_depth"] = 1
    unset = {
        name: value for name, value in chosen.items() if getattr(settings.params, name) is None
    }
    budget.set(params=replace(settings.params, **unset))


class _Search:
    def __init__(self, drawing: Drawing, budget: Budget, target: float) -> None:
        self._drawing, self._budget, self._target = drawing, budget, target
        n = len(drawing)
        self.best = Plan(np.arange(n, dtype=np.int64), np.zeros(n, dtype=np.int64))
        self.travel = drawing.travel(self.best)
        #: For each tour search, whether it had no time.
        self.hasty: list[bool] = []

    def run(self) -> None:
        drawing = self._drawing
        if self.travel <= max(self._target, 0):
            return
        loops = (drawing.is_loop & (drawing.lasts - drawing.firsts > 1)).mean()
        if not loops:
            self._order(self.best, drawing.ends(self.best), 1.0, is_warm=False)
            return
        # Until their entries are chosen, loops stand at their centres.
        plan, ends = self.best, drawing.ends(self.best)
        ends[drawing.is_loop] = drawing.centres()[drawing.is_loop, None]
        for stage, (share, annealing_share, temperature) in enumerate(_STAGES):
            share += 0 if stage else (1 - loops) * (_OPEN_SHARE - share)
            plan = self._order(plan, ends, share, is_warm=stage > 0)
            plan = self._anneal(plan, annealing_share, temperature)
            if self.travel <= self._target or self._budget.seconds(1.0) == 0:
                return
            ends = drawing.ends(plan)

    def _offer(self, plan: Plan) -> Plan:
        if (travel := self._drawing.travel(plan)) < self.travel:
            self.best, self.travel = plan, travel
        return plan

    def _order(self, plan: Plan, ends: Floats, share: float, is_warm: bool) -> Plan:
        """A tour search among the strokes of `plan`, which have these `ends`."""
        drawing, is_open = self._drawing, ~self._drawing.is_loop[plan.order]
        # The pen's place is a dot before the strokes.
        skipped = int(drawing.start is not None)
        if drawing.start is not None:
            ends, is_open = np.vstack([[[drawing.start] * 2], ends]), np.append(False, is_open)
        drawn = 0.0
        if drawing.reversible or not is_open.any():
            # An open stroke is two cities and a fixed edge.
            is_city = np.column_stack([np.ones_like(is_open), is_open])
            owners, is_second = np.nonzero(is_city)
            seconds = np.flatnonzero(is_second)
            pairs = np.column_stack([seconds - 1, seconds])
            instance = Instance(ends[is_city], metric="euclidean", fixed_edges=pairs)
            drawn = float(np.hypot(*(ends[:, 1] - ends[:, 0]).T).sum())
        else:
            owners, is_second = np.arange(len(ends)), np.zeros(len(ends), dtype=np.int64)
            instance = altered(Instance(ends.reshape(-1, 4), metric="euclidean"), metric=ONE_WAY)

        def offer(tour: Cities) -> Plan:
            firsts = tour[np.diff(owners[tour], prepend=-1) != 0][skipped:]
            places = owners[firsts] - skipped
            return self._offer(Plan(plan.order[places], plan.ways[places] ^ is_second[firsts]))

        try:
            found = solve(
                instance,
                closed=False,
                start=0 if skipped else None,
                initial_tour=np.arange(len(instance)) if is_warm else None,
                target=self._target + drawn if self._target > 0 else None,
                **self._budget.options(share),
            )
        except Interrupted as interrupt:
            offer(interrupt.result.tour)
            raise
        self.hasty.append(is_hasty(found))
        return offer(found.tour)

    def _anneal(self, plan: Plan, share: float, temperature: float) -> Plan:
        n, settings, seconds = len(plan.order), self._budget.settings, self._budget.seconds(share)
        steps = min(max(_STEPS * n, _FEWEST_STEPS), _MOST_STEPS) / n
        # A few strokes are soon in their best order, whatever the limit.
        steps = steps if seconds is None or settings.iterations is not None else _STEPS * n
        plan = Plan(plan.order.copy(), plan.ways.copy())
        try:
            _native.improve_strokes(
                self._drawing,
                *plan,
                steps=steps,
                seconds=math.inf if seconds is None else seconds,
                temperature=temperature,
                seed=settings.seed,
                threads=settings.threads,
            )
        finally:
            self._offer(plan)
        return plan
