"""The files inside a zip."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, NamedTuple

from rules.engine.messages import Message
from rules.engine.quoting import printable, shown, suggestion
from services.files.results.limits import limit_bytes, limit_unpacked
from services.files.results.options import FileOptions
from services.files.results.sheets import EMPTY, refusal
from services.foundations.settings import Settings

DAMAGED = Message(
    "results.damaged", "is damaged, has a password or is packed in an unusual way; save it again as XLSX, CSV or zip"
)
_MOST_PARTS = 10_000
_SIGNATURE = b"PK\x03\x04"
_ENTRY = b"PK\x01\x02"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)


class TextFile(NamedTuple):
    name: str
    open: Callable[[], IO[bytes]]


class WorkbookFile(NamedTuple):
    name: str
    archive: zipfile.ZipFile


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Damage in a zip shows only when the stream reaches it."""
    try:
        yield
    except _DAMAGE:
        raise refusal(name, DAMAGED) from None


def files_of(content: bytes, options: FileOptions, settings: Settings) -> Iterator[TextFile | WorkbookFile]:
    """Yields the file itself, or the files in it if it is a zip."""
    limit_bytes(len(content), settings)
    archive = _opened(content, options.file) if content.startswith(_SIGNATURE) else None
    unpacked = _unpacked_size(archive) if archive else 0
    limit_unpacked(unpacked, settings)
    if archive is None or _is_workbook(archive):
        if options.inside:
            raise refusal(options.place("inside"), Message("results.not_a_zip", "is only for a zip of several files"))
        yield WorkbookFile(options.file, archive) if archive else TextFile(options.file, partial(io.BytesIO, content))
        return
    for part in _chosen(archive, options):
        name = f"{options.file}/{_name(part)}"
        with archive.open(part) as stream:
            is_packed = stream.read(len(_SIGNATURE)) == _SIGNATURE
        if not is_packed:
            yield TextFile(name, partial(archive.open, part))
            continue
        limit_bytes(part.file_size, settings)
        inner = _opened(archive.read(part), name)
        unpacked += _unpacked_size(inner)
        limit_unpacked(unpacked, settings)
        if not _is_workbook(inner):
            raise refusal(name, Message("results.nested_zip", "is a zip inside a zip; unpack it first"))
        yield WorkbookFile(name, inner)


def _opened(content: bytes, name: str) -> zipfile.ZipFile:
    if content.count(_ENTRY) > _MOST_PARTS:
        raise refusal(name, Message("results.too_many_files", "holds more than {most:,} files", most=_MOST_PARTS))
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (*_DAMAGE, ValueError):
        raise refusal(name, DAMAGED) from None
    for part in archive.infolist():
        # Other methods can expand without bound in a single read.
        is_usual = part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not is_usual or part.flag_bits & 1 or not 0 <= part.header_offset < len(content):
            raise refusal(name, DAMAGED)
    return archive


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    """zipfile stops at the stated size, so a false one gains nothing."""
    return sum(part.file_size for part in archive.infolist())


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return "[Content_Types].xml" in archive.namelist()


def _chosen(archive: zipfile.ZipFile, options: FileOptions) -> list[zipfile.ZipInfo]:
    parts = [part for part in archive.infolist() if not _is_clutter(_name(part))]
    if not parts:
        raise refusal(options.file, EMPTY)
    if options.inside is None:
        return parts
    if chosen := [part for part in parts if _name(part) == options.inside]:
        return chosen
    message = Message(
        "results.not_in_zip",
        "names {name}, which is not in the zip{suggestion}",
        name=shown(options.inside),
        suggestion=suggestion(options.inside, [_name(part) for part in parts]),
    )
    raise refusal(options.place("inside"), message)


def _name(part: zipfile.ZipInfo) -> str:
    return printable(part.filename.replace("\\", "/"))[-500:]


def _is_clutter(path: str) -> bool:
    """Says whether it is a folder, or a file that Windows, macOS or Excel adds by itself."""
    name = posixpath.basename(path)
    return name in ("", ".DS_Store", "Thumbs.db", "desktop.ini") or name.startswith(("._", "~$"))
