"""A job's results as a file for another program."""

import re
from collections.abc import Container

from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import MemberResult, Result
from rules.engine.verdicts import with_checks, worst
from services.files.uploads import MODEL
from services.foundations.errors import Conflict
from services.foundations.settings import MB, Settings
from services.outputs.findings import deciding
from services.outputs.reports.subject import Subject


def export(subject: Subject[Result], format: str, settings: Settings) -> bytes:
    # Each writer's libraries are imported only when it is asked for.
    from services.outputs.exports.tables import summary

    if format == "csv":
        from services.outputs.exports.csv_file import write_csv

        return write_csv(subject)
    if format == "xlsx":
        from services.outputs.exports.workbook import write_workbook

        return write_workbook(subject)
    if format == "junit":
        from services.outputs.exports.junit import write_junit

        return write_junit(subject)

    if (model := _ifc_model(subject)) is None:
        raise Conflict(
            Message("export_needs_ifc", "Only a job that was made from an IFC model can be exported as IFC or BCF.")
        )

    from services.files.isolation import isolated

    members, max_bytes = _with_checks_of_the_job(subject), settings.max_model_mb * MB
    return isolated(_write_model, format, model, members, summary(subject), max_bytes, settings=settings)


def offered(result: Result, files: Container[str]) -> list[str]:
    """List the formats to link to, without fetching the model: only IFC has ids of 22 characters."""
    ids = (member.get("external_id", "") for member in result["members"])
    is_ifc = MODEL in files and all(re.fullmatch(r"[\w$]{22}", each) for each in ids)
    return ["csv", "xlsx", "ifc", "bcf"] if is_ifc else ["csv", "xlsx"]  # JUnit is for programs


def _with_checks_of_the_job(subject: Subject[Result]) -> list[MemberResult]:
    """A model has no place for the job's own verdict, so a check that no member shows is shown on all of them."""
    members, own, schedule = subject.result["members"], subject.presenter.own_findings(), subject.presenter.schedule()
    shown = {check["rule"] for member in members for check in deciding(member, "not_checked")}
    if common := [*(schedule["checks"] if schedule else ()), *deciding(own, "waived")]:
        members = [with_checks(member, common) for member in members]
    hidden = [check for check in (*deciding(own, "fail"), *deciding(own, "not_checked")) if check["rule"] not in shown]
    if not hidden:
        return members
    # A building that fails does not make its members fail, but their demands will change with its design.
    return [
        {**member, "verdict": worst([member["verdict"], "incomplete"]), "checks": [*member["checks"], *hidden]}
        for member in members
    ]


def _write_model(format: str, model: bytes, members: list[MemberResult], summary: Json, max_bytes: int) -> bytes:
    from services.outputs.exports.models import write_bcf, write_ifc

    return {"ifc": write_ifc, "bcf": write_bcf}[format](model, members, summary, max_bytes)


def _ifc_model(subject: Subject[Result]) -> bytes | None:
    from services.files.models import is_ifc

    try:
        model = subject.file(MODEL)
    except KeyError:
        return None
    return model if is_ifc(model) else None
