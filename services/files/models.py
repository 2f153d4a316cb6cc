"""A building model of any format, told by its content and read in a process of its own."""

import io
import re
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from rules.engine.messages import Message
from services.files.elements import Element, Selection
from services.files.isolation import isolated
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings

NO_BRACES = Message(
    "model.no_braces",
    "The model has no marked braces: no element is labelled as a brace. Choose the elements with --name-contains "
    "or --id (name_contains or id over HTTP).",
)
NONE_CHOSEN = Message(
    "model.none_chosen", "No element of the model matches the choice. Try a shorter part of the name, or a GlobalId."
)


def is_model(content: bytes) -> bool:
    """Says whether a file is meant as a model: IFC, zipped or not, or any XML. Nothing is parsed or unpacked."""
    return _suffix(content) is not None


def is_ifc(content: bytes) -> bool:
    return _suffix(content) in (".ifc", ".ifczip")


def read_model(content: bytes, selection: Selection, settings: Settings) -> list[Element]:
    if len(content) > settings.max_model_mb * MB:
        raise TooLarge(
            Message(
                "model.too_large",
                "The model file is too large. The limit in MB is {limit}.",
                limit=settings.describe("max_model_mb"),
            )
        )
    if (suffix := _suffix(content)) is None:
        raise Unreadable(
            Message("model.unknown_format", "The file is not a model. Give IFC (.ifc or .ifczip) or ST-Bridge (.stb).")
        )
    with TemporaryDirectory(prefix="kentei-") as folder:
        path = Path(folder, "model").with_suffix(suffix)
        path.write_bytes(content)
        elements = isolated(_read, path, selection, settings.max_model_mb * MB, settings=settings)
    if len(elements) > settings.max_members:
        raise TooLarge(
            Message(
                "model.too_many_braces",
                "The model has {count:,} braces, over the limit of {limit}.",
                count=len(elements),
                limit=settings.describe("max_members"),
            )
        )
    return elements


def nothing_found(selection: Selection) -> Message:
    """Says what to tell the user when a model gives no elements."""
    return NONE_CHOSEN if selection.name_contains or selection.external_ids else NO_BRACES


def _read(path: Path, selection: Selection, max_bytes: int) -> list[Element]:
    if path.suffix == ".stb":
        from services.files.stbridge import read_stbridge

        return read_stbridge(path.read_bytes(), selection)
    from services.files.ifc import read_ifc

    return read_ifc(path, selection, max_bytes)


def _suffix(content: bytes) -> str | None:
    if content.startswith(b"PK\x03\x04"):
        try:
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return None
        return ".ifczip" if any(name.lower().endswith(".ifc") for name in names) else None
    # Without zeros and byte-order marks, the first letters are the same in every encoding.
    head = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith((b"ISO-10303-21", b"/*")) and b"ISO-10303-21" in head:
        return ".ifc"
    return ".stb" if re.match(rb"<(\?xml|!--|!DOCTYPE|(\w+:)?ST_BRIDGE)", head) else None
