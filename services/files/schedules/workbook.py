"""XLSX. The parts are read here, since openpyxl gives a cell's formula or its saved value but never both."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from itertools import groupby
from typing import TypeAlias
from xml.etree.ElementTree import Element, ParseError, iterparse

from defusedxml import ElementTree as guarded
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.escape import unescape

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.schedules.number_formats import DATE, formatted_text
from services.files.schedules.sheets import (
    DASHES,
    GENERAL,
    UNSAVED,
    Allowance,
    Area,
    At,
    BadCell,
    Cell,
    Cells,
    Figure,
    Grid,
    Sheet,
    Struck,
    text_of,
)
from services.files.schedules.styles import (
    Conditional,
    Style,
    Styles,
    area_of,
    conditionals_in,
    is_off_the_line,
    is_struck,
    mark_conditional,
)
from services.files.text import stripped
from services.files.xlsx_parts import Parts, forbid_entities, is_on
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings

Runs: TypeAlias = list[tuple[str, bool | None]]  # the pieces of a text, and whether each is struck; None is as its cell

_MOST_HELD = 500_000  # XML elements in memory at once
_CONSTANTS = {"TRUE()": "1", "TRUE": "1", "FALSE()": "0", "FALSE": "0"}  # LibreOffice saves true and false as formulas
_ARROWS = "→⇒➡ \u3000\n"  # between a struck value and its correction
_RAISED = str.maketrans("0123456789０１２３４５６７８９", "⁰¹²³⁴⁵⁶⁷⁸⁹" * 2)
_STRUCK_WITHIN = BadCell(Message("schedule.struck_within", "has struck-out text in the middle: type the value again"))
_STRUCK_LINE = BadCell(
    Message(
        "schedule.struck_line",
        "is not struck out itself, but its whole row or column is: delete the value, or remove that style",
    )
)
_CROSSED = BadCell(Message("schedule.crossed", "is crossed by a diagonal line: delete the value, or remove the line"))
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    LookupError,
    ValueError,
    TypeError,
    EOFError,
    RuntimeError,
    StopIteration,
)


def read_workbook(content: bytes, settings: Settings) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile stops at the stated size, so a false one gains nothing.
            if sum(part.file_size for part in archive.infolist()) > settings.max_workbook_mb * MB:
                raise TooLarge(
                    Message(
                        "schedule.workbook_too_large",
                        "The workbook is too large when it is unpacked. The limit in MB is {limit}.",
                        limit=settings.describe("max_workbook_mb"),
                    )
                )
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
                raise zipfile.BadZipFile
            _refuse_other_formats(archive)
            return _Workbook(archive, settings).sheets()
    except guarded.DTDForbidden:
        raise Unreadable(
            Message("schedule.xml_entities", "The workbook declares XML entities, which are not read.")
        ) from None
    except _DAMAGE:
        raise Unreadable(
            Message(
                "schedule.damaged_workbook",
                "The file is damaged or is not an XLSX workbook. Save it again as XLSX or CSV.",
            )
        ) from None


def _refuse_other_formats(archive: zipfile.ZipFile) -> None:
    for part, name in (("content.xml", "ODS"), ("xl/workbook.bin", "XLSB"), ("Index/Document.iwa", "Numbers")):
        if part in archive.namelist():
            raise Unreadable(
                Message(
                    "schedule.other_format",
                    "The file is in the {format} format, which is not read. Save it as XLSX or CSV.",
                    format=name,
                )
            )


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, settings: Settings) -> None:
        self.archive, self.allowance = archive, Allowance(settings)
        self.parts = parts = Parts(self._elements)
        self.strings = [_string(string) for string in self._elements(parts.strings, "si")] if parts.strings else []
        lists = ("numFmts", "fonts", "borders", "cellXfs", "dxfs")
        self.styles = Styles(self._elements(parts.styles, *lists) if parts.styles else ())
        self.may_be_stale = parts.uncalculated or parts.lags or parts.always_recalculated

    def sheets(self) -> list[Sheet]:
        return [self._sheet(name, part) for part, name in self.parts.sheet_names().items()]

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        """Yields the elements of these names, without namespaces in their tags. Each is emptied after its turn."""
        forbid_entities(self.archive, part)
        held = 0
        with self.archive.open(part) as stream:
            for _, element in iterparse(stream):
                element.tag = element.tag.rpartition("}")[2]
                held += 1
                if element.tag in names:
                    self.allowance.take(1 + len(element))
                    yield element
                    held -= len(list(element.iter()))
                    element.clear()
                elif held > _MOST_HELD:
                    raise ValueError

    def _sheet(self, name: str, part: str) -> Sheet:
        reader, may_be_stale = _SheetReader(self, Sheet(name)), self.may_be_stale
        sheet, conditionals = reader.sheet, list[Conditional]()
        for element in self._elements(part, "row", "col", "mergeCell", "conditionalFormatting", "sheetCalcPr"):
            match element.tag:
                case "row" if element.text is None or len(element):  # the anchor of a control has a row too
                    reader.add_row(element)
                case "col" if self.styles[element.get("style")].is_struck:
                    columns = range(int(element.attrib["min"]), int(element.attrib["max"]) + 1)[: 2**14]
                    self.allowance.take(len(columns))
                    reader.struck_columns.update(columns)
                case "mergeCell":
                    sheet.merged.append(area_of(element.attrib["ref"]))
                case "conditionalFormatting":
                    conditionals += conditionals_in(element, self.styles)
                case "sheetCalcPr":
                    may_be_stale |= is_on(element.get("fullCalcOnLoad"))
        sheet.rows = dict(sorted(sheet.rows.items()))
        grid = Grid(sheet, self.allowance)
        if may_be_stale:
            sheet.stale = reader.formulas.union(*map(grid.within, reader.arrays))
        mark_conditional(sheet, conditionals, grid)
        return sheet


class _SheetReader:
    def __init__(self, book: _Workbook, sheet: Sheet) -> None:
        self.book, self.sheet, self.number = book, sheet, 0
        self.struck_columns: set[int] = set()
        self.formulas: set[At] = set()
        self.arrays: list[Area] = []  # only the first cell of an array holds its formula

    def add_row(self, row: Element) -> None:
        self.number, styles = int(row.get("r", self.number + 1)), self.book.styles
        if not 1 <= self.number <= 2**20:
            raise ValueError
        is_row_struck = is_on(row.get("customFormat")) and styles[row.get("s")].is_struck
        cells: Cells = {}
        column = 0
        for element in row.findall("c"):
            address, index = element.get("r"), element.get("s", "0")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            style = styles[index]
            is_bare = len(element) == 1 and element.get("t", "n") == "n" and not (style.is_struck or style.is_crossed)
            if is_bare and (saved := element.findtext("v")):
                cell: Cell = Figure(float(saved), style.format)  # most cells, so they are spared the calls below
            else:
                cell = self._cell(element, style, column)
            if cell:
                if column in cells:
                    raise ValueError
                # Programs differ on whether a cell with no style of its own takes that of its row or column.
                inherits = (is_row_struck or column in self.struck_columns) and index == "0"
                cells[column] = _STRUCK_LINE if inherits else cell
        if cells:
            if self.number in self.sheet.rows:
                raise ValueError
            self.sheet.rows[self.number] = cells

    def _cell(self, element: Element, style: Style, column: int) -> Cell:
        held = self._held(element, style.format, column)
        if isinstance(held, list):
            held = self._without_struck(held, style, column)
        elif held and style.is_struck:
            return Struck(text_of(held))
        if style.format != GENERAL and held and isinstance(held, str):
            held = formatted_text(held, style.format)
        return _CROSSED if style.is_crossed and held and not isinstance(held, Struck) and held not in DASHES else held

    def _held(self, cell: Element, code: str, column: int) -> Cell | Runs:
        held, saved = cell.get("t", "n"), cell.findtext("v")
        if (formula := cell.find("f")) is not None:
            if saved is None or _CONSTANTS.get(formula.text or "") != saved:
                self.formulas.add((self.number, column))
            if formula.get("t") in ("array", "dataTable") and "ref" in formula.attrib:
                self.arrays.append(area_of(formula.attrib["ref"]))
            is_text = held == "inlineStr" or (held == "str" and saved == "")
            if not (saved or is_text) or (self.book.parts.uncalculated and saved == "0" and held == "n"):
                return UNSAVED
        if held == "inlineStr":
            return "" if (inline := cell.find("is")) is None else _string(inline)
        if not saved:
            return ""
        match held:
            case "n":
                return Figure(float(saved), code)
            case "s":
                return self.book.strings[int(saved)]
            case "b":
                return "TRUE" if is_on(saved) else "FALSE"
            case "d":
                return BadCell(DATE)
            case "e":
                return BadCell(Message("schedule.error_value", "holds the error {value}", value=shown(saved)))
        return stripped(unescape(saved))

    def _without_struck(self, runs: Runs, style: Style, column: int) -> Cell:
        pieces = [
            (is_cut, "".join(text for text, _ in group))
            for is_cut, group in groupby(runs, lambda run: style.is_struck if run[1] is None else run[1])
        ]
        struck = stripped(" ".join(text for is_cut, text in pieces if is_cut))
        if not struck:
            return stripped("".join(text for _, text in pieces))
        kept = [rest for is_cut, text in pieces if not is_cut and (rest := stripped(text).strip(_ARROWS))]
        if len(kept) != 1:
            return _STRUCK_WITHIN if kept else Struck(struck)
        self.sheet.struck_text[self.number, column] = struck
        return kept[0]


def _string(string: Element) -> str | Runs:
    """Gives a string's text without the phonetic readings that Japanese Excel keeps beside it."""
    plain, runs = unescape(string.findtext("t", "")), string.findall("r")
    if not runs:
        return stripped(plain)
    pieces: Runs = [(plain, None)]
    for run in runs:
        text, font = unescape(run.findtext("t", "")), run.find("rPr")
        before, was_struck = pieces[-1]
        if is_off_the_line(font) and before[-1:].isdigit() and not was_struck:
            text = text.translate(_RAISED)  # a power or a footnote's number is no further digit
        pieces.append((text, None if font is None else is_struck(font)))
    return pieces
