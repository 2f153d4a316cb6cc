"""XLSX as streams of rows. openpyxl takes minutes over a sheet of a million rows, so the parts are read here."""

import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from defusedxml import ElementTree as guarded
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.escape import unescape

from rules.engine.faults import InvalidInput
from rules.engine.quoting import printable
from services.files.results.archives import DAMAGED, WorkbookFile
from services.files.results.limits import limit_bytes
from services.files.results.sheets import Row, Sheet, refusal
from services.foundations.settings import MB, Settings

_CHUNK = 2**14
_MOST_HELD = 16 * MB  # of XML in memory at once
_PERCENT_FORMATS = ("9", "10")
_UNSAVED = "=?"  # stands for a formula with no saved value, so that it is never taken for a number

_column = cache(column_index_from_string)


def sheets_of(file: WorkbookFile, settings: Settings) -> list[Sheet]:
    """Gives the sheets, without charts and those whose name starts with `#`."""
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
            self.strings = [_text(string) for string in self._children(strings)]
        self.shows_percent = "styles" in parts and any(map(_has_percent_format, self._children(parts["styles"])))
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation on opening.
        self.uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in self._children(self.main))

    def sheets(self) -> list[Sheet]:
        names = {}
        for sheet in self._children(self.main, "sheets"):
            role, part = self.links[{key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]]
            name = printable(unescape(sheet.attrib["name"]))[:100]
            if part in names:
                raise ValueError
            if role != "chartsheet" and not name.lstrip().startswith("#"):
                names[part] = name
        return [Sheet(self.name, self._rows(part), name, None, self.shows_percent) for part, name in names.items()]

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Gives the role and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._children(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            links[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return links

    def _children(self, part: str, parent_tag: str | None = None) -> Iterator[Element]:
        """Yields and forgets the children of the root, or of the root's child with this tag.

        The tree is built with no call into Python, and harvested after each chunk. That is what makes it quick.
        """
        with self.archive.open(part) as stream:
            # Entities can be declared only before the root, so the quick parser is safe after this.
            next(guarded.iterparse(stream, ("start",), forbid_dtd=True))
        builder = TreeBuilder()
        document = builder.start("document", {})
        parser, parent, held = XMLParser(target=builder), None, 0
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                parser.feed(chunk)
                held += len(chunk)
                if parent is None:
                    parent = document.find(f"*/{{*}}{parent_tag}" if parent_tag else "*")
                if parent is not None and len(parent) > 1:
                    yield from parent[:-1]  # the last may be unfinished
                    del parent[:-1]
                    held = 0
                if held > _MOST_HELD:
                    raise ValueError
        parser.close()
        yield from document.iterfind(f"*/{{*}}{parent_tag}/*" if parent_tag else "*/*")

    def _rows(self, part: str) -> Iterator[Row]:
        number = 0
        with _refusing_bad_parts(self.name):
            for row in self._children(part, "sheetData"):
                number = int(row.get("r") or number + 1)
                if any(map(str.strip, cells := self._cells(row))):
                    yield number, cells

    def _cells(self, row: Element) -> list[str]:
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
                saved = saved and self.strings[int(saved)]
            elif held == "inlineStr":
                saved = _text(cell[-1])
            elif held == "b":
                saved = "TRUE" if saved == "1" else "FALSE"
            elif cell[0].tag == formula_tag and held != "str" and (not saved or (self.uncalculated and saved == "0")):
                saved = _UNSAVED
            cells.append(saved)
        if len(cells) > 2**14:
            raise ValueError
        return cells


def _text(string: Element) -> str:
    """Gives a string's text without the phonetic readings that Japanese Excel keeps beside it."""
    if len(string) == 1 and not len(string[0]):
        text = string[0].text or ""
    else:
        text = "".join(run.text or "" for run in (*string.iterfind("{*}t"), *string.iterfind("{*}r/{*}t")))
    return str(unescape(text)) if "_x" in text else text


def _has_percent_format(styles: Element) -> bool:
    if styles.tag.endswith("cellXfs"):
        return any(style.get("numFmtId") in _PERCENT_FORMATS for style in styles)
    return styles.tag.endswith("numFmts") and any("%" in style.get("formatCode", "") for style in styles)
