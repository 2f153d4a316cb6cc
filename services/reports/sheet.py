"""The calculation sheet of a job: one HTML file that needs nothing else."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import orjson
from markupsafe import Markup

from calc.typeset import NUMBERS
from rules import building
from rules.engine.results import Json
from rules.members import member_faults
from rules.registry import CAVEAT, all_kinds, all_rules
from services.candidates import checked_members
from services.errors import NotFound
from services.records.summary import Record
from services.reports.mathml import mathml
from services.reports.selection import MOST_OF_ONE_MARK, MOST_WORKED, Alike, distinct, governing
from services.reports.sketches import sketch
from services.reports.working import Working
from services.templates import environment

if TYPE_CHECKING:
    from services.context import Caller, Service
    from services.store.jobs import Job

POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"


@dataclass(frozen=True)
class Subject:
    """What a sheet is about. A job that was computed locally has no `job`, receipt or reviews."""

    type: str
    request: Json
    result: Json
    file: Callable[[str], bytes]
    record: Callable[[str], Record]
    job: "Job | None" = None
    receipt: Json | None = None
    reviews: Sequence[Json] = ()

    @property
    def section(self) -> str:
        """The name of its own section: the type's, but a sizing has two forms."""
        return "inverse_design" if "feasible" in self.result else self.type


def subject_of(service: "Service", caller: "Caller", job: "Job") -> Subject:
    # A local sheet needs none of the store, which is slow to import.
    from services.access.reviews import reviews_of
    from services.jobs import read
    from services.jobs.types.model_check import with_members
    from services.records.store import get_record
    from services.store import files

    digests = cache(lambda: read.files_of(service, job))

    def file(name: str) -> bytes:
        return files.read(service.database, digests()[name])

    return Subject(
        job.type,
        result=orjson.loads(read.result_of(service, job)),
        request=with_members(orjson.loads(read.input_of(service, job)), file),
        file=file,
        record=lambda record_id: get_record(service, caller, record_id),
        job=job,
        receipt={"project": job.project, "sequence": job.receipt_sequence, "hash": job.receipt_hash},
        reviews=reviews_of(service, job),
    )


class Worked(NamedTuple):
    group: Alike
    working: Working
    sketch: Markup | None


def render_sheet(subject: Subject, language: str, mark: str | None = None) -> str:
    """With a `mark`, only those members are listed and worked. The verdict is still the whole job's."""
    from services.reports.sections import SECTIONS  # which imports this module

    request, results = subject.request, subject.result["members"]
    groups = distinct(checked_members(request, subject.result), results, mark)
    if mark is not None and not groups:
        raise NotFound("The job has no member with that mark.")
    groups = [group for group in groups if "reason" not in group.result]  # no design data, so nothing to work
    chosen = governing(groups, MOST_WORKED if mark is None else MOST_OF_ONE_MARK)
    whole = _building(subject)
    names = dict.fromkeys([building.KIND.name] * bool(whole) + [group.result["kind"] for group in groups])
    return (
        environment(language)
        .get_template("reports/sheet.html")
        .render(
            subject=subject,
            section=SECTIONS[subject.section](subject, language) if subject.section in SECTIONS else None,
            mark=mark,
            listed=[(position, each) for position, each in enumerate(results) if mark in (None, each["mark"])],
            distinct=len(groups),
            worked=[_worked(group, language) for group in chosen],
            worked_at={position: group.positions[0] for group in chosen for position in group.positions},
            building=whole,
            kinds=[all_kinds()[name] for name in names if name in all_kinds()],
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


def _building(subject: Subject) -> Working | None:
    if "checks" not in subject.result:
        return None
    defaults = {name: value for name, value in subject.result["defaults"].items() if name.startswith("limits.")}
    stored = {"checks": subject.result["checks"], "defaults": defaults, "quantities": {}}
    return Working(all_kinds()[building.KIND.name], {"limits": subject.request.get("limits", {})}, stored)


def _figure(value: float | None) -> str:
    """LaTeX."""
    return NUMBERS.number(math.nan if value is None else value).text
