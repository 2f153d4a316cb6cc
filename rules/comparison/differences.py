"""Sorts the members of two jobs into what fails anew, what is fixed, and what was changed or relaxed."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from rules.comparison.pairing import Member, Pair, pairs_of
from rules.comparison.result_types import (
    ChangedRatio,
    ComparedMember,
    Differences,
    Marked,
    Relaxation,
    Standing,
    relaxation,
)
from rules.comparison.values import Change, Values, changes, member_values, replaced_by_overrides, same
from rules.comparison.waivers import NewWaivers
from rules.engine.messages import Message
from rules.engine.result_types import Check, MemberResult
from rules.engine.verdicts import severity
from rules.waivers import Waiver

JOB = "(job)"  # stands for the mark of a job that has no building, or whose building has no mark
_NOT_MEASURED = Message("relaxed.not_measured", "The rule no longer has a demand from an analysis or a test.")
_RULE_GONE = Message("relaxed.rule_gone", "The rule is no longer checked. Its rule pack may have been removed.")


class Revision(NamedTuple):
    """One job, as a comparison sees it."""

    members: Sequence[Member]
    whole: MemberResult  # the checks on the building and the job, as if they were a member's
    values: Values  # the inputs that belong to no member
    waivers: Sequence[Waiver]
    withholds_a_pass: bool  # a rule on the job as a whole leaves its members' demands in doubt
    rules: Collection[str]  # every rule of each kind that the job has


def differences(earlier: Revision, later: Revision, *, same_type: bool) -> Differences:
    found: Differences = {
        "newly_failing": [], "fixed": [], "added": [], "removed": [], "changed": [], "relaxed": [], "unchanged": 0,
    }  # fmt: skip
    waivers = NewWaivers(earlier.waivers, later.waivers)
    old, new = earlier.whole, later.whole
    _record_changes(found, old, new, list(changes(earlier.values, later.values)))
    found["relaxed"] += waivers.of_checks(_marked(new), old["checks"], new["checks"])
    found["relaxed"] += _no_longer_checked(old["checks"], new, later.rules)
    job_is_relaxed = bool(found["relaxed"])
    # The job has many unrelated rules, so one that already failed must not hide another.
    if _not_passing(new).items() - _not_passing(old).items() or new["verdict"] not in ("pass", old["verdict"]):
        found["newly_failing"].append(_entry(old, new))
    elif same_type and new["verdict"] == "pass" != old["verdict"]:
        _record_fixed(found, old, new, relaxed=job_is_relaxed)

    for pair in pairs_of(earlier.members, later.members):
        before, after = pair.before, pair.after
        if after is None:
            found["removed"].append(_entry(before and before.result, None))
            continue
        known = len(found["relaxed"])
        if before is None:
            found["added"].append(_entry(None, after.result))
            if pair.replaces:
                found["relaxed"] += _relaxations(after.result, _member_changes(pair.replaces, after))
        elif _is_identical(before, after) or not _record_changes(
            found, before.result, after.result, _member_changes(before, after)
        ):
            found["unchanged"] += 1
        old_checks = before.result["checks"] if before else []
        if after.result["waived"]:
            found["relaxed"] += waivers.of_checks(_marked(after.result), old_checks, after.result["checks"])
        found["relaxed"] += _no_longer_measured(old_checks, after.result)
        if before and before.result["kind"] == after.result["kind"]:
            found["relaxed"] += _no_longer_checked(old_checks, after.result, later.rules)
        if _is_newly_failing(pair, after.result):
            found["newly_failing"].append(_entry(before and before.result, after.result))
        elif before and _is_fixed(pair, before.result, after.result) and not later.withholds_a_pass:
            _record_fixed(found, before.result, after.result, relaxed=job_is_relaxed or len(found["relaxed"]) > known)
    found["relaxed"] += waivers.without_effect(new["mark"])
    return found


def _is_identical(before: Member, after: Member) -> bool:
    old, new = before.result, after.result
    return before.input == after.input and old["checks"] == new["checks"] and old["defaults"] == new["defaults"]


def _is_newly_failing(pair: Pair, after: MemberResult) -> bool:
    if after["verdict"] == "pass" or pair.before is None:
        return after["verdict"] != "pass"
    return (pair.twins.before if pair.twins else {pair.before.result["verdict"]}) != {after["verdict"]}


def _is_fixed(pair: Pair, before: MemberResult, after: MemberResult) -> bool:
    return before["verdict"] != "pass" and (pair.twins.after if pair.twins else {after["verdict"]}) == {"pass"}


def _member_changes(before: Member, after: Member) -> list[Change]:
    old = member_values(before.input, before.result, after.input)
    new = member_values(after.input, after.result, before.input)
    replaced = replaced_by_overrides(after.input, new)
    return [each._replace(relaxes=None) if each.path in replaced else each for each in changes(old, new)]


def _record_changes(found: Differences, old: MemberResult, new: MemberResult, inputs: Sequence[Change]) -> bool:
    """Says whether anything changed."""
    ratios = list(_changed_ratios(old, new))
    if not (inputs or ratios) and old["verdict"] == new["verdict"]:
        return False
    found["changed"].append(
        {
            **_entry(old, new),
            "inputs": [{"path": each.path, "before": each.before, "after": each.after} for each in inputs],
            "ratios": ratios,
        }
    )
    found["relaxed"] += _relaxations(new, inputs)
    return True


def _record_fixed(found: Differences, old: MemberResult, new: MemberResult, *, relaxed: bool) -> None:
    failed = _not_passing(old)
    waived = [rule for rule in _standing(new)["waived"] if rule in failed]
    found["fixed"].append({**_entry(old, new), "waived": waived, "relaxed": relaxed})


def _relaxations(member: MemberResult, inputs: Iterable[Change]) -> Iterator[Relaxation]:
    for path, before, after, why in inputs:
        if why:
            yield relaxation(_marked(member), path, before, after, why)


def _no_longer_measured(old_checks: Iterable[Check], new: MemberResult) -> Iterator[Relaxation]:
    """So it is when a plain check follows an analysis, or a member is taken out of the model."""
    if measured := [check for check in old_checks if check.get("observed") and not check.get("advisory")]:
        if any(check.get("observed") for check in new["checks"]):
            return
        demands = {check["rule"]: check["demand"] for check in new["checks"]}
        for check in measured:
            entry = relaxation(_marked(new), "demand", check["demand"], demands.get(check["rule"]), _NOT_MEASURED)
            yield {**entry, "rule": check["rule"]}


def _no_longer_checked(old_checks: Iterable[Check], new: MemberResult, rules: Collection[str]) -> Iterator[Relaxation]:
    """Without this, a member would seem to be fixed when the rule that it failed is uninstalled."""
    for check in old_checks:
        if (rule := check["rule"]) in rules or check["verdict"] == "not_applicable" or check.get("advisory"):
            continue
        has_its_kind = any(each.partition(".")[0] == rule.partition(".")[0] for each in rules)
        if has_its_kind and rule not in _by_rule(new):
            yield {**relaxation(_marked(new), "rules", check["verdict"], None, _RULE_GONE), "rule": rule}


def _changed_ratios(old: MemberResult, new: MemberResult) -> Iterator[ChangedRatio]:
    before, after = _by_rule(old), _by_rule(new)
    for rule in after | before:
        was, now = before.get(rule), after.get(rule)
        ratios = was["ratio"] if was else None, now["ratio"] if now else None
        verdicts = was["verdict"] if was else None, now["verdict"] if now else None
        if set(verdicts) <= {None, "not_applicable"} or (verdicts[0] == verdicts[1] and same(*ratios)):
            continue
        yield {
            "rule": rule, "before": ratios[0], "after": ratios[1],
            "verdict_before": verdicts[0], "verdict_after": verdicts[1],
        }  # fmt: skip


def _by_rule(judged: MemberResult) -> dict[str, Check]:
    found: dict[str, Check] = {}
    for check in judged["checks"]:
        rule = check["rule"]
        found[rule] = max(found[rule], check, key=severity) if rule in found else check
    return found


def _not_passing(judged: MemberResult) -> dict[str, str]:
    return {
        check["rule"]: check["verdict"]
        for check in judged["checks"]
        if check["verdict"] in ("fail", "not_checked") and not check.get("advisory")
    }


def _marked(member: MemberResult) -> Marked:
    if "external_id" in member:
        return {"mark": member["mark"], "external_id": member["external_id"]}
    return {"mark": member["mark"]}


def _standing(judged: MemberResult) -> Standing:
    return {
        "verdict": judged["verdict"],
        "ratio": judged["ratio"],
        "governing": judged["governing"],
        "not_passing": list(_not_passing(judged)),
        "waived": [check["rule"] for check in judged["checks"] if check["verdict"] == "waived"],
    }


def _entry(old: MemberResult | None, new: MemberResult | None) -> ComparedMember:
    member = new or old
    assert member is not None
    return {
        **_marked(member),
        "kind": member["kind"],
        "before": _standing(old) if old else None,
        "after": _standing(new) if new else None,
    }
