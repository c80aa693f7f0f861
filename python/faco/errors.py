"""The exceptions and the warnings that faco raises."""

from __future__ import annotations

from typing import Any


class InputError(ValueError):
    """Bad data or a bad option. The message names the place, the rule and the value."""


class InputWarning(UserWarning):
    """Input that may not mean what it was taken for. The message names the option to settle it."""


class QualityWarning(UserWarning):
    """The time limit left no time to search, so the tour may be far from optimal."""


class NoTourError(RuntimeError):
    """No tour that avoids the forbidden edges was found."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the search; `result` holds the best tour so far."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        #: What the call would have returned: a Result, OrderedStrokes or OrderedHoles.
        self.result = result

    def __str__(self) -> str:
        if hasattr(self.result, "travel"):
            return f"interrupted at travel {self.result.travel}"
        return f"interrupted at length {self.result.length}"
