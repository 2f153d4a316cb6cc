"""Opens a model whole or not at all. IfcOpenShell itself skips what it cannot parse."""

import re
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import ifcopenshell

from rules.engine.messages import Message
from services.files.ifc.damage import Damage
from services.files.ifc.property_sets import ANALYSIS_MEMBER, BRACE_CLASSES, is_design_set
from services.files.ifc.schemas import unreadable_edition, with_known_schema
from services.files.ifc.syntax import entities_in, malformed_texts
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB

_END = re.compile(rb"END-ISO-10303-21\s*;")
_DANGLING = re.compile(r"Instance reference #\d+ used by instance #(\d+)(?: at attribute index (\d+))?")
_MISCOUNTED = re.compile(r"attribute values, found \d+ for instance #(\d+)")
_UNUSED = ("OwnerHistory", "ContextOfItems", "RepresentationMaps")
# The parser reports a skipped entity only if another refers to it, and nothing need refer to these.
_RELATIONS = ("IFCRELAGGREGATES", "IFCRELDEFINESBYTYPE", "IFCRELDEFINESBYPROPERTIES", "IFCRELOVERRIDESPROPERTIES")
_CLASSES = (*BRACE_CLASSES, ANALYSIS_MEMBER)
_BRACES = {name.upper() + subtype for name in _CLASSES for subtype in ("", "STANDARDCASE", "VARYING")}


def open_ifc(path: Path, max_bytes: int) -> tuple[Any, Damage]:
    content = _escaped(unpacked(path, max_bytes))
    if not content.lstrip().startswith((b"ISO-10303-21", b"/*")):
        raise Unreadable(Message("ifc.not_step", "The file is not an IFC model in STEP form."))
    content, edition = with_known_schema(content)
    if not (end := _END.search(content)):
        raise Unreadable(Message("ifc.cut_off", "The IFC file is cut off before its closing line."))
    if b"ISO-10303-21" in content[end.end() :]:
        raise Unreadable(Message("ifc.several_models", "The IFC file must hold exactly one model."))
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.ifc")
        plain.write_bytes(content)
        texts = malformed_texts(content, end.start())
        del content, end
        ifcopenshell.get_log()  # reading it clears it
        try:
            model = ifcopenshell.open(plain)
        except (ifcopenshell.Error, OSError, RuntimeError) as error:
            raise _damaged(next(iter(ifcopenshell.get_log().splitlines()), str(error)), edition) from error
    dangling, miscounted = set(), set()
    for line in ifcopenshell.get_log().splitlines():
        if found := _DANGLING.search(line):
            if not found[2] or model.by_id(int(found[1])).attribute_name(int(found[2])) not in _UNUSED:
                dangling.add(int(found[1]))
        elif found := _MISCOUNTED.search(line):
            miscounted.add(int(found[1]))
        elif line.lower().startswith("[error]") or "Overwriting instance" in line:
            raise _damaged(line, edition)
    return model, Damage(_entities(model, dangling), _entities(model, miscounted), _garbled(model, texts))


def _garbled(model: Any, texts: list[bytes]) -> dict[Any, str]:
    """Finds the malformed entities that the parser made something of, with their text."""
    garbled: dict[Any, str] = {}
    has_design = any(is_design_set(each.Name) for each in model.by_type("IfcPropertySetDefinition"))
    for number, text, is_well_formed in (each for malformed in texts for each in entities_in(malformed)):
        read = _entities(model, {number})
        if read and is_well_formed:
            continue
        garbled |= dict.fromkeys(read, text)
        ifc_class = found[0].upper() if (found := re.search(r"(?i)IFC\w+", text)) else None
        if ifc_class in _RELATIONS:
            related = _entities(model, {int(each) for each in re.findall(r"#(\d{1,18})", text)})
            is_needed = has_design or any(each.is_a(name) for each in related for name in _CLASSES)
        else:
            is_needed = not read and (ifc_class in _BRACES if ifc_class else bool(number))
        if is_needed:
            raise Unreadable(
                Message(
                    "ifc.unreadable_entity",
                    "The IFC file is damaged. This entry cannot be read: {text}",
                    text=" ".join(text.split())[:80],
                )
            )
    return garbled


def _entities(model: Any, numbers: set[int]) -> list[Any]:
    found = []
    for number in sorted(numbers):
        with suppress(RuntimeError, OverflowError, TypeError):  # there is none
            found.append(model.by_id(number))
    return found


def _damaged(line: str, edition: str | None) -> Unreadable:
    cause = re.sub(r"^(\[.*?\] )+", "", line)[:200]
    if edition:
        return unreadable_edition(edition, cause)
    return Unreadable(Message("ifc.damaged", "The IFC file is damaged: {cause}", cause=cause))


def unpacked(path: Path, max_bytes: int) -> bytes:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return path.read_bytes()
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.startswith("__MACOSX/")]
            models = [entry for entry in entries if entry.filename.lower().endswith(".ifc")]
            if len(models) != 1:
                raise Unreadable(Message("ifc.not_one_file", "The archive must hold exactly one .ifc file."))
            if models[0].file_size > max_bytes:
                raise TooLarge(
                    Message(
                        "ifc.archive_too_large", "The model unpacks to more than {size} MB.", size=f"{max_bytes / MB:g}"
                    )
                )
            if models[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # the other methods unpack without a bound
            with archive.open(models[0]) as packed:
                return packed.read(models[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise Unreadable(
            Message("ifc.damaged_archive", "The model's archive is damaged, encrypted or packed in an unusual way.")
        ) from error


def _escaped(content: bytes) -> bytes:
    """Escapes what is not ASCII, as STEP requires. Programs write raw Japanese, which the parser would drop."""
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
