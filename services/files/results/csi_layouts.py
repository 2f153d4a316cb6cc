"""The tables of ETABS and SAP2000 that are read, and where their columns are."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from rules.engine.messages import Message
from services.files.results.sheets import Row, Sheet, refusal, trimmed
from services.files.text import half_width


class Layout(NamedTuple):
    subject: str  # frames and links are numbered apart, so one id may be two elements
    quantity: str
    value: str
    names: tuple[str, ...]  # headings of the id, the better first
    parts: tuple[str, ...] = ()  # headings that tell several rows of one element and one step apart


STOREY, FRAME, LINK = "storey", "frame", "link"
_FRAME_FORCES = Layout(FRAME, "force", "P", ("Unique Name", "Frame"), ("Station", "Element", "FrameElem"))
_LINK_IDS = ("Unique Name", "Link")
_LAYOUTS = {
    "elementforcesbraces": _FRAME_FORCES,
    "elementforcesframes": _FRAME_FORCES,
    "elementforceslinks": Layout(
        LINK, "force", "P", _LINK_IDS, ("Location", "Station", "Joint", "Link Element", "LinkElem")
    ),
    # The deformations of a link's parts would add up, so they are refused as repeats and not taken as extremes.
    "elementdeformationslinks": Layout(LINK, "displacement", "U1", _LINK_IDS),
    "storydrifts": Layout(STOREY, "drift", "Drift", ("Story",), ("Direction",)),
}
_TITLE = re.compile(r"\s*TABLE\s*:(.*)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Table:
    """One table, with its columns counted from 0."""

    sheet: Sheet
    layout: Layout
    width: int
    padded_width: int  # with the empty cells after the last heading
    name: int
    case: int
    case_type: int
    value: int
    step_type: int | None
    time: int | None
    storey: int | None
    parts: tuple[int, ...]


def title_in(cells: list[str]) -> str | None:
    """Gives the name of the table that this row begins."""
    first = cells[0] or next(filter(None, cells))
    found = _TITLE.match(half_width(first))
    return found and found[1]


def layout_of(title: str) -> Layout | None:
    """Gives None for a table that is not needed. A table that goes on in another sheet may add to its title."""
    return next((layout for name, layout in _LAYOUTS.items() if plain_word(title).startswith(name)), None)


def table_of(sheet: Sheet, layout: Layout, heading_row: Row) -> Table:
    number, cells = heading_row
    headings = [plain_word(cell) for cell in trimmed(cells)]

    def find(*names: str) -> int | None:
        for name in names:
            if headings.count(word := plain_word(name)) > 1:
                message = Message("results.repeated_column", "has more than one column for {name}", name=name)
                raise refusal(sheet.place(number), message)
            if word in headings:
                return headings.index(word)
        return None

    def need(*names: str) -> int:
        if (column := find(*names)) is None:
            raise refusal(sheet.place(number), Message("results.no_column", "has no column {name}", name=names[0]))
        return column

    return Table(
        sheet,
        layout,
        width=len(headings),
        padded_width=len(cells),
        name=need(*layout.names),
        case=need("Output Case"),
        case_type=need("Case Type"),
        value=need(layout.value),
        step_type=find("Step Type"),
        time=find("Step Number", "StepNum"),
        storey=find("Story"),
        parts=tuple(column for column in map(find, layout.parts) if column is not None),
    )


def plain_word(cell: str) -> str:
    """ETABS writes `Output Case`, and SAP2000 `OutputCase`."""
    return re.sub(r"[\W_]", "", half_width(cell)).lower()
