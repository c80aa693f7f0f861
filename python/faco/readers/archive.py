"""Zip archives, within the size limit however they misstate their sizes."""

from __future__ import annotations

import copy
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from faco.checks.text import show
from faco.checks.wording import option
from faco.errors import InputError
from faco.readers import foreign
from faco.readers.source import Source, check_size, chunks
from faco.tables.model import Context

MAGIC = b"PK\x03\x04"
#: The members that mark a workbook, which is read as a whole.
_WORKBOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
#: Members with these endings stand for the others: icons, or a shapefile's other parts.
_LEADING = (".kml", ".shp")


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError) as e:
        raise InputError(f"this is no readable workbook or zip archive ({e})") from None


def names(data: bytes) -> list[str]:
    """The files in an archive. Each is measured, as libraries go on to unpack them unchecked."""
    with _opened(data) as archive:
        members, size = archive.infolist(), 0
        check_size(sum(member.file_size for member in members))
        for member in map(copy.copy, members):
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("this zip archive is packed in an unusual way; unpack it first")
            # zipfile would stop at the stated size.
            member.file_size = 2**62
            with archive.open(member) as stream:
                size += sum(map(len, chunks(stream.read)))
            check_size(size)
        return [member.filename for member in members if not member.filename.endswith("/")]


def member(data: bytes, name: str) -> bytes:
    """A file in an archive that `names` has measured; nothing if there is no such file."""
    with _opened(data) as archive:
        found = (each for each in archive.namelist() if each.lower() == name.lower())
        return b"" if (exact := next(found, None)) is None else archive.read(exact)


def unwrapped(source: Source, context: Context) -> Source:
    """The one file that an archive is about; a workbook as it is."""
    files = names(source.data)
    if _WORKBOOKS.intersection(files):
        return source
    if "[Content_Types].xml" in files:
        raise foreign.refusal("a Word or PowerPoint document", "save its table as CSV")
    paths = [PurePosixPath(name) for name in files if not name.startswith("__MACOSX/")]
    paths = [path for path in paths if not path.name.startswith(".")]
    if any(path.name == "data.pkl" for path in paths):
        raise foreign.refusal("a PyTorch file", "load it, and pass its arrays to faco.solve_many")
    chosen = [p for p in paths if context.sheet in (str(p), p.name, p.stem)]
    if chosen:
        context.sheet = None
    chosen = chosen or paths
    chosen = [path for path in chosen if str(path) == "doc.kml"] or chosen
    chosen = [path for path in chosen if path.suffix.lower() in _LEADING] or chosen
    if len(chosen) != 1:
        kind = "npz" if any(path.suffix == ".npy" for path in paths) else "zip"
        raise InputError(
            f"this {kind} archive holds {show(list(map(str, chosen)))}; choose one with "
            + option("sheet")
        )
    path = chosen[0]
    source.notes.append(f"from {show(str(path))} in the archive")
    inner = source.holding(member(source.data, str(path)))
    inner.beside = lambda suffix: member(source.data, str(path.with_suffix(suffix)))
    if inner.data.startswith(MAGIC) and not _WORKBOOKS.intersection(names(inner.data)):
        raise InputError("this archive holds another; unpack it first")
    return inner
