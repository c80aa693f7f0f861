"""The warning for a time limit that left no time to search."""

from __future__ import annotations

from collections.abc import Sequence

from faco.checks.wording import argument
from faco.errors import QualityWarning
from faco.result import Result
from faco.run.progress import caution
from faco.run.task import Task

#: Fewer are set up in milliseconds, so any stall of the machine would bring the warning on.
_FEWEST_CITIES = 1000


def warn_of_haste(tasks: Sequence[Task], results: Sequence[Result]) -> None:
    """A warm start draws no warning: the caller knows how good it is."""
    count = sum(
        (result.stop_reason, result.iterations) == ("time_limit", 0)
        and len(result.tour) >= _FEWEST_CITIES
        and task.initial_tour is None
        for task, result in zip(tasks, results, strict=True)
    )
    if count:
        which = "the tour" if len(results) == 1 else f"{count} of the {len(results)} tours"
        caution(
            f"time ran out before the search's first iteration, so {which} may be far from "
            f"optimal; give a longer {argument('time_limit')}",
            QualityWarning,
        )
