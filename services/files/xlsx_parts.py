"""The parts of an XLSX workbook, and how they refer to each other. Damage raises `LookupError` or `ValueError`."""

import posixpath
from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml import ElementTree as guarded
from openpyxl.utils.escape import unescape

from rules.engine.quoting import printable


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def forbid_entities(archive: ZipFile, part: str) -> None:
    """Entities can be declared only before the root, so the quick parser is safe after this."""
    with archive.open(part) as stream:
        next(guarded.iterparse(stream, ("start",), forbid_dtd=True))


class Parts:
    """`elements` finds the elements of one tag in a part. Each reader parses the XML within its own limits."""

    def __init__(self, elements: Callable[[str, str], Iterable[Element]]) -> None:
        self._elements = elements
        self._main = dict(self._links_of("").values())["officeDocument"]
        self._links = self._links_of(self._main)
        by_role = dict(self._links.values())
        self.strings, self.styles = by_role.get("sharedStrings"), by_role.get("styles")
        calculation = {key: value for each in elements(self._main, "calcPr") for key, value in each.items()}
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation on opening.
        self.uncalculated = is_on(calculation.get("fullCalcOnLoad"))
        self.always_recalculated = is_on(calculation.get("forceFullCalc"))
        # A formula may then still hold the value that it had before its inputs changed.
        self.lags = calculation.get("calcMode") == "manual" or not is_on(calculation.get("calcCompleted", "1"))

    def sheet_names(self) -> dict[str, str]:
        """Gives the name of each sheet by its part, without charts."""
        names = {}
        for sheet in self._elements(self._main, "sheet"):
            role, part = self._links[{key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]]
            name = printable(unescape(sheet.attrib["name"]))[:100]
            if part in names:
                raise ValueError
            if role != "chartsheet":
                names[part] = name
        return names

    def _links_of(self, part: str) -> dict[str, tuple[str, str]]:
        """Gives the role and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }
