"""What every export says, as plain rows."""

import re
from collections.abc import Iterator

from rules.design.inverse import ANSWERS
from rules.engine.json_types import Json
from rules.engine.paths import value_at
from rules.registry import CAVEAT
from services.outputs.candidates import axis_text, candidates_of
from services.outputs.findings import added_warnings, deciding, main_warnings, not_checked, range_warnings
from services.outputs.formats import place_text
from services.outputs.reports.subject import Subject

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
COLUMNS = {record: (*columns, *LATER_COLUMNS[record]) for record, columns in FIRST_COLUMNS.items()}
_BUILDING_FIGURES = ("total_weight_kn", "first_period_s", "period_over_height_s_per_m", "yield_base_shear_ratio")
_GROUND_FIGURES = (
    "name",
    "pga_m_per_s2",
    "computed_pgv_cm_per_s",
    "declared_pgv_cm_per_s",
    "duration_s",
    "spectral_acceleration_m_per_s2",
)
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    """XML cannot hold most control characters."""
    return _UNWRITABLE.sub("\ufffd", text)


def summary(subject: Subject) -> Json:
    """A job that was computed locally has no id and no receipt."""
    request, result, job, receipt = subject.request, subject.result, subject.job, subject.receipt or {}
    counts = result["summary"]
    facts = {
        "verdict": result["verdict"],
        "waived": counts["waived"],
        "members": counts["members"],
        **{f"members_{verdict}": counts[verdict] for verdict in ("pass", "fail", "incomplete")},
        **(dict(_sizing(request, result)) if "candidates" in result else {}),
        "type": subject.type,
        **{name: result.get(name) for name in ("reason", *(answer.name for answer in ANSWERS))},
        "project": job.project if job else request.get("project"),
        "title": request.get("title"),
        "job": job.id if job else "not stored",
        "finished_at": job and job.finished_at,
        "receipt_sequence": receipt.get("sequence"),
        "receipt_hash": receipt.get("hash"),
        "result_sha256": job and job.result_sha256,
        "engine_version": result["engine_version"],
        "packs": ", ".join(f"{pack['name']} {pack['version']}" for pack in result["packs"]) or None,
        "caveat": CAVEAT,
        **_warning_counts(result, *_members(result)),
        **(dict(_analysis(result)) if "runs" in result else {}),
        **{f"not_checked.{kind}": "; ".join(texts) for kind, texts in not_checked(result, result["members"]).items()},
    }
    return {name: value for name, value in facts.items() if value is not None}


def _warning_counts(*judged: Json) -> Json:
    return {
        "warnings": sum(len(main_warnings(each)) for each in judged),
        "outside_tested_range": sum(len(range_warnings(each)) for each in judged),
    }


def _analysis(result: Json) -> Iterator[tuple[str, object]]:
    yield from ((name, result.get(name)) for name in _BUILDING_FIGURES)
    for index, run in enumerate(result["runs"]):
        yield from ((f"run_{index}.{name}", run["ground"].get(name)) for name in _GROUND_FIGURES)


def _sizing(request: Json, result: Json) -> Iterator[tuple[str, object]]:
    """A candidate has the number of its row among the members."""
    yield from ((name, result[name]) for name in ("minimize", "max_ratio", "candidates", "invalid", "passing"))
    yield from ((f"vary.{path}", axis_text(values)) for path, values in request["vary"].items())
    for number, candidate in enumerate(candidates_of(result), 1):
        yield f"member_{number}.objective", candidate["objective"]
        yield from ((f"member_{number}.{path}", value_at(candidate["member"], path)) for path in request["vary"])
        yield f"member_{number}.blocked_by", ", ".join(candidate["blocked_by"]) or None
        yield f"member_{number}.outside_tested_range", ", ".join(candidate.get("outside_tested_range", ())) or None
    yield from ((f"blocking.{rule}", count) for rule, count in result["blocking"].items())


def rows(result: Json, record: str) -> Iterator[Json]:
    """Of one of the tables in `COLUMNS`. The building's checks and warnings come before the members'."""
    members = [
        ({name: member.get(name) for name in _OWNER} | {"member": number}, member)
        for number, member in enumerate(_members(result), 1)
    ]
    owners: list[tuple[Json, Json]] = [({"kind": "building" if "checks" in result else None}, result), *members]
    if record == "member":
        for owner, member in members:
            yield member | owner | {"reason": reason_of(member)} | _warning_counts(member)
    elif record == "check":
        for owner, judged in owners:
            yield from (owner | check | {"place": place_text(check) or None} for check in judged.get("checks", ()))
    else:
        for warnings_of in (main_warnings, range_warnings):
            yield from (owner | _warning(each) for owner, judged in owners for each in warnings_of(judged))


def _members(result: Json) -> list[Json]:
    """A sizing's members also get the warnings that they have as candidates."""
    members: list[Json] = result["members"]
    if "candidates" not in result:
        return members
    pairs = zip(members, candidates_of(result), strict=True)
    return [member | {"warnings": [*member["warnings"], *added_warnings(each, member)]} for member, each in pairs]


def _warning(warning: Json) -> Json:
    row = {"warning": warning["id"], "message": warning["message"], "field": warning.get("field")}
    low, high = warning.get("range") or (None, None)
    return row | {"field_value": warning.get("value"), "tested_low": low, "tested_high": high}


def reason_of(member: Json) -> str | None:
    """Why a member does not pass."""
    reasons = [f"{check['rule']} fails" for check in deciding(member, "fail")]
    for check in deciding(member, "not_checked"):
        is_sentence = check["reason"].endswith(".")  # or else a phrase, such as "needs …"
        reasons.append(f"{check['rule']}{': ' if is_sentence else ' '}{check['reason']}")
    return "; ".join(reasons) or None
