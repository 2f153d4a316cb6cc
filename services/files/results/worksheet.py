"""The rows of a worksheet.

Parsing a million rows as XML takes about a minute. But a program writes nearly all its rows in a few shapes, with
only the values changed. So each shape is parsed once, and the values of its other rows are cut out of the text.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from openpyxl.utils.cell import column_index_from_string

from services.files.results.sheets import UNCALCULATED, Row
from services.files.results.workbook_xml import MOST_HELD, children_of, text_of
from services.files.xlsx_parts import Parts, forbid_entities

_CHUNK = 2**16
_MOST_SHAPES = 200
_LONGEST_SHAPE = 2**20
_USUAL_HEAD = re.compile(rb"(<worksheet\s[^<>]{0,4096}>).*?<sheetData>", re.DOTALL)
_ROW_NUMBER = re.compile(r'\s*<row r="(\d+)"')
_VALUE = re.compile(r">([^<&]+)(?=</[vt]>)")
_FIRST_MARKER = 10**15

_column = cache(column_index_from_string)


class _Shape(NamedTuple):
    values: list[int]  # for each column, which of the row's values it holds; -1 if it is empty
    shared: list[int]  # the columns whose value is the number of a shared string


class Worksheet:
    def __init__(self, archive: ZipFile, part: str, strings: Sequence[str], book: Parts) -> None:
        self.archive, self.part, self.strings, self.book = archive, part, strings, book
        self.shapes: dict[str, _Shape | None] = {}
        self.number = 0  # of the last row

    def rows(self) -> Iterator[Row]:
        forbid_entities(self.archive, self.part)
        with self.archive.open(self.part) as stream:
            head = _USUAL_HEAD.search(stream.read(_CHUNK))
        rows = self._cut_rows(head) if head else map(self._parsed, children_of(self.archive, self.part, "sheetData"))
        return (row for row in rows if any(map(str.strip, row[1])))

    def _cut_rows(self, head: re.Match[bytes]) -> Iterator[Row]:
        root, rest = head[1].decode(), ""
        with self.archive.open(self.part) as stream:
            beginning = stream.read(head.end()).decode()
            text = io.TextIOWrapper(stream, "utf-8")
            while chunk := text.read(_CHUNK):
                *rows, rest = (rest + chunk).split("</row>")
                for xml in rows:
                    if row := self._cut(xml, root):
                        yield row
                    else:
                        yield from map(self._parsed, _elements(xml, root))
                if len(rest) > MOST_HELD:
                    raise ValueError
        yield from map(self._parsed, fromstring(beginning + rest).iterfind("{*}sheetData/*"))

    def _cut(self, xml: str, root: str) -> Row | None:
        """Gives None for a row that must be parsed."""
        if not (number := _ROW_NUMBER.match(xml)) or "_x" in xml:
            return None
        pieces = _VALUE.split(xml)
        key = "\0".join(pieces[::2]).replace(f'{number[1]}"', '"')
        if key not in self.shapes and len(self.shapes) < _MOST_SHAPES and len(key) < _LONGEST_SHAPE:
            self.shapes[key] = self._shape(pieces[::2], root)
        if (shape := self.shapes.get(key)) is None:
            return None
        values = [*pieces[1::2], ""]
        cells = [values[index] for index in shape.values]
        for column in shape.shared:
            cells[column] = self.strings[int(cells[column])]
        self.number = int(number[1])
        return self.number, cells

    def _shape(self, pieces: list[str], root: str) -> _Shape | None:
        """Parses the row with markers for its values. Gives None unless each marker becomes one whole cell."""
        markers = range(_FIRST_MARKER, _FIRST_MARKER + len(pieces) - 1)
        xml = "".join(f"{piece}>{marker}" for piece, marker in zip(pieces, markers, strict=False)) + pieces[-1]
        rows = _elements(xml, root)
        if len(rows) != 1 or rows.find(".//{*}f") is not None:
            return None
        try:
            cells = self._cells(rows[0], {marker: f"s{marker}" for marker in markers})
        except KeyError:
            return None
        if [cell.removeprefix("s") for cell in cells if cell] != list(map(str, markers)):
            return None
        values = [int(cell.removeprefix("s")) - _FIRST_MARKER if cell else -1 for cell in cells]
        return _Shape(values, [column for column, cell in enumerate(cells) if cell.startswith("s")])

    def _parsed(self, row: Element) -> Row:
        self.number = int(row.get("r") or self.number + 1)
        return self.number, self._cells(row, self.strings)

    def _cells(self, row: Element, strings: Sequence[str] | Mapping[int, str]) -> list[str]:
        namespace = row.tag.removesuffix("row")
        value_tag, formula_tag = namespace + "v", namespace + "f"
        cells: list[str] = []
        for cell in row:
            if not len(cell):
                if cell.get("r") is None:
                    cells.append("")
                continue
            if (address := cell.get("r")) and (gap := _column(address.rstrip("0123456789")) - 1 - len(cells)):
                if gap < 0:
                    raise ValueError
                cells += [""] * gap
            held, saved = cell.get("t"), cell.findtext(value_tag) or ""
            if held == "s":
                saved = saved and strings[int(saved)]
            elif held == "inlineStr":
                saved = text_of(cell[-1])
            elif held == "b":
                saved = "TRUE" if saved == "1" else "FALSE"
            elif cell[0].tag == formula_tag and held != "str" and self._is_in_doubt(saved):
                saved = UNCALCULATED
            cells.append(saved)
        if len(cells) > 2**14:
            raise ValueError
        return cells

    def _is_in_doubt(self, saved: str) -> bool:
        """Whether the saved value of a formula may differ from its result."""
        return not saved or self.book.lags or (self.book.uncalculated and saved == "0")


def _elements(xml: str, root: str) -> Element:
    """Parses the text before a row's end tag. `root` declares its namespaces."""
    return fromstring(f"{root}{xml}</row></worksheet>")
