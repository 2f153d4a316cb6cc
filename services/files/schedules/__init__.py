"""Schedules: CSV, TSV and XLSX with one member in each row."""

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
from services.files.schedules.sheets import Sheet
from services.files.schedules.tables import rows_in
from services.files.text import decode
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import Settings

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_TEXT = re.compile(r"\s*(?:\{|<[?!A-Za-z]|ISO-10303|/\*)")


def is_schedule(content: bytes) -> bool:
    """Tells a schedule from JSON or a model, even if the schedule cannot be read."""
    if content.startswith(_ZIP):
        try:
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return b"[Content_Types].xml" in content or b"xl/" in content[:4096]
        return "[Content_Types].xml" in names or "content.xml" in names
    if content.startswith(_OLD_OFFICE) or _OTHER_TEXT.match(content[:100].decode("latin-1")):
        return content.startswith(_OLD_OFFICE)
    try:
        text = decode(content)
    except Unreadable:
        text = content[:100_000].decode("latin-1")
    if _OTHER_TEXT.match(text):
        return False
    first = text[:1000].lstrip().partition("\n")[0]
    if first.startswith("["):  # a JSON list, or a title
        return '"kind":' not in text[:100_000] and bool(delimiter_of(text))
    return bool(delimiter_of(text)) or any(delimiter in first for delimiter in DELIMITERS)


def read_schedule(content: bytes, settings: Settings, *, partial: bool = False) -> list[Row]:
    """If some cells cannot be read, the others are validated too, so that one answer has every fault.

    Rows that are `partial` get the rest of their fields from a model, so that answer does not ask for them.
    """
    rows: list[Row] = []
    faults: list[Fault] = []
    for sheet in _sheets(content, settings):
        for row in rows_in(sheet, faults):
            rows.append(row)
            if len(rows) > settings.max_members:
                raise TooLarge(
                    Message(
                        "schedule.too_many_members",
                        "The schedule has more members than {limit}.",
                        limit=settings.describe("max_members"),
                    )
                )
    if faults:
        blamed = {fault.path for fault in faults}
        others = [fault for fault in _faults_of(rows) if fault.path not in blamed]
        faults += [fault for fault in others if not (partial and _asks_for_a_field(fault))]
        raise InvalidInput(faults[:MOST_FAULTS])
    if not rows:
        raise InvalidInput([Fault("", Message("schedule.no_members", "must have at least one member"))])
    return rows


class Schedule(NamedTuple):
    rows: list[Row]
    notes: Json  # the fields to add to the job's request; see `services.job_types.schedule_notes`


def read_with_notes(content: bytes, settings: Settings, *, partial: bool = False) -> Schedule:
    return Schedule(read_schedule(content, settings, partial=partial), {})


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
    if content.startswith(_OLD_OFFICE):
        raise Unreadable(
            Message(
                "schedule.old_workbook",
                "The workbook is in the old XLS format or has a password. Save it as XLSX without one.",
            )
        )
    if content.startswith(_ZIP):
        from services.files.schedules.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(content, settings)
    return [read_delimited(decode(content), settings)]
