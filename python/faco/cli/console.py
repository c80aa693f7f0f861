"""The command's messages on stderr, none of which can fail it or hold it up."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import perf_counter

from faco.checks.text import printable
from faco.errors import InputWarning, QualityWarning
from faco.system import streams

#: How long a message waits for a reader of stderr that has fallen behind.
_WAIT_SECONDS = 1.0


def say(kind: str, message: str) -> None:
    to_stderr(f"faco: {kind}: {printable(message)}\n")


def to_stderr(text: str) -> None:
    deadline = perf_counter() + _WAIT_SECONDS
    with suppress(OSError, ValueError):
        streams.write(sys.stderr, text, may_wait=lambda: perf_counter() < deadline)


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    """Shows each warning once, as one line, whatever the interpreter's own filters are."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            say("warning", str(message))

    with warnings.catch_warnings():
        warnings.showwarning = show
        for category in (InputWarning, QualityWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        yield


def occupy_closed_streams() -> None:
    """Else a file would get a closed stream's descriptor, and what a library prints there."""
    with suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            pass
        os.close(descriptor)


def drop_unwritten() -> None:
    """Empties the buffers of broken streams, which would make the interpreter exit with 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
