"""Writes tables as an XLSX file.

XlsxWriter spends some microseconds on each cell, and an export has millions. Most of them repeat, so here the XML of
a cell is made once for each value. No cell can be a formula or a link: there are only texts, numbers and booleans.
"""

import math
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import lru_cache, partial
from itertools import repeat
from operator import call
from string import ascii_uppercase
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from services.outputs.exports.tables import Row, writable

_LONGEST_TEXT = 32_767  # in a cell
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a spreadsheet reads _x0041_ as A
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _RELATIONS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"


class Style(IntEnum):
    """Each is a position in `cellXfs` below."""

    PLAIN, HEADING, LEFT, TWO_DECIMALS, ALL_DECIMALS, RED, YELLOW, BLUE = range(8)


_STYLES = f"""<styleSheet xmlns="{_MAIN}">
<numFmts count="1"><numFmt numFmtId="164" formatCode="0.00############"/></numFmts>
<fonts count="2">
<font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font>
</fonts>
<fills count="5">
<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFF8D0CC"/></patternFill></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFFCE8B2"/></patternFill></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFDCE3F5"/></patternFill></fill>
</fills>
<borders count="2">
<border><left/><right/><top/><bottom/><diagonal/></border>
<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border>
</borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="8">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="1" xfId="0" applyFont="1" applyBorder="1"/>
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" applyAlignment="1"><alignment horizontal="left"/></xf>
<xf numFmtId="2" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="0" fontId="0" fillId="2" borderId="0" xfId="0" applyFill="1"/>
<xf numFmtId="0" fontId="0" fillId="3" borderId="0" xfId="0" applyFill="1"/>
<xf numFmtId="0" fontId="0" fillId="4" borderId="0" xfId="0" applyFill="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""


class Column(NamedTuple):
    name: str
    width: int  # in characters
    shown: Callable[[Any], tuple[Any, Style]]  # what the cell of a value holds, and its style


class Sheet(NamedTuple):
    """Its heading stays in view and has a filter. It has at most 26 columns."""

    name: str
    columns: Sequence[Column]
    rows: Iterable[Row]


def write_xlsx(file: IO[bytes], sheets: Iterable[Sheet]) -> None:
    """The rows of a sheet are read to their end before the next sheet is asked for."""
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=2) as archive:
        corners = {
            sheet.name: _write_sheet(archive, f"xl/worksheets/sheet{number}.xml", sheet)
            for number, sheet in enumerate(sheets, 1)
        }
        for path, content in _other_parts(corners).items():
            archive.writestr(path, _DECLARATION + content)


def _write_sheet(archive: ZipFile, path: str, sheet: Sheet) -> tuple[str, int]:
    """Return the column and the row of its last cell. The rows wait in a file, since their number comes first."""
    with tempfile.TemporaryFile(buffering=1 << 20) as rows:
        letter, line = ascii_uppercase[len(sheet.columns) - 1], _write_rows(rows, sheet)
        widths = "".join(
            f'<col min="{number}" max="{number}" width="{column.width + 0.7109375}" customWidth="1"/>'
            for number, column in enumerate(sheet.columns, 1)
        )
        before = (
            f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><dimension ref="A1:{letter}{line}"/>'
            '<sheetViews><sheetView workbookViewId="0">'
            '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
            f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
        )
        with archive.open(path, "w", force_zip64=rows.tell() > 0.9 * ZIP64_LIMIT) as part:
            part.write(before.encode())
            rows.seek(0)
            shutil.copyfileobj(rows, part)
            part.write(f'</sheetData><autoFilter ref="A1:{letter}{line}"/></worksheet>'.encode())
    return letter, line


def _write_rows(file: IO[bytes], sheet: Sheet) -> int:
    def write(line: int, cells: Iterable[bytes]) -> None:
        file.write(b'<row r="%d">%b</row>' % (line, b"".join(cells).replace(b"\0", b"%d" % line)))

    names, line = [column.name for column in sheet.columns], 1
    cells = [
        lru_cache(4096, typed=True)(partial(_cell, letter, column.shown))
        for letter, column in zip(ascii_uppercase[: len(names)], sheet.columns, strict=True)
    ]
    write(line, map(_cell, ascii_uppercase, repeat(lambda name: (name, Style.HEADING)), names))
    for line, row in enumerate(sheet.rows, 2):
        write(line, map(call, cells, map(row.get, names)))
    return line


def _cell(letter: str, shown: Callable[[Any], tuple[Any, Style]], value: Any) -> bytes:
    """A null character stands for the number of the row. No text can hold one."""
    if value is None:
        return b""
    value, style = shown(value)
    start = f'<c r="{letter}\0" s="{style:d}"' if style else f'<c r="{letter}\0"'
    if isinstance(value, bool):
        return f'{start} t="b"><v>{value:d}</v></c>'.encode()
    if not isinstance(value, str) and math.isfinite(value):
        return f"{start}><v>{value:.16G}</v></c>".encode()
    text = _LIKE_AN_ESCAPE.sub("_x005F_", escape(writable(str(value)[:_LONGEST_TEXT]), {"\r": "&#13;"}))
    spaces = "" if text == text.strip() else ' xml:space="preserve"'
    return f'{start} t="inlineStr"><is><t{spaces}>{text}</t></is></c>'.encode()


def _other_parts(corners: dict[str, tuple[str, int]]) -> dict[str, str]:
    """Give the files that make the sheets a workbook, by their paths."""
    sheets, filters, parts = "", "", {}
    for index, (name, (letter, line)) in enumerate(corners.items()):
        sheets += f'<sheet name="{name}" sheetId="{index + 1}" r:id="rId{index + 1}"/>'
        filters += f'<definedName name="_xlnm._FilterDatabase" localSheetId="{index}" hidden="1">'
        filters += f"'{name}'!$A$1:${letter}${line}</definedName>"
        parts[f"worksheets/sheet{index + 1}.xml"] = "worksheet"
    parts["styles.xml"] = "styles"
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_SPREADSHEET_TYPE}.{kind}+xml"/>'
        for path, kind in {"workbook.xml": "sheet.main", **parts}.items()
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{filters}</definedNames></workbook>",
        "xl/styles.xml": _STYLES,
    }


def _relationships(parts: dict[str, str]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(parts.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'
