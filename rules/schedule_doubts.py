"""Whether the members that were read from a schedule are all that it holds, with the values that it means."""

import sys

from rules.engine import DoubtRule, Finding, Kind, Listed
from rules.engine.messages import Message

stale_formulas = Listed(
    "stale_formulas", "n_f", "Number of formula cells in a field whose saved results may be out of date"
)
skipped_members = Listed("skipped_members", "n_s", "Members in a sheet that was left out")


class StaleFormula(DoubtRule):
    id = "schedule.stale_formula"
    version = 1
    title = "The saved results of formulas are up to date"
    source = "The workbook's calculation settings"
    doubts = (
        Finding(
            stale_formulas > 0,
            Message(
                "schedule.stale_formula",
                "{field} is the saved result of a formula, and may be out of date: the workbook needs "
                "recalculation, or is set to manual calculation (such cells in this field: {count}). Set it to "
                "automatic calculation, and save it again.",
            ),
            at=stale_formulas,
            count=stale_formulas,
        ),
    )


class SkippedMembers(DoubtRule):
    id = "schedule.skipped_members"
    version = 1
    title = "No sheet of members is left out"
    source = "The sheets of the workbook"
    doubts = (
        Finding(
            skipped_members > 0,
            Message(
                "schedule.skipped_members",
                "The sheet {field} was not read because of its name, but it contains members ({count}). Rename "
                "the sheet if they should be checked.",
            ),
            at=skipped_members,
            count=skipped_members,
        ),
    )


KIND = Kind(
    name="schedule",
    title="Reading of a schedule",
    source="The properties of the file",
    not_checked=(),
    example={},
    modules=(sys.modules[__name__],),
)
