"""What every export says, as plain rows."""

import re
from collections.abc import Iterator

from rules.design.inverse import ANSWERS
from rules.engine.paths import value_at
from rules.engine.results import Json
from rules.registry import CAVEAT
from services.candidates import axis_text, candidates_of
from services.formats import place_text
from services.reports.subject import Subject

_OWNER = ("member", "mark", "kind", "external_id")
_NUMBERS = ("ratio", "demand", "capacity", "unit")
COLUMNS = {
    "member": (*_OWNER, "verdict", "waived", "ratio", "governing", "reason"),
    "check": (*_OWNER, "rule", "version", "verdict", *_NUMBERS, "advisory", "place", "reason"),
    "warning": (*_OWNER, "warning", "message"),
}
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
    }
    return {name: value for name, value in facts.items() if value is not None}


def _sizing(request: Json, result: Json) -> Iterator[tuple[str, object]]:
    """A candidate has the number of its row among the members."""
    yield from ((name, result[name]) for name in ("minimize", "max_ratio", "candidates", "invalid", "passing"))
    yield from ((f"vary.{path}", axis_text(values)) for path, values in request["vary"].items())
    for number, candidate in enumerate(candidates_of(result), 1):
        yield f"member_{number}.objective", candidate["objective"]
        yield from ((f"member_{number}.{path}", value_at(candidate["member"], path)) for path in request["vary"])
        yield f"member_{number}.blocked_by", ", ".join(candidate["blocked_by"]) or None
    yield from ((f"blocking.{rule}", count) for rule, count in result["blocking"].items())


def rows(result: Json, record: str) -> Iterator[Json]:
    """Of one of the tables in `COLUMNS`. The building's checks and warnings come first."""
    if record != "member":
        yield from _parts({"kind": "building" if "checks" in result else None}, result, record)
    for number, member in enumerate(result["members"], 1):
        owner = {name: member.get(name) for name in _OWNER} | {"member": number}
        if record == "member":
            yield member | owner | {"reason": reason_of(member)}
        else:
            yield from _parts(owner, member, record)


def _parts(owner: Json, judged: Json, record: str) -> Iterator[Json]:
    if record == "check":
        return (owner | check | {"place": place_text(check) or None} for check in judged.get("checks", ()))
    return (owner | {"warning": each["id"], "message": each["message"]} for each in judged.get("warnings", ()))


def deciding(member: Json, verdict: str) -> list[Json]:
    return [check for check in member["checks"] if check["verdict"] == verdict and not check.get("advisory")]


def reason_of(member: Json) -> str | None:
    """Why a member does not pass."""
    reasons = [f"{check['rule']} fails" for check in deciding(member, "fail")]
    reasons += [f"{check['rule']} {check['reason']}" for check in deciding(member, "not_checked")]
    return "; ".join(reasons) or None
