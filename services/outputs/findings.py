"""The reasons and warnings of a stored result, sorted for whatever shows them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rules.engine.json_types import Json
from rules.engine.units import unit_of
from rules.registry import all_kinds
from services.outputs.formats import number_text

MOST_OF_ONE_RULE = 5
MOST_MARKS = 8
_MOST_URGENT_FIRST = ("not_checked", "waived", "fail")


class Untested(NamedTuple):
    """A row of the table of values outside the tested range."""

    field: str
    value: str
    range: str
    unit: str


class Reason(NamedTuple):
    """What a rule found. It is the same for all of `marks`, which is empty for the building."""

    rule: str
    verdict: str
    text: str
    marks: list[str]


def is_untested(warning: Json) -> bool:
    return bool(warning["id"].endswith(".outside_tested_range"))


def main_warnings(judged: Json) -> list[Json]:
    """The warnings of a member or a building, without those about the tested range."""
    return [warning for warning in judged.get("warnings", ()) if not is_untested(warning)]


def range_warnings(judged: Json) -> list[Json]:
    return [warning for warning in judged.get("warnings", ()) if is_untested(warning)]


def added_warnings(change: Json, member: Json) -> list[Json]:
    """The warnings of a hint or a candidate that are not already shown with `member`."""
    return [warning for warning in main_warnings(change) if warning not in member["warnings"]]


def untested(*warnings: Json) -> Untested:
    """One row for the warnings of one or more members about the same field."""
    first = warnings[0]
    values = [warning["value"] for warning in warnings if warning.get("value") is not None]
    ranges = {tuple(warning.get("range") or ()) for warning in warnings}
    # Release 0.1.0 stored the range only in the message. That also has the general form of a range that varies.
    stated = first["message"].partition("(")[2].removesuffix(").").replace(" to ", " – ", 1)
    tested = _span(ranges.pop()) if len(ranges) == 1 else ""
    return Untested(first["field"], _span(values) or "–", tested or stated, unit_of(first["field"]).label)


def untested_rows(judged: Json) -> list[Untested]:
    return [untested(warning) for warning in range_warnings(judged)]


def _span(values: Sequence[float]) -> str:
    return " – ".join(dict.fromkeys(number_text(end(values), 6) for end in (min, max))) if values else ""


def deciding(judged: Json, verdict: str) -> list[Json]:
    return [check for check in judged["checks"] if check["verdict"] == verdict and not check.get("advisory")]


def finding_of(check: Json) -> str | None:
    """What the rule itself found. The `reason` of a waived check is the waiver's."""
    return check.get("doubt" if check["verdict"] == "waived" else "reason")


def findings(building: Json, members: Iterable[Json], everything: bool = False) -> tuple[list[Reason], int]:
    """Each different finding once, and the number left out so that one rule cannot hide the others."""
    marks: dict[tuple[str, str, str], dict[str, None]] = {}
    for names, judged in (((), building), *(((member["mark"],), member) for member in members)):
        for check in judged.get("checks", ()):
            if check["verdict"] in _MOST_URGENT_FIRST and not check.get("advisory") and (text := finding_of(check)):
                marks.setdefault((check["rule"], check["verdict"], text), {}).update(dict.fromkeys(names))
    shown, counts = [], Counter[tuple[str, str]]()
    for (rule, verdict, text), marked in marks.items():
        counts[rule, verdict] += 1
        if everything or counts[rule, verdict] <= MOST_OF_ONE_RULE:
            shown.append(Reason(rule, verdict, text, list(marked)))
    return sorted(shown, key=lambda finding: _MOST_URGENT_FIRST.index(finding.verdict)), len(marks) - len(shown)


def marks_text(marks: Sequence[str]) -> str:
    listed = ", ".join(marks[:MOST_MARKS])
    return f"{listed}, … ({len(marks):,})" if len(marks) > MOST_MARKS else listed


def not_checked(result: Json, members: Iterable[Json]) -> dict[str, Sequence[str]]:
    """By kind, for the job as a whole and for these of its members. A result of 0.1.0 gets today's lists."""
    kinds = dict.fromkeys(member["kind"] for member in members)
    if "not_checked" in result:
        others = {member["kind"] for member in result["members"]} - kinds.keys()
        return {kind: texts for kind, texts in result["not_checked"].items() if kind not in others}
    names = ["building", *kinds] if "checks" in result else kinds
    return {name: all_kinds()[name].not_checked for name in names if name in all_kinds()}
