"""Opens a model whole or not at all. IfcOpenShell itself skips what it cannot parse."""

import re
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import Any

import ifcopenshell

from services.errors import TooLarge, Unreadable
from services.settings import MB

_END = re.compile(rb"END-ISO-10303-21\s*;")
_DANGLING = re.compile(r"Instance reference #\d+ used by instance #(\d+)")


def open_ifc(path: Path, max_bytes: int) -> tuple[Any, set[int]]:
    """The model, and the numbers of its instances that refer to missing ones, as some do in real exports."""
    content = _escaped(unpacked(path, max_bytes))
    if not content.lstrip().startswith((b"ISO-10303-21", b"/*")):
        raise Unreadable("The file is not an IFC model in STEP form.")
    if not (end := _END.search(content)):
        raise Unreadable("The IFC file is cut off before its closing line.")
    if b"ISO-10303-21" in content[end.end() :]:
        raise Unreadable("The IFC file must hold exactly one model.")
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.ifc")
        plain.write_bytes(content)
        del content, end
        ifcopenshell.get_log()  # reading it clears it
        try:
            model = ifcopenshell.open(plain)
        except (ifcopenshell.Error, OSError, RuntimeError) as error:
            raise _damaged(next(iter(ifcopenshell.get_log().splitlines()), str(error))) from error
    dangling = set()
    for line in ifcopenshell.get_log().splitlines():
        if found := _DANGLING.search(line):
            dangling.add(int(found[1]))
        elif line.lower().startswith("[error]") or "Overwriting instance" in line:
            raise _damaged(line)
    return model, dangling


def _damaged(line: str) -> Unreadable:
    cause = re.sub(r"^(\[.*?\] )+", "", line)[:200]
    return Unreadable(f"The IFC file is damaged: {cause}")


def unpacked(path: Path, max_bytes: int) -> bytes:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return path.read_bytes()
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.startswith("__MACOSX/")]
            models = [entry for entry in entries if entry.filename.lower().endswith(".ifc")]
            if len(models) != 1:
                raise Unreadable("The archive must hold exactly one .ifc file.")
            if models[0].file_size > max_bytes:
                raise TooLarge(f"The model unpacks to more than {max_bytes / MB:g} MB.")
            if models[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # the other methods unpack without a bound
            with archive.open(models[0]) as packed:
                return packed.read(models[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise Unreadable("The model's archive is damaged, encrypted or packed in an unusual way.") from error


def _escaped(content: bytes) -> bytes:
    """STEP is ASCII with escapes. Programs write raw Japanese all the same, which the parser would drop."""
    if content.isascii():
        return content
    for encoding in ("utf-16",) if content.startswith((b"\xff\xfe", b"\xfe\xff")) else ("utf-8-sig", "cp932"):
        try:
            text = content.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        text = content.decode("latin-1")
    return re.sub(r"[^\x00-\x7f]", lambda match: _escape(ord(match[0])), text).encode("ascii")


def _escape(code: int) -> str:
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"
