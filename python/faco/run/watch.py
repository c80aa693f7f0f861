"""Follows one search for its caller, and hands over the best tour however the search ends."""

from __future__ import annotations

import math
from collections.abc import Callable
from time import perf_counter

from faco.errors import Interrupted
from faco.instance import measure
from faco.result import Result
from faco.run.checkpoint import Checkpoint
from faco.run.haste import warn_of_haste
from faco.run.memory import refusing_too_large
from faco.run.progress import Bar, Progress
from faco.run.search import Found, Observer, to_result
from faco.run.settings import Settings
from faco.run.task import Task

#: How often a hand-over is begun again when further signals break it off.
HAND_OVER_ATTEMPTS = 10


class Watch:
    def __init__(
        self,
        task: Task,
        settings: Settings,
        began: float,
        checkpoint: Checkpoint | None,
        bar: Bar | None,
        callback: Observer | None,
    ) -> None:
        self._task, self._settings, self._began = task, settings, began
        self._checkpoint, self._bar, self._callback = checkpoint, bar, callback
        self._latest: Progress | None = None
        self._found: Found | None = None

    def run(self, search: Callable[[Observer], Found]) -> Result:
        """The result of `search`. An exception that ends it carries the best tour as `result`."""
        error: BaseException | None
        try:
            with refusing_too_large():
                found = self._found = search(self._observe)
            error = found.error
            if error is None:
                self._finish(found)
                finished = self._result(found)
                warn_of_haste([self._task], [finished])
                return finished
        except BaseException as raised:
            error = raised
        result = None
        for _ in range(HAND_OVER_ATTEMPTS):
            try:
                best = self._best(error)
                if best is not None and best.length < math.inf:
                    result = self._result(best)
                self._finish(best)
                break
            except BaseException as raised:
                # A second signal counts, but a failure to tidy up does not hide the first cause.
                if not isinstance(raised, Exception):
                    error = raised
                elif result is not None:
                    break
        if result is not None and isinstance(error, KeyboardInterrupt):
            raise Interrupted(result) from None
        if result is not None and isinstance(getattr(error, "result", result), Result):
            vars(error)["result"] = result
        raise error

    def _observe(self, now: Progress) -> object:
        self._latest = now
        if self._checkpoint:
            self._checkpoint.offer(now)
        if self._bar:
            self._bar.show(now)
        return self._callback is not None and self._callback(now)

    def _best(self, error: BaseException) -> Found | None:
        """What the search returned, or else the last tour that it showed."""
        if self._found is not None:
            self._found.stop_reason, self._found.error = "interrupted", error
        elif (now := self._latest) is not None:
            self._found = Found(
                tour=now.tour,
                length=measure(self._task.instance, now.tour, self._task.closed),
                stop_reason="interrupted",
                iterations=now.iteration,
                ants=0,
                seconds=now.seconds,
                history=[],
                lower_bound=now.lower_bound,
                error=error,
            )
        return self._found

    def _finish(self, found: Found | None) -> None:
        final = None
        if found is not None:
            state = found.seconds, found.iterations, found.length, found.tour.view
            final = Progress(*state, lower_bound=found.lower_bound)
        if self._bar:
            self._bar.close(final if found and found.error is None else None)
        if self._checkpoint and final and final.length < math.inf:
            self._checkpoint.write(final)

    def _result(self, found: Found) -> Result:
        found.seconds = perf_counter() - self._began
        return to_result(found, self._task, self._settings)
