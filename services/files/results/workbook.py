"""XLSX as streams of rows. openpyxl takes minutes over a sheet of a million rows, so the parts are read here."""

import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, ParseError

from openpyxl.utils.escape import unescape

from rules.engine.faults import InvalidInput
from rules.engine.quoting import printable
from services.files.results.archives import DAMAGED, WorkbookFile
from services.files.results.limits import limit_bytes
from services.files.results.sheets import Row, Sheet, refusal
from services.files.results.workbook_parts import children_of, text_of
from services.files.results.worksheet import Worksheet
from services.foundations.settings import Settings

_PERCENT_FORMATS = ("9", "10")


def sheets_of(file: WorkbookFile, settings: Settings) -> list[Sheet]:
    """Gives the sheets, without charts."""
    with _refusing_bad_parts(file.name):
        return _Workbook(file, settings).sheets()


@contextmanager
def _refusing_bad_parts(name: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput:
        raise
    except (ParseError, LookupError, ValueError):
        raise refusal(name, DAMAGED) from None


class _Workbook:
    def __init__(self, file: WorkbookFile, settings: Settings) -> None:
        self.name, self.archive = file
        self.main = dict(self._links("").values())["officeDocument"]
        self.links = self._links(self.main)
        parts = dict(self.links.values())
        self.strings: list[str] = []
        if strings := parts.get("sharedStrings"):
            limit_bytes(self.archive.getinfo(strings).file_size, settings)
            self.strings = [text_of(string) for string in children_of(self.archive, strings)]
        self.shows_percent = "styles" in parts and any(
            map(_has_percent_format, children_of(self.archive, parts["styles"]))
        )
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation on opening.
        self.uncalculated = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in children_of(self.archive, self.main)
        )

    def sheets(self) -> list[Sheet]:
        names = {}
        for sheet in children_of(self.archive, self.main, "sheets"):
            role, part = self.links[{key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]]
            name = printable(unescape(sheet.attrib["name"]))[:100]
            if part in names:
                raise ValueError
            if role != "chartsheet":
                names[part] = name
        return [Sheet(self.name, self._rows(part), name, None, self.shows_percent) for part, name in names.items()]

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Gives the role and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        links = {}
        for link in children_of(self.archive, posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            links[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return links

    def _rows(self, part: str) -> Iterator[Row]:
        with _refusing_bad_parts(self.name):
            yield from Worksheet(self.archive, part, self.strings, self.uncalculated).rows()


def _has_percent_format(styles: Element) -> bool:
    if styles.tag.endswith("cellXfs"):
        return any(style.get("numFmtId") in _PERCENT_FORMATS for style in styles)
    return styles.tag.endswith("numFmts") and any("%" in style.get("formatCode", "") for style in styles)
