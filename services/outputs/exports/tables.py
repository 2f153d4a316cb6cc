"""What every export says, as plain rows."""

import re
from collections.abc import Iterator
from typing import Any

from rules.engine.result_types import Check, MemberResult, Notice, Result
from rules.registry import CAVEAT
from services.outputs.findings import (
    Examined,
    deciding,
    finding_of,
    is_sentence,
    main_warnings,
    not_checked,
    range_warnings,
)
from services.outputs.formats import place_text
from services.outputs.left_out import left_out_facts
from services.outputs.reports.subject import Subject
from services.outputs.run_names import NO_RUNS, RunNames

Row = dict[str, Any]  # by column
_OWNER = ("member", "mark", "kind", "external_id")
_NUMBERS = ("ratio", "demand", "capacity", "unit")
FIRST_COLUMNS = {
    "member": (*_OWNER, "verdict", "waived", "ratio", "governing", "reason"),
    "check": (*_OWNER, "rule", "version", "verdict", *_NUMBERS, "advisory", "place", "reason"),
    "warning": (*_OWNER, "warning", "message"),
}
# These came after release 0.1.0. They go last, so that no earlier column moves.
LATER_COLUMNS = {
    "member": ("warnings", "outside_tested_range"),
    "check": ("doubt",),
    "warning": ("field", "field_value", "tested_low", "tested_high"),
}
COLUMNS = {table: (*columns, *LATER_COLUMNS[table]) for table, columns in FIRST_COLUMNS.items()}
ELEMENT_COLUMNS = ("element", "mark", "storey", "verdict", "ratio", "governing", "case")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    """XML cannot hold most control characters."""
    return _UNWRITABLE.sub("\ufffd", text)


def summary(subject: Subject[Result]) -> Row:
    """A job that was computed locally has no id and no receipt."""
    request, result, job, receipt = subject.request, subject.result, subject.job, subject.receipt
    presenter, counts = subject.presenter, result["summary"]
    own, uncovered = presenter.facts(), not_checked(result, result["members"], presenter.has_building)
    facts = {
        "verdict": result["verdict"],
        "waived": counts["waived"],
        "members": counts["members"],
        **{f"members_{verdict}": counts.get(verdict) for verdict in ("pass", "fail", "incomplete")},
        **own.search,
        "type": subject.type,
        **own.answer,
        "project": job.project if job else request.get("project"),
        "title": request.get("title"),
        "job": job.id if job else "not stored",
        "finished_at": job and job.finished_at,
        "receipt_sequence": receipt["sequence"] if receipt else None,
        "receipt_hash": receipt["hash"] if receipt else None,
        "result_sha256": job and job.result_sha256,
        "engine_version": result["engine_version"],
        "packs": ", ".join(f"{pack['name']} {pack['version']}" for pack in result["packs"]) or None,
        "caveat": CAVEAT,
        **_warning_counts(presenter.own_findings(), *presenter.members),
        **own.figures,
        **{f"not_checked.{kind}": "; ".join(texts) for kind, texts in uncovered.items()},
        **left_out_facts(presenter.schedule()),
        "outdated_rules": ", ".join(job.outdated_rules if job else ()) or None,
    }
    return {name: value for name, value in facts.items() if value is not None}


def _warning_counts(*judged: Examined) -> dict[str, int]:
    return {
        "warnings": sum(len(main_warnings(each)) for each in judged),
        "outside_tested_range": sum(len(range_warnings(each)) for each in judged),
    }


def tables_of(subject: Subject[Result]) -> dict[str, tuple[str, ...]]:
    """Give the columns of each table that this job's export has."""
    tables = dict(COLUMNS)
    if subject.presenter.run_names().runs:
        tables["check"] += ("worst_run",)
    if subject.presenter.exported_elements() is not None:
        tables["element"] = ELEMENT_COLUMNS
    return tables


def rows(subject: Subject[Result], table: str) -> Iterator[Row]:
    """Give the rows of one of its tables. The job's own checks and warnings come before the members'."""
    presenter, runs = subject.presenter, subject.presenter.run_names()
    members = [
        ({name: member.get(name) for name in _OWNER} | {"member": number}, member)
        for number, member in enumerate(presenter.members, 1)
    ]
    whole: Row = {"kind": "building" if presenter.has_building else None}
    owners: list[tuple[Row, Examined]] = [(whole, presenter.own_findings()), *members]
    if schedule := presenter.schedule():
        owners.insert(0, ({"kind": "schedule"}, {"checks": schedule["checks"], "warnings": []}))
    if table == "member":
        for owner, member in members:
            yield {**member, **owner, "reason": reason_of(member, runs), **_warning_counts(member)}
    elif table == "element":
        yield from map(dict, presenter.exported_elements() or ())
    elif table == "check":
        for owner, judged in owners:
            yield from ({**owner, **check, **_worst_case(check, runs)} for check in judged["checks"])
    else:
        for warnings_of in (main_warnings, range_warnings):
            yield from (owner | _warning(each) for owner, judged in owners for each in warnings_of(judged))


def _worst_case(check: Check, runs: RunNames) -> Row:
    """Programs read `place`, so it keeps the indices of the run and the brace. The other cells are for people."""
    row = {"place": place_text(check, "run {}".format, str) or None}
    if "run" in check:
        row["worst_run"] = runs.title(check["run"])
    if finding := finding_of(check):
        row["doubt" if check["verdict"] == "waived" else "reason"] = runs.in_text(finding)
    return row


def _warning(warning: Notice) -> Row:
    row = {"warning": warning["id"], "message": warning["message"], "field": warning.get("field")}
    low, high = warning.get("range") or (None, None)
    return row | {"field_value": warning.get("value"), "tested_low": low, "tested_high": high}


def reason_of(member: MemberResult, runs: RunNames = NO_RUNS) -> str | None:
    """Say why a member does not pass."""
    reasons = [f"{check['rule']} fails" for check in deciding(member, "fail")]
    for check in deciding(member, "not_checked"):
        reasons.append(f"{check['rule']}{': ' if is_sentence(check) else ' '}{runs.in_text(check['reason'])}")
    return "; ".join(reasons) or None
