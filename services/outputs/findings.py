"""The reasons and warnings of a stored result, sorted for whatever shows them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypedDict

from rules import schedule_doubts
from rules.engine.result_types import Check, MemberResult, Notice, Proposal, Result
from rules.engine.units import unit_of
from rules.registry import all_kinds, in_use
from services.outputs import uncoded
from services.outputs.formats import number_text

MOST_OF_ONE_RULE = 5
MOST_MARKS = 8
_PHRASES = ("needs", "rests_on_waived", "no_capacity", "unbounded_demand")  # the codes of reasons that are no sentences
_MOST_URGENT_FIRST = ("not_checked", "waived", "fail")


class Examined(TypedDict):
    """A member has these, and so has a job as a whole."""

    checks: list[Check]
    warnings: list[Notice]


class Untested(NamedTuple):
    """This is a row of the table of values outside the tested range."""

    field: str
    value: str
    range: str
    unit: str


class Reason(NamedTuple):
    """A rule found the same for all of `marks`, which is empty for the building or the schedule."""

    rule: str
    verdict: str
    text: str
    marks: list[str]
    check: Check  # the first that gave the text

    @property
    def is_of_schedule(self) -> bool:
        return is_of_schedule(self.check)


def is_of_schedule(check: Check) -> bool:
    return any(check["rule"] == rule.id for rule in in_use(schedule_doubts.KIND).rules)


def is_untested(warning: Notice) -> bool:
    return warning["id"].endswith(".outside_tested_range")


def main_warnings(judged: Examined | Proposal) -> list[Notice]:
    """List the warnings of a member or a building, without those about the tested range."""
    return [warning for warning in judged.get("warnings", ()) if not is_untested(warning)]


def range_warnings(judged: Examined) -> list[Notice]:
    return [warning for warning in judged.get("warnings", ()) if is_untested(warning)]


def added_warnings(change: Proposal, member: MemberResult) -> list[Notice]:
    """List the warnings of a hint or a candidate that are not already shown with `member`."""
    return [warning for warning in main_warnings(change) if warning not in member["warnings"]]


def untested(*warnings: Notice) -> Untested:
    """Make one row from the warnings of one or more members about the same field."""
    first = warnings[0]
    values = [value for warning in warnings if (value := warning.get("value")) is not None]
    ranges = {tuple(warning.get("range") or ()) for warning in warnings}
    stated = uncoded.range_in(first["message"])
    tested = _span(ranges.pop()) if len(ranges) == 1 else ""
    return Untested(first["field"], _span(values) or "–", tested or stated, unit_of(first["field"]).label)


def untested_rows(judged: Examined) -> list[Untested]:
    return [untested(warning) for warning in range_warnings(judged)]


def _span(values: Sequence[Any]) -> str:
    return " – ".join(dict.fromkeys(number_text(end(values), 6) for end in (min, max))) if values else ""


def deciding(judged: Examined, verdict: str) -> list[Check]:
    return [check for check in judged["checks"] if check["verdict"] == verdict and not check.get("advisory")]


def finding_of(check: Check) -> str | None:
    """Give what the rule itself found. The `reason` of a waived check is the waiver's."""
    return check.get("doubt") if check["verdict"] == "waived" else check.get("reason")


def is_sentence(check: Check) -> bool:
    """What a rule found is either in whole sentences, or a phrase that follows the rule's name."""
    if check.get("code", "verbatim") == "verbatim":  # as from release 0.1.0 or a rule pack
        return uncoded.ends_as_sentence(finding_of(check) or "")
    return check["code"] not in _PHRASES


def findings(own: Examined, members: Iterable[MemberResult], everything: bool = False) -> tuple[list[Reason], int]:
    """List each different finding once, and count those left out so that one rule cannot hide the others."""
    marks: dict[tuple[str, str, str], dict[str, None]] = {}
    first: dict[tuple[str, str, str], Check] = {}
    owners: list[tuple[tuple[str, ...], Examined]] = [((), own), *(((member["mark"],), member) for member in members)]
    of_job = {(check["rule"], check["verdict"]) for check in own.get("checks", ())}
    for names, judged in owners:
        for check in judged.get("checks", ()):
            if names and (check["rule"], check["verdict"]) in of_job:  # a member's share of what the job's check says
                continue
            if check["verdict"] in _MOST_URGENT_FIRST and not check.get("advisory") and (text := finding_of(check)):
                key = check["rule"], check["verdict"], text
                marks.setdefault(key, {}).update(dict.fromkeys(names))
                first.setdefault(key, check)
    shown, counts = [], Counter[tuple[str, str]]()
    for (rule, verdict, text), marked in marks.items():
        counts[rule, verdict] += 1
        if everything or counts[rule, verdict] <= MOST_OF_ONE_RULE:
            shown.append(Reason(rule, verdict, text, list(marked), first[rule, verdict, text]))
    return sorted(shown, key=lambda finding: _MOST_URGENT_FIRST.index(finding.verdict)), len(marks) - len(shown)


def marks_text(marks: Sequence[str]) -> str:
    listed = ", ".join(marks[:MOST_MARKS])
    return f"{listed}, … ({len(marks):,})" if len(marks) > MOST_MARKS else listed


def not_checked(result: Result, members: Iterable[MemberResult], has_building: bool) -> dict[str, Sequence[str]]:
    """List by kind what no rule covers, for the job and these members. A result of 0.1.0 gets today's lists."""
    kinds = dict.fromkeys(member["kind"] for member in members)
    if "not_checked" in result:
        others = {member["kind"] for member in result["members"]} - kinds.keys()
        return {kind: texts for kind, texts in result["not_checked"].items() if kind not in others}
    names = ["building", *kinds] if has_building else kinds
    return {name: all_kinds()[name].not_checked for name in names if name in all_kinds()}
