"""Schedules: CSV, TSV and XLSX with one member in each row, or in each column."""

import io
import re
import zipfile
from collections.abc import Sequence
from typing import NamedTuple

from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message, verbatim
from rules.members import member_faults
from services.files.elements import Row
from services.files.schedules.delimited import DELIMITERS, delimiter_of, read_delimited
from services.files.schedules.notes import Notes
from services.files.schedules.sheets import Allowance, Sheet, too_many_members
from services.files.schedules.table_search import tables_in
from services.files.text import OLD_WORKBOOK, YAML, decode, looks_like_yaml
from services.foundations.errors import Unreadable
from services.foundations.settings import Settings

_ZIP = b"PK\x03\x04"
_OTHER_TEXT = re.compile(r"\s*(?:\{|<[?!A-Za-z]|ISO-10303|/\*|(?:(?://|#)[^\n]*+\s++)++[{\[]\s*[\x22{])")


def is_schedule(content: bytes) -> bool:
    """Tells a schedule from JSON or a model, even if the schedule cannot be read."""
    if content.startswith(_ZIP):
        try:
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return b"[Content_Types].xml" in content or b"xl/" in content[:4096]
        return "[Content_Types].xml" in names or "content.xml" in names or "Index/Document.iwa" in names
    if content.startswith(OLD_WORKBOOK) or _OTHER_TEXT.match(content[:100].decode("latin-1")):
        return content.startswith(OLD_WORKBOOK)
    try:
        text = decode(content)
    except Unreadable:
        text = content[:100_000].decode("latin-1")
    if _OTHER_TEXT.match(text):
        return False
    if looks_like_yaml(text):
        return bool(delimiter_of(text))
    first = text[:1000].lstrip().partition("\n")[0]
    if first.startswith("["):  # a JSON list, or a title
        return '"kind":' not in text[:100_000] and bool(delimiter_of(text))
    return bool(delimiter_of(text)) or any(delimiter in first for delimiter in DELIMITERS)


class Schedule(NamedTuple):
    rows: list[Row]
    notes: Json  # the fields to add to the job's request; see `services.job_types.schedule_notes`


def read_schedule(content: bytes, settings: Settings, *, partial: bool = False) -> list[Row]:
    """Gives the rows alone. A job needs `read_with_notes`, so that nothing is left out in silence."""
    return read_with_notes(content, settings, partial=partial).rows


def read_with_notes(content: bytes, settings: Settings, *, partial: bool = False) -> Schedule:
    """If some cells cannot be read, the others are validated too, so that one answer has every fault.

    Rows that are `partial` get the rest of their fields from a model, so that answer does not ask for them.
    """
    notes, faults = Notes(), list[Fault]()
    tables = tables_in(_sheets(content, settings), Allowance(settings), notes, faults)
    if sum(len(table.members) for table in tables) > settings.max_members:
        raise too_many_members(settings)
    lacks_fields = partial or bool(faults)  # a heading that is refused leaves its field out of every row
    rows = [row for table in tables for row in table.rows(is_joined=partial)]
    if faults:
        blamed = {fault.path for fault in faults}
        others = [fault for fault in _faults_of(rows) if fault.path not in blamed]
        faults += [fault for fault in others if not (lacks_fields and _asks_for_a_field(fault))]
        raise InvalidInput(faults[:MOST_FAULTS])
    if not rows:
        raise InvalidInput([Fault("", Message("schedule.no_members", "must have at least one member"))])
    return Schedule(rows, notes.for_request())


def _asks_for_a_field(fault: Fault) -> bool:
    """Such a fault has the code `required`, or one like `required_when`, perhaps after the name of its kind."""
    return verbatim(fault.message).code.rpartition(".")[2].startswith("required")


def members_of(rows: Sequence[Row]) -> list[Json]:
    if faults := _faults_of(rows):
        raise InvalidInput(faults)
    return [row.fields for row in rows]


def _faults_of(rows: Sequence[Row]) -> list[Fault]:
    found = member_faults([row.fields for row in rows])
    return [Fault(rows[index].locate(path), message) for index, (path, message) in found]


def _sheets(content: bytes, settings: Settings) -> list[Sheet]:
    if content.startswith(OLD_WORKBOOK):
        raise Unreadable(
            Message(
                "schedule.old_workbook",
                "The workbook is in the old XLS format or has a password. Save it as XLSX without one.",
            )
        )
    if content.startswith(_ZIP):
        from services.files.schedules.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(content, settings)
    text = decode(content)
    if looks_like_yaml(text) and not delimiter_of(text):
        raise Unreadable(YAML)
    return [read_delimited(text, settings)]
