"""Compares two finished jobs. Each type says what its conditions are."""

from api_spec.comparisons import ComparedJob, Comparison
from rules.comparison.differences import JOB, Revision, differences
from rules.comparison.pairing import Member
from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from rules.engine.result_types import Check, MemberResult, Result
from rules.engine.verdicts import severity, with_checks
from rules.waivers import waivers_in
from services.job_types.base import JobType, job_type_named
from services.job_types.basis import own_checks
from services.job_types.conditions import Finished
from services.job_types.indexing import withholds_a_pass

NO_EARLIER_JOB = Message("comparison.no_earlier_job", "The project has no such job to compare with.")


def can_compare(earlier: JobType, later: JobType) -> bool:
    """Jobs of two types compare only if the members of both are those of the project."""
    alike = earlier is later or (earlier.enters_register and later.enters_register)
    return alike and None not in (earlier.conditions, later.conditions)


def refuse_unlike(earlier: JobType, later: JobType) -> None:
    if not can_compare(earlier, later):
        refusal = Message(
            "comparison.unlike_types",
            "is a job of type {earlier}, which cannot be compared with one of type {later}",
            earlier=earlier.name,
            later=later.name,
        )
        raise InvalidInput([Fault("with", refusal)])


def compare(earlier: Finished, later: Finished) -> Comparison:
    refuse_unlike(job_type_named(earlier.type), job_type_named(later.type))
    found = differences(_revision(earlier), _revision(later), same_type=earlier.type == later.type)
    return {"earlier": _described(earlier), "later": _described(later), **found}


def _described(job: Finished) -> ComparedJob:
    title, labels = job.request.get("title"), job.request.get("labels", {})
    return {"id": job.id, "type": job.type, "title": title, "labels": labels, "verdict": job.result["verdict"]}


def _revision(job: Finished) -> Revision:
    conditions_of = job_type_named(job.type).conditions
    assert conditions_of is not None
    conditions, request = conditions_of(job), job.request
    result: Result = job.result
    inputs = [request["member"]] if "member" in request else request.get("members", [])
    checks = list(own_checks(result))
    return Revision(
        [Member(position, *both) for position, both in enumerate(zip(inputs, result["members"], strict=True))],
        _as_member(conditions.mark or JOB, checks, result),
        conditions.values,
        waivers_in(request),
        any(map(withholds_a_pass, checks)),
        result.get("rule_versions", {}),  # release 0.1.0 did not list them
    )


def _as_member(mark: str, checks: list[Check], result: Result) -> MemberResult:
    """A verdict of the job that no member has is the job's own, even if no check explains it."""
    explained = any(member["verdict"] == result["verdict"] for member in result["members"])
    deciding = [check for check in checks if not check.get("advisory") and check["verdict"] != "not_applicable"]
    with_ratio = [check for check in deciding if check["verdict"] in ("pass", "fail") and check["ratio"] is not None]
    governing = max(with_ratio, key=severity, default=None)
    whole: MemberResult = {
        "kind": "job", "mark": mark, "verdict": "pass" if explained else result["verdict"], "waived": 0,
        "governing": governing["rule"] if governing else None, "ratio": governing["ratio"] if governing else None,
        "quantities": {}, "defaults": {}, "warnings": [], "checks": [],
    }  # fmt: skip
    return {**with_checks(whole, deciding), "checks": checks}
