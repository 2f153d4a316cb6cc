"""XLSX as streams of rows. openpyxl takes minutes over a sheet of a million rows, so the parts are read here."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from xml.etree.ElementTree import Element, ParseError

from rules.engine.faults import InvalidInput
from services.files.results.archives import DAMAGED, WorkbookFile
from services.files.results.limits import limit_bytes
from services.files.results.sheets import Row, Sheet, refusal
from services.files.results.workbook_xml import children_of, elements_of, text_of
from services.files.results.worksheet import Worksheet
from services.files.xlsx_parts import Parts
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
        self.parts = parts = Parts(partial(elements_of, self.archive))
        self.strings: list[str] = []
        if parts.strings:
            limit_bytes(self.archive.getinfo(parts.strings).file_size, settings)
            self.strings = [text_of(string) for string in children_of(self.archive, parts.strings)]
        styles = children_of(self.archive, parts.styles) if parts.styles else ()
        self.shows_percent = any(map(_has_percent_format, styles))

    def sheets(self) -> list[Sheet]:
        names = self.parts.sheet_names()
        return [Sheet(self.name, self._rows(part), name, None, self.shows_percent) for part, name in names.items()]

    def _rows(self, part: str) -> Iterator[Row]:
        with _refusing_bad_parts(self.name):
            yield from Worksheet(self.archive, part, self.strings, self.parts).rows()


def _has_percent_format(styles: Element) -> bool:
    if styles.tag.endswith("cellXfs"):
        return any(style.get("numFmtId") in _PERCENT_FORMATS for style in styles)
    return styles.tag.endswith("numFmts") and any("%" in style.get("formatCode", "") for style in styles)
