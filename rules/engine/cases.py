"""Checks one subject on everything that it went through. Each rule takes its own worst case."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rules.engine.batch import Batch
from rules.engine.json_types import Json
from rules.engine.kind import Kind
from rules.engine.listed import Listings
from rules.engine.messages import Message
from rules.engine.observed import Observed
from rules.engine.result_types import Check, Judged, Notice, Place
from rules.engine.results import explain, member_results
from rules.engine.rule import Role, Rule
from rules.engine.verdicts import Verdict, assess, measured_for, severity, with_checks, worst


class Case(NamedTuple):
    place: Place  # such as the run and the storey
    observed: Mapping[str, float]  # by the name of an Observed; all cases have the same names
    breakdown: Message | None = None  # why the run's values mean nothing


class Governing(NamedTuple):
    """What decides one case, or several."""

    ratio: float  # the largest that is not waived; it is infinite after a breakdown, and 0 if no rule has one
    rule: str | None
    incomplete: bool

    @classmethod
    def of(cls, several: Sequence["Governing"]) -> "Governing":
        ratio, rule, _ = max(several, key=lambda each: each.ratio)
        return cls(ratio, rule, any(each.incomplete for each in several))


def governing_of(
    kind: Kind, subject: Json, cases: Sequence[Case], waivers: Mapping[str, Sequence[str | None]]
) -> list[Governing]:
    """It gives one for each case, and is much quicker than `check_cases`, since no result is written."""
    waived = {rule: reason is not None for rule, (reason,) in waivers.items()}
    found = assess(kind, batch_with(kind, subject, cases), waived)
    return [
        Governing(max(ratio, 0.0), kind.rules[rule].id if rule >= 0 else None, verdict == Verdict.INCOMPLETE)
        for ratio, rule, verdict in zip(found.ratio.tolist(), found.governing.tolist(), found.verdict, strict=True)
    ]


def batch_with(kind: Kind, subject: Json, cases: Sequence[Case], listed: Listings | None = None) -> Batch:
    observed = {
        f"observed.{name}": np.array([math.nan if case.breakdown else case.observed[name] for case in cases], float)
        for name in cases[0].observed
    }
    entries = {term.path: values for term, values in (listed or {}).items() if values}
    alone = kind.batch_of(subject)
    return Batch({**alone.columns, **observed, **entries}, (len(cases),), alone.left_out)


def check_cases(
    kind: Kind,
    subject: Json,
    cases: Sequence[Case],
    waivers: Mapping[str, Sequence[str | None]],
    listed: Listings | None = None,
) -> Judged:
    """The result is like a member's. Its quantities are those of the governing rule's case."""
    batch = batch_with(kind, subject, cases, listed)
    results = member_results(kind, batch, {rule: [*reasons] * len(cases) for rule, reasons in waivers.items()})
    checks = []
    for rule, row, check in _worst_checks(kind, results):
        case = cases[row]
        if check["verdict"] != "not_applicable" and (used := measured_for(rule, batch)):
            check = {**check, **case.place, "observed": _finite(case)}
            for term in used:
                if math.isnan(batch[term][row]):
                    explain(check, case.breakdown or _beyond(term, case.observed[term.name]))
        checks.append(check)
    return _combined(results, checks)


def worst_of(kind: Kind, results: Sequence[Judged]) -> Judged:
    """Join several results of one subject. Each rule takes its worst check."""
    combined = _combined(results, [check for _, _, check in _worst_checks(kind, results)])
    combined["defaults"] = {name: value for result in results for name, value in result["defaults"].items()}
    return combined


def with_other_checks(kind: Kind, judged: Judged, checks: list[Check]) -> Judged:
    """Give a copy with these checks in place of its own, and the verdict and the governing rule that follow."""
    roles = {rule.id: rule.role for rule in kind.rules}
    deciding = [check for check in checks if roles[check["rule"]] is not Role.ADVISORY]
    may_govern = (
        check
        for check in deciding
        if check["verdict"] == "fail" or (check["verdict"] == "pass" and roles[check["rule"]] is Role.DECIDING)
    )
    governing = max(may_govern, key=severity, default=None)
    unchecked: Judged = {**judged, "verdict": "pass", "checks": []}
    return {
        **with_checks(unchecked, deciding),
        "waived": sum(check["verdict"] == "waived" for check in checks),
        "governing": governing["rule"] if governing else None,
        "ratio": governing["ratio"] if governing else None,
        "checks": checks,
    }


def _worst_checks(kind: Kind, results: Sequence[Judged]) -> Iterator[tuple[type[Rule], int, Check]]:
    """Give each rule with its worst check, and the position of the result that has it."""
    by_rule: dict[str, list[tuple[int, Check]]] = {}
    for row, result in enumerate(results):
        for check in result["checks"]:
            by_rule.setdefault(check["rule"], []).append((row, check))
    for rule in (rule for rule in kind.rules if rule.id in by_rule):
        yield rule, *max(by_rule[rule.id], key=lambda found: (severity(found[1]), found[1]["demand"] or 0.0))


def _combined(results: Sequence[Judged], checks: list[Check]) -> Judged:
    warnings = sorted((warning for result in results for warning in result["warnings"]), key=_excess)
    in_order = {(warning["id"], warning.get("field")): warning for result in results for warning in result["warnings"]}
    in_order |= {(warning["id"], warning.get("field")): warning for warning in warnings}
    return {
        **max(results, key=_lead),
        "verdict": worst(result["verdict"] for result in results),
        "waived": sum(check["verdict"] == "waived" for check in checks),
        "checks": checks,
        "warnings": list(in_order.values()),
    }


def _excess(warning: Notice) -> float:
    """How far a value lies outside its tested range, so that the warning can show the farthest."""
    value, (low, high) = warning.get("value"), warning.get("range", (None, None))
    return 0.0 if value is None or low is None or high is None else max(low - value, value - high)


def _beyond(term: Observed, value: float) -> Message:
    if math.isfinite(value):
        return Message(
            "observed.out_of_bounds",
            "{name} reached {value}, but must be {range}",
            name=term.name,
            value=f"{value:.4g}",
            range=term.bounds.words,
        )
    return Message("observed.not_finite", "{name} is outside the range that the equations cover", name=term.name)


def _lead(result: Judged) -> tuple[tuple[Verdict, float], int, list[float]]:
    """Of equal ratios the earlier rule governs, as in one case. If that too is the same, the other rules decide."""
    checks = result["checks"]
    others = sorted(((check["demand"] or 0.0) / (check["capacity"] or 1.0) for check in checks), reverse=True)
    for position, check in enumerate(checks):
        if check["rule"] == result["governing"]:
            return severity(check), -position, others
    return (Verdict.NOT_APPLICABLE, 0.0), 0, others


def _finite(case: Case) -> dict[str, float | None]:
    sound = not case.breakdown
    return {name: float(value) if sound and math.isfinite(value) else None for name, value in case.observed.items()}
