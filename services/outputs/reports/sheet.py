"""The calculation sheet of a job: one HTML file that needs nothing else."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from calc.typeset import NUMBERS
from rules.engine.messages import Message
from rules.engine.result_types import Result
from rules.members import member_faults
from rules.registry import CAVEAT, all_kinds
from services.foundations.errors import NotFound
from services.foundations.language import translator
from services.outputs.reports.mathml import mathml
from services.outputs.reports.maths_font import with_font
from services.outputs.reports.selection import MOST_OF_ONE_MARK, MOST_WORKED, Alike, distinct, governing
from services.outputs.reports.sketches import sketch
from services.outputs.reports.subject import Subject
from services.outputs.reports.working import Working
from services.outputs.templates import environment

POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'"
)


class Worked(NamedTuple):
    group: Alike
    working: Working
    sketch: Markup | None


def render_sheet(subject: Subject[Result], language: str, mark: str | None = None, *, sealed: bool = False) -> str:
    """With a `mark`, only those members are listed and worked. The verdict is still the whole job's.

    A sheet that will be `sealed` says so, and names the place in the result of each verdict and ratio of its tables.
    """
    presenter, results = subject.presenter, subject.presenter.members
    groups = distinct(presenter.checked_members(), results, mark)
    if mark is not None and not groups:
        raise NotFound(Message("no_such_mark", "The job has no member with that mark."))
    groups = [group for group in groups if "reason" not in group.result]  # no design data, so nothing to work
    chosen = governing(groups, MOST_WORKED if mark is None else MOST_OF_ONE_MARK)
    return with_font(
        environment(language)
        .get_template("reports/sheet.html")
        .render(
            subject=subject,
            presenter=presenter,
            section=presenter.section(subject, language),
            runs=presenter.run_names(translator(language)),
            mark=mark,
            sealed=sealed,
            shows=partial(_shows, _pointers(subject, chosen) if sealed else {}),
            listed=[(position, each) for position, each in enumerate(results) if mark in (None, each["mark"])],
            distinct=len(groups),
            worked=[_worked(group, language) for group in chosen],
            worked_at={position: group.positions[0] for group in chosen for position in group.positions},
            building=presenter.building_working(),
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


def _pointers(subject: Subject[Result], worked: Sequence[Alike]) -> dict[int, str]:
    """Give the JSON pointer of each part of the result that the sheet's tables can show, by the part's identity."""
    members = subject.presenter.members
    pointers = {id(subject.result): ""} | {id(each): f"/members/{index}" for index, each in enumerate(members)}
    judged: list[tuple[str, Mapping[str, Any]]] = [
        ("", subject.result),
        ("/schedule", subject.presenter.schedule() or {}),
        *((pointers[id(group.result)], group.result) for group in worked),
    ]
    for pointer, each in judged:
        pointers |= {id(check): f"{pointer}/checks/{index}" for index, check in enumerate(each.get("checks", ()))}
    return pointers


def _shows(pointers: Mapping[int, str], part: object, field: str) -> Markup:
    """Write the attribute by which `kentei audit verify` finds a value in the result. It comes first in its tag."""
    return Markup(' data-shows="{}/{}"').format(pointers[id(part)], field) if id(part) in pointers else Markup()


def _figure(value: float | None) -> str:
    """Write a number in LaTeX."""
    return NUMBERS.number(math.nan if value is None else value).text
