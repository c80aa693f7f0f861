"""The one place where a file becomes bytes, and bytes become text."""

from __future__ import annotations

import codecs
import gc
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from faco.checks.text import show
from faco.checks.wording import option
from faco.errors import InputError
from faco.system import streams
from faco.system.atomic import PathLike, as_path
from faco.tables.columns import is_header

#: The most that a file may hold, once decompressed.
MAX_BYTES = 2**30
_STRAY_BYTES = {0xDC00 + i: bytes([i]).decode("cp1252", "replace") for i in range(128, 256)}
#: XML that is in UTF-8 or UTF-16 is told without its word for it, which is often wrong.
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
#: Code pages in which spreadsheets save Chinese, Japanese, Korean and Cyrillic.
_CODE_PAGES = ("gb18030", "cp932", "cp949", "cp950", "cp1251")
#: Western words do not have so many accented letters in a row.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    """A file's contents, and notes on how they are being read."""

    def __init__(self, data: bytes, name: str | None, encoding: str | None) -> None:
        self.data, self.name, self.encoding = data, name, encoding
        self.notes: list[str] = []
        self.doubts: list[str] = []
        #: Gives the file of the same name with another ending, or nothing.
        self.beside: Callable[[str], bytes] = lambda suffix: b""

    def holding(self, data: bytes) -> Source:
        """A file within this one."""
        inner = Source(data, self.name, self.encoding)
        inner.notes, inner.doubts = self.notes, self.doubts
        return inner

    @cached_property
    def text(self) -> str:
        """The text, with every line end made a line feed."""
        text = self.decoded.rstrip("\x1a")
        if "\0" in text:
            raise InputError(
                "this is not text, nor a format that faco reads; if it is text, "
                f"give {option('encoding')}"
            )
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    @cached_property
    def decoded(self) -> str:
        return self._decode().lstrip("\ufeff")

    def _decode(self) -> str:
        data, head = self.data, self.data[:1000]
        encoding = self.encoding or next(
            (name for mark, name in _MARKS if data.startswith(mark)), None
        )
        if encoding is None and head.count(0) > len(head) / 4:
            encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        if encoding is None and (stated := _DECLARED.match(head)):
            encoding = stated[1].decode()
        try:
            return data.decode(encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"the encoding {show(encoding)} is unknown") from None
        except UnicodeError as error:
            if encoding is not None:
                raise InputError(
                    f"the text is not {encoding} ({error}); give {option('encoding')}"
                ) from None
        for page in _CODE_PAGES:
            if _names_columns(head, page) and not _names_columns(head, "cp1252"):
                self.notes.append(f"taken as {page}, in which the header names the columns")
                return data.decode(page, "replace")
        if _NOT_WESTERN.search(data, 0, 100_000):
            self.doubts.append(
                "the text is not UTF-8, and seems garbled in Windows-1252; give its code page, as "
                f"in {option('encoding', 'cp1251')} or {option('encoding', 'gbk')}"
            )
        self.notes.append(f"what is not UTF-8 taken as Windows-1252 (see {option('encoding')})")
        return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def _names_columns(head: bytes, encoding: str) -> bool:
    lines = head.decode(encoding, "replace").splitlines()[:5]
    return any(is_header(re.split("[,;|\t]", line)) for line in lines)


@contextmanager
def reading(path: PathLike, encoding: str | None = None) -> Iterator[Source]:
    """Loads a file; an InputError within the block is given the file's name."""
    file = as_path("path", path)
    piped, collecting = path == "-", gc.isenabled()
    try:
        # Millions of new rows hold no cycles, yet would set the collector off again and again.
        gc.disable()
        if piped and sys.stdin is None:
            raise InputError("it is closed")
        data = _read_limited(sys.stdin.buffer) if piped else _read_file(file)
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(data)
        name = Path(re.sub(r"\.gz$", "", file.name)).stem
        source = Source(data, None if piped else name, encoding)
        if not piped:
            source.beside = partial(_read_beside, file)
        yield source
    except (InputError, OSError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{'standard input' if piped else path}: {reason}") from None
    finally:
        if collecting:
            gc.enable()


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it holds more than the limit of {MAX_BYTES:,} bytes")


def _read_file(path: Path) -> bytes:
    with path.open("rb") as stream:
        check_size(os.fstat(stream.fileno()).st_size)
        return _read_limited(stream)


def _read_beside(path: Path, suffix: str) -> bytes:
    paths = (path.with_suffix(ending) for ending in (suffix, suffix.upper()))
    return next(map(_read_file, filter(Path.is_file, paths)), b"")


def chunks(read: Callable[[int], bytes]) -> Iterator[bytes]:
    size = 0
    while chunk := read(1 << 22):
        size += len(chunk)
        check_size(size)
        yield chunk


def _read_limited(stream: Any) -> bytes:
    return b"".join(chunks(streams.reader(stream)))


def _gunzip(data: bytes) -> bytes:
    try:
        # Deflate packs at most 1032 to 1. What could be too large is measured before it is kept.
        if 1032 * len(data) > MAX_BYTES:
            for _ in chunks(gzip.GzipFile(fileobj=io.BytesIO(data)).read):
                pass
        return gzip.decompress(data)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data is truncated or damaged ({error})") from None
