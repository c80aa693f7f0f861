"""The warning for a time limit that left no time to search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from faco.checks.wording import argument
from faco.errors import QualityWarning
from faco.result import Result
from faco.run.progress import caution
from faco.run.task import Task

#: Fewer are set up in milliseconds, so any stall of the machine would bring the warning on.
_FEWEST_CITIES = 1000
_IS_IN_JOB = ContextVar("is_in_job", default=False)


def is_hasty(result: Result) -> bool:
    is_cut_off = result.stop_reason == "time_limit" and not result.iterations
    return is_cut_off and len(result.tour) >= _FEWEST_CITIES


def warn_of_haste(tasks: Sequence[Task], results: Sequence[Result]) -> None:
    """A warm start draws no warning: the caller knows how good it is."""
    pairs = zip(tasks, results, strict=True)
    count = sum(task.initial_tour is None and is_hasty(result) for task, result in pairs)
    if count and not _IS_IN_JOB.get():
        _warn("the tour" if len(results) == 1 else f"{count} of the {len(results)} tours")


@contextmanager
def in_job() -> Iterator[None]:
    """Searches within this block do not warn, as only their job can judge its whole answer."""
    token = _IS_IN_JOB.set(True)
    try:
        yield
    finally:
        _IS_IN_JOB.reset(token)


def warn_of_hasty_job(done: object) -> None:
    """If the warning is made an error, that has `done` as its `result`."""
    try:
        _warn("the order")
    except QualityWarning as error:
        vars(error)["result"] = done
        raise


def _warn(subject: str) -> None:
    caution(
        f"time ran out before the search's first iteration, so {subject} may be far from optimal; "
        f"give a longer {argument('time_limit')}",
        QualityWarning,
    )
