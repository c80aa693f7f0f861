"""Reads and writes standard streams and pipes, which may be closed, silent, full or unread."""

from __future__ import annotations

import errno
import io
import os
import select
import sys
from collections.abc import Callable
from typing import Any, cast

from faco.system.atomic import is_alarm

_POLL_SECONDS = 0.05


def reader(stream: Any) -> Callable[[int], bytes]:
    """A `read` of at most so many bytes that hears signals while it waits for a writer.

    A plain one misses a signal that comes just before it blocks, or that another thread receives.
    """
    try:
        ready = select.poll()
        ready.register(stream, select.POLLIN)
        read: Callable[[int], bytes] = stream.read1
    except (AttributeError, io.UnsupportedOperation):  # Windows, or a stream in memory.
        return cast(Callable[[int], bytes], stream.read)

    def read_when_ready(size: int) -> bytes:
        while not ready.poll(1000 * _POLL_SECONDS):
            pass
        return read(size)

    return read_when_ready


def write(stream: Any, content: str | bytes, may_wait: Callable[[], bool]) -> None:
    """Writes everything or raises OSError. It waits for a reader only while `may_wait()`."""
    if stream is None or getattr(stream, "closed", False):
        raise OSError(errno.EBADF, "it is closed")
    if sys.platform == "win32" or stream not in (sys.__stdout__, sys.__stderr__):
        (stream if isinstance(content, str) else stream.buffer).write(content)
        stream.flush()
        return
    # What a failed write leaves in the stream's buffer would make the interpreter exit with 120.
    data = content.encode(stream.encoding, "replace") if isinstance(content, str) else content
    _wait_for_room(stream, may_wait)
    stream.flush()
    rest = memoryview(data)
    while rest:
        _wait_for_room(stream, may_wait)
        rest = rest[os.write(stream.fileno(), rest[: select.PIPE_BUF]) :]


def _wait_for_room(stream: Any, may_wait: Callable[[], bool]) -> None:
    seconds = 0.0
    while not select.select([], [stream], [], seconds)[1]:
        if not may_wait():
            raise OSError(errno.EAGAIN, "nothing reads it")
        seconds = _POLL_SECONDS


class LossyStream:
    """A text stream that drops whatever it cannot pass on to `stream` at once."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> None:
        try:
            write(self._stream, text, may_wait=lambda: False)
        except (OSError, ValueError) as error:
            if is_alarm(error):
                raise

    def flush(self) -> None:
        """Every write has flushed."""
