"""Decides for each sheet whether it is a table of members, is left out, or is refused."""

import re
from collections import Counter

from rules.engine.faults import MOST_FAULTS, Fault
from rules.engine.messages import Message
from rules.registry import kinds
from services.files.schedules.columns import Heading, holds_no_design_value, known_paths, paths_of
from services.files.schedules.delimited import check_widths
from services.files.schedules.headers import LABEL_PATHS, Header, find_header
from services.files.schedules.notes import Notes
from services.files.schedules.other_rows import is_floor, is_like_a_member, is_plain_label, is_value
from services.files.schedules.sheets import COMMENT, Allowance, Cells, Sheet, Struck, is_note
from services.files.schedules.tables import Table
from services.files.schedules.units import is_unit, normalised
from services.files.schedules.words import kind_named

_NO_HEADER = Message("schedule.no_header", "has no header row that names fields, such as kind and mark")
_NO_HEADER_IN_SHEET = Message(
    "schedule.no_header_in_sheet", "may hold members, but has no header row that names fields, such as kind and mark"
)
_COVER_NAME = re.compile(
    r"表紙|目次|履歴|凡例|注記|特記|cover|title|contents|revision|history|legend|readme|notes", re.IGNORECASE
)
_MANY_VALUES = 4  # no whole member has fewer
_FULL_ROW = 8  # values. With so many, a row that has any name is taken for a member
_MARK = re.compile(r"\d{0,2}[A-Z]{1,4}[-_]?\d+[A-Za-z]?")
_OTHER_MARK = re.compile(r"(?=.*[^\W\d])(?=.*\d|[A-Z]+[-_][A-Z]+$)[\w.-]{2,20}")  # as 2F-B1, b1, ブレース1 or BRB-A


def tables_in(sheets: list[Sheet], allowance: Allowance, notes: Notes, faults: list[Fault]) -> list[Table]:
    tables: list[Table] = []
    covers = []
    for sheet in sheets:
        if not sheet.rows or len(faults) >= MOST_FAULTS:
            continue
        header = find_header(sheet, allowance)
        if sheet.name and sheet.name.lstrip().startswith(COMMENT):
            notes.leave_out("hash", sheet)
            if count := _members_in(sheet, header):
                notes.skipped_members[sheet.name] = count
        elif all(isinstance(cell, Struck) for cells in sheet.rows.values() for cell in cells.values()):
            notes.leave_out("struck", sheet)
        elif len(sheets) > 1 and _is_cover(sheet, header):
            notes.leave_out("cover", sheet)
            covers.append(sheet)
        elif header is None:
            faults.append(Fault(sheet.place(), _NO_HEADER_IN_SHEET if len(sheets) > 1 else _NO_HEADER))
        else:
            tables.append(table := Table(header, notes, faults))
            if header.sheet.is_turned:
                faults += check_widths(
                    sheet, [table.positions[None].get("mark") or min(table.columns, default=0)], table.columns
                )
            else:
                faults += check_widths(sheet, header.rows, table.members)
    if not (tables or faults):
        faults += [Fault(sheet.place(), _NO_HEADER) for sheet in covers[:1]]
    return tables


def _paths(header: Header) -> set[str]:
    return {path for each in header.headings.values() if isinstance(each, Heading) for path in paths_of(each.text)}


def _has_mark(cells: Cells) -> bool:
    return any(isinstance(cell, str) and _MARK.fullmatch(normalised(cell)) for cell in cells.values())


def _is_cover(sheet: Sheet, header: Header | None) -> bool:
    """A cover names no design value and has hardly any numbers. A list of revisions may have more, if it says so."""
    says_so = bool(_COVER_NAME.search(sheet.name or ""))
    if header:
        paths, is_exact = _paths(header), known_paths(header.sheet.rows[header.rows[0]].values()) > 1
        if is_exact or paths - LABEL_PATHS or (paths != {"kind"} and not says_so):
            return False
    in_columns = Counter[int]()
    for cells in sheet.rows.values():
        values = [at for at, cell in cells.items() if is_value(cell)]
        in_columns.update(values)
        if len(values) > 2 or (values and is_like_a_member(cells)) or (_has_mark(cells) and values and not says_so):
            return False
    if in_columns and any(cell in kinds() for cells in sheet.rows.values() for cell in cells.values()):
        return False
    return says_so or max(in_columns.values(), default=0) < 4


def _members_in(sheet: Sheet, header: Header | None) -> int:
    """Counts the rows that look like members, in a sheet that need not be readable."""
    paths = _paths(header) if header else set()
    if header and (len(paths) > 1 or paths & LABEL_PATHS) and (count := _members_under(header)):
        return count
    # Whatever the headings are, a row or a column may look like a member by itself.
    rows = [cells for cells in sheet.rows.values() if is_like_a_member(cells)]
    columns = filter(is_like_a_member, sheet.turned().rows.values())
    return sum(_is_marked(cells) or _is_full(cells) for cells in rows) or sum(map(_is_marked, columns))


def _names_in(cells: Cells) -> list[str]:
    """S2 and 2N3 are marks, although they could be read as a unit and as a number with its unit."""
    texts = (normalised(cell) for cell in cells.values() if isinstance(cell, str))
    labels = (text for text in texts if is_plain_label(text) and not is_floor(text))
    return [text for text in labels if _MARK.fullmatch(text) or not (is_value(text) or is_unit(text))]


def _is_marked(cells: Cells) -> bool:
    return _has_kind(cells) or any(map(_OTHER_MARK.fullmatch, _names_in(cells)))


def _is_full(cells: Cells) -> bool:
    return bool(_names_in(cells)) and sum(map(is_value, cells.values())) >= _FULL_ROW


def _members_under(header: Header) -> int:
    plain = {
        at
        for at, each in header.headings.items()
        if isinstance(each, Heading) and (is_note(each.text) or holds_no_design_value(each))
    }
    names = {
        at
        for at, each in header.headings.items()
        if isinstance(each, Heading) and paths_of(each.text) & (LABEL_PATHS - {"kind"})
    }
    count = 0
    for number, cells in header.sheet.rows.items():
        if number > header.rows[-1]:
            read = {at: cell for at, cell in cells.items() if at not in plain}
            is_comment = str(next(iter(read.values()), "")).startswith(f"{COMMENT} ")
            # One sign alone is also in a list of kinds or a table of materials.
            values = sum(map(is_value, read.values()))
            signs = [values > 0, values >= _MANY_VALUES, _has_kind(read), not names.isdisjoint(read)]
            count += not is_comment and sum(signs) > 1
    return count


def _has_kind(cells: Cells) -> bool:
    return any(isinstance(cell, str) and kind_named(cell) for cell in cells.values())
