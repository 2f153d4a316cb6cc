"""XLSX. The parts are read here, since openpyxl gives a cell's formula or its saved value but never both."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse

from defusedxml import ElementTree as guarded
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape

from rules.engine.messages import Message
from rules.engine.quoting import printable, shown
from services.files.schedules.sheets import COMMENT, BadCell, Cell, Cells, Figure, Sheet, trimmed
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings

_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats that openpyxl does not list
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_MOST_HELD = 500_000  # XML elements in memory at once
_DATE = BadCell(Message("schedule.date", "holds a date: format the cell as text and type the value again"))
_UNSAVED = BadCell(
    Message("schedule.unsaved_formula", "holds a formula with no saved value: recalculate the workbook and save it")
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, EOFError, RuntimeError, StopIteration)


def read_workbook(content: bytes, settings: Settings) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile stops at the stated size, so a false one gains nothing.
            if sum(part.file_size for part in archive.infolist()) > settings.max_workbook_mb * MB:
                raise TooLarge(
                    Message(
                        "schedule.workbook_too_large",
                        "The workbook unpacks to more megabytes than {limit}.",
                        limit=settings.describe("max_workbook_mb"),
                    )
                )
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
                raise zipfile.BadZipFile
            return _Workbook(archive, settings).sheets()
    except guarded.DTDForbidden:
        raise Unreadable(
            Message("schedule.xml_entities", "The workbook declares XML entities, which are not read.")
        ) from None
    except _DAMAGE:
        raise Unreadable(
            Message(
                "schedule.damaged_workbook", "The file is damaged or is no XLSX workbook. Save it again as XLSX or CSV."
            )
        ) from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, settings: Settings) -> None:
        self.archive, self.settings, self.values_left = archive, settings, settings.max_json_values
        self.main = next(part for role, part in self._links("").values() if role == "officeDocument")
        self.links = self._links(self.main)
        parts = dict(self.links.values())
        strings = self._elements(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self.strings = [_text(string) for string in strings]
        self.styles = self._styles(parts["styles"]) if "styles" in parts else []
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation on opening.
        self.uncalculated = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in self._elements(self.main, "calcPr")
        )

    def sheets(self) -> list[Sheet]:
        parts = {}
        for sheet in self._elements(self.main, "sheet"):
            role, part = self.links[next(value for key, value in sheet.items() if key.endswith("}id"))]
            name = printable(unescape(sheet.attrib["name"]))[:100]
            if part in parts:
                raise ValueError
            if role != "chartsheet" and not name.lstrip().startswith(COMMENT):
                parts[part] = name
        return [self._sheet(name, part) for part, name in parts.items()]

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        """Yields the elements of these names, without namespaces in their tags. Each is emptied after its turn."""
        with self.archive.open(part) as stream:
            # Entities can be declared only before the root, so the quick parser is safe after this.
            next(guarded.iterparse(stream, ("start",), forbid_dtd=True))
        held = 0
        with self.archive.open(part) as stream:
            for _, element in iterparse(stream):
                element.tag = element.tag.rpartition("}")[2]
                held += 1
                if element.tag in names:
                    self._count(1 + len(element))
                    yield element
                    held -= sum(1 for _ in element.iter())
                    element.clear()
                elif held > _MOST_HELD:
                    raise ValueError

    def _count(self, values: int) -> None:
        self.values_left -= values
        if self.values_left < 0:
            raise TooLarge(
                Message(
                    "schedule.too_many_cells",
                    "The schedule has more cells than {limit}.",
                    limit=self.settings.describe("max_json_values"),
                )
            )

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Gives the role and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def _styles(self, part: str) -> list[Figure | None]:
        codes = BUILTIN_FORMATS | dict.fromkeys(_EAST_ASIAN_DATES, "yyyy")
        for own in self._elements(part, "numFmts"):
            codes |= {int(each.attrib["numFmtId"]): each.attrib["formatCode"][:255] for each in own}
        looks = {number: _look(code) for number, code in codes.items()}
        used = [int(style.get("numFmtId", 0)) for styles in self._elements(part, "cellXfs") for style in styles]
        return [looks.get(number, Figure(0)) for number in used]

    def _sheet(self, name: str, part: str) -> Sheet:
        sheet, number = Sheet(name), 0
        for element in self._elements(part, "row", "mergeCell"):
            if element.tag == "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                sheet.merged.append((left or 1, top or 1, right or 2**14, bottom or 2**20))
                continue
            number = int(element.get("r", number + 1))
            if cells := self._cells(element):
                if number in sheet.rows:
                    raise ValueError
                sheet.rows[number] = cells
        sheet.rows = dict(sorted(sheet.rows.items()))
        return sheet

    def _cells(self, row: Element) -> Cells:
        cells: Cells = {}
        column = 0
        for element in row.findall("c"):
            address = element.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            if cell := self._cell(element):
                if column in cells:
                    raise ValueError
                cells[column] = cell
        return cells

    def _cell(self, cell: Element) -> Cell:
        held, saved = cell.get("t", "n"), cell.findtext("v")
        if held == "inlineStr":
            return "".join(map(_text, cell.findall("is")))
        if cell.find("f") is not None:
            blank_text = held == "str" and saved == ""
            if not (saved or blank_text) or (self.uncalculated and saved == "0" and held == "n"):
                return _UNSAVED
        if not saved:
            return ""
        match held:
            case "n":
                look = self.styles[int(cell.get("s", 0))] if self.styles else Figure(0)
                return Figure(float(saved), look.percent, look.width) if look else _DATE
            case "s":
                return self.strings[int(saved)]
            case "b":
                return "TRUE" if saved in ("1", "true") else "FALSE"
            case "d":
                return _DATE
            case "e":
                return BadCell(Message("schedule.error_value", "holds the error {value}", value=shown(saved)))
        return trimmed(unescape(saved))


def _look(code: str) -> Figure | None:
    """Says how a number format shows a number, or gives None if it shows it as a date."""
    if is_date_format(code):
        return None
    return Figure(0, "%" in _LITERAL.sub("", code), 0 if code.strip("0") else len(code))


def _text(string: Element) -> str:
    """Gives a string's text without the phonetic readings that Japanese Excel keeps beside it."""
    runs = [string, *string.findall("r")]
    return trimmed(unescape("".join(run.findtext("t", "") for run in runs)))
