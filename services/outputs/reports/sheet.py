"""The calculation sheet of a job: one HTML file that needs nothing else."""

import math
from typing import NamedTuple

from markupsafe import Markup

from calc.typeset import NUMBERS
from rules.engine.messages import Message
from rules.engine.result_types import Result
from rules.members import member_faults
from rules.registry import CAVEAT, all_kinds, all_rules
from services.foundations.errors import NotFound
from services.outputs.reports.mathml import mathml
from services.outputs.reports.selection import MOST_OF_ONE_MARK, MOST_WORKED, Alike, distinct, governing
from services.outputs.reports.sketches import sketch
from services.outputs.reports.subject import Subject
from services.outputs.reports.working import Working
from services.outputs.templates import environment

POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"


class Worked(NamedTuple):
    group: Alike
    working: Working
    sketch: Markup | None


def render_sheet(subject: Subject[Result], language: str, mark: str | None = None) -> str:
    """With a `mark`, only those members are listed and worked. The verdict is still the whole job's."""
    presenter, results = subject.presenter, subject.result["members"]
    groups = distinct(presenter.checked_members(), results, mark)
    if mark is not None and not groups:
        raise NotFound(Message("no_such_mark", "The job has no member with that mark."))
    groups = [group for group in groups if "reason" not in group.result]  # no design data, so nothing to work
    chosen = governing(groups, MOST_WORKED if mark is None else MOST_OF_ONE_MARK)
    return (
        environment(language)
        .get_template("reports/sheet.html")
        .render(
            subject=subject,
            presenter=presenter,
            section=presenter.section(subject, language),
            mark=mark,
            listed=[(position, each) for position, each in enumerate(results) if mark in (None, each["mark"])],
            distinct=len(groups),
            worked=[_worked(group, language) for group in chosen],
            worked_at={position: group.positions[0] for group in chosen for position in group.positions},
            building=presenter.building_working(),
            rules=all_rules(),
            caveat=CAVEAT,
            policy=POLICY,
            mathml=mathml,
            figure=_figure,
        )
    )


def _worked(group: Alike, language: str) -> Worked:
    working = Working(all_kinds().get(group.result["kind"]), group.member, group.result)
    # What was valid when it was stored may not be so today.
    return Worked(group, working, None if member_faults([group.member]) else sketch(group.member, language))


def _figure(value: float | None) -> str:
    """Write a number in LaTeX."""
    return NUMBERS.number(math.nan if value is None else value).text
