"""What a running search shows: Progress for callbacks, the bar, and warnings."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from faco.checks.arrays import Cities
from faco.checks.wording import warn
from faco.result import gap_in_words, gap_of
from faco.run.settings import Settings
from faco.system.streams import LossyStream


@dataclass(frozen=True, eq=False)
class Progress:
    """The best tour at one moment. It stays valid after the search has moved on."""

    seconds: float
    iteration: int
    length: int | float
    _copy_tour: Callable[[], Cities] = field(repr=False)
    _done: float = field(default=0.0, repr=False)
    """The share of the iterations, or of the fixed effort, that is spent."""
    lower_bound: int | float | None = field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """As in a Result."""
        return gap_of(self.length, self.lower_bound)

    @cached_property
    def tour(self) -> Cities:
        """Copied only when read."""
        return self._copy_tour()


def caution(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Warns of trouble that the search outlasts."""
    with suppress(ValueError):  # Python raises it if stderr has been closed.
        warn(message, category)


@cache
def load_bar() -> Any:
    """tqdm's class, without its monitor thread. Loading takes tens of milliseconds and some MB."""
    from tqdm.auto import tqdm

    tqdm.get_lock()  # type: ignore[no-untyped-call]
    return type("tqdm", (tqdm,), {"monitor_interval": 0})


def open_bar(**options: Any) -> Any:
    """A tqdm bar on stderr, or a widget in a notebook. A broken stderr only hides it."""
    return load_bar()(file=LossyStream(sys.stderr), dynamic_ncols=True, miniters=0, **options)


class Bar:
    """The best length, and the time left until the nearest limit that can be foreseen."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        bounded = settings.time_limit or settings.iterations or settings.patience is None
        if settings.prove:
            bounded = bool(settings.time_limit)
        layout = "{percentage:3.0f}%|{bar}| {elapsed}, {desc}" if bounded else "{elapsed}, {desc}"
        self._bar = open_bar(total=1 if bounded else None, bar_format=layout, desc="setting up")

    def show(self, progress: Progress) -> None:
        settings, share = self._settings, progress._done
        if settings.time_limit:
            share = max(share, progress.seconds / settings.time_limit)
        if settings.iterations:
            share = max(share, progress.iteration / settings.iterations)
        if settings.prove:  # Nothing but the time limit foretells its end.
            share = progress.seconds / (settings.time_limit or math.inf)
        text = _describe(progress)
        if 0 < share < 1:
            text = f"{self._bar.format_interval(progress.seconds * (1 / share - 1))} left, {text}"
        self._bar.set_description_str(text, refresh=False)
        self._bar.n = min(share, 1)
        self._bar.update(0)

    def close(self, final: Progress | None) -> None:
        """Leave the bar full, at the `final` length, or where it was if the search broke off."""
        if final is not None:
            self._bar.set_description_str(_describe(final), refresh=False)
            self._bar.n = 1
        self._bar.close()


def _describe(progress: Progress) -> str:
    digits = "" if isinstance(progress.length, int) else ".8g"
    gap = gap_in_words(progress.length, progress.lower_bound)
    parts = f"length {progress.length:{digits}}", gap, f"iteration {progress.iteration}"
    return ", ".join(filter(None, parts))
