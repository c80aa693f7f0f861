"""Users' text, made safe to print, and long runs of numbers."""

from __future__ import annotations

import html
import re
import reprlib
from typing import Any, BinaryIO

from numpy.typing import NDArray

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line that any terminal or XML file can hold."""
    return _UNPRINTABLE.sub(" ", text)


def show(value: object) -> str:
    """A value from a file as it should stand in a message: short, and on one line."""
    return printable(reprlib.repr(value))


def xml(text: str) -> str:
    return html.escape(printable(text))


def write_rows(rows: NDArray[Any], template: str, stream: BinaryIO) -> None:
    """Writes each row through a %-template, a block at a time."""
    step = max(1, 100_000 // max(1, rows[:1].size))
    for first in range(0, len(rows), step):
        block = rows[first : first + step]
        stream.write((template * len(block) % tuple(block.ravel().tolist())).encode())
