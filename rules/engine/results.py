"""Writes a batch's assessment out as one plain result for each member."""

from collections.abc import Mapping, Sequence

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, anywhere
from rules.engine.columns import Numbers, members_where, plain, table_of
from rules.engine.fields import Input
from rules.engine.findings import reason_from
from rules.engine.json_types import Json
from rules.engine.kind import Kind
from rules.engine.messages import Message, put_code
from rules.engine.result_types import Check, Judged, Notice
from rules.engine.rule import Role
from rules.engine.tested import warn_of_untested
from rules.engine.units import BY_LABEL
from rules.engine.verdicts import WORDS, Outcome, Verdict, assess

_NO_CAPACITY = Message("no_capacity", "there is no capacity")
_NO_DEMAND = Message("unbounded_demand", "the demand is infinite or undefined")


def needs(fields: Sequence[str]) -> Message:
    """The reason of a check that lacks optional inputs."""
    return Message("needs", "needs {fields}", fields=list(fields))


def explain(check: Check, reason: Message) -> None:
    """Gives the check this reason in place of any other."""
    check["reason"] = reason
    put_code(check, reason)


def member_results(kind: Kind, batch: Batch, waivers: Mapping[str, Sequence[str | None]]) -> list[Judged]:
    """`waivers` holds, for each rule that some member waives, every member's reason or None."""
    return batch.quietly(lambda _: _member_results(kind, batch, waivers))


def _member_results(kind: Kind, batch: Batch, waivers: Mapping[str, Sequence[str | None]]) -> list[Judged]:
    waived = {rule: np.array([reason is not None for reason in why]) for rule, why in waivers.items()}
    assessment = assess(kind, batch, waived)
    outcomes = [outcome for outcome in assessment.outcomes if not outcome.rule.quiet or anywhere(outcome.verdict)]
    verdicts = np.empty((len(outcomes), *batch.shape), np.int8)
    sides: list[tuple[Array | None, float]] = [(assessment.ratio, 1.0)]
    for row, outcome in enumerate(outcomes):
        factor, verdicts[row] = BY_LABEL[outcome.rule.unit].factor, outcome.verdict
        sides += [(outcome.demand, factor), (outcome.capacity, factor), (outcome.ratio, 1.0)]
    ratios, *numbers = plain(table_of(batch, sides))
    columns = [
        _checks(outcome, batch, codes, numbers[3 * row : 3 * row + 3], waivers.get(outcome.rule.id, ()))
        for row, (outcome, codes) in enumerate(zip(outcomes, verdicts.tolist(), strict=True))
    ]
    quantities = _quantities(kind, batch)
    warnings = _cautions(kind, batch)
    defaults = _defaults(kind, batch)  # only those that the lines above have used
    warn_of_untested(kind, batch, warnings)
    ids = [outcome.rule.id for outcome in assessment.outcomes]
    counts = (verdicts == Verdict.WAIVED.value).sum(axis=0).tolist()
    checks = [list(filter(None, row)) for row in zip(*columns, strict=True)] or [[] for _ in counts]
    return [
        {
            "verdict": WORDS[verdict],
            "waived": counts[index],
            "governing": ids[governing] if governing >= 0 else None,
            "ratio": ratios[index] if governing >= 0 else None,
            "quantities": quantities[index],
            "defaults": defaults[index],
            "warnings": warnings[index],
            "checks": checks[index],
        }
        for index, (verdict, governing) in enumerate(
            zip(assessment.verdict.tolist(), assessment.governing.tolist(), strict=True)
        )
    ]


def _checks(
    outcome: Outcome, batch: Batch, verdicts: Sequence[int], sides: Sequence[Numbers], waivers: Sequence[str | None]
) -> Sequence[Check | None]:
    """Give each member's check, or None where a quiet rule has nothing to say."""
    rule = outcome.rule
    name, version, unit = rule.id, rule.version, rule.unit
    checks: list[Check] = [  # keys that are already in order are stored more quickly
        {"capacity": capacity, "demand": demand, "ratio": ratio, "rule": name, "unit": unit,
         "verdict": WORDS[verdict], "version": version}
        for verdict, demand, capacity, ratio in zip(verdicts, *sides, strict=True)
    ]  # fmt: skip
    if rule.role is Role.ADVISORY:
        for check in checks:
            check["advisory"] = True
    if verdicts.count(Verdict.PASS.value) == len(checks):
        return checks
    doubts = [doubt for doubt in rule.doubts if anywhere(doubt.holds(batch))]
    lacking = needs(outcome.missing) if outcome.missing else None
    for index, check in enumerate(checks):
        match check["verdict"]:
            case "pass":
                pass
            case "not_applicable":
                check["demand"] = check["capacity"] = check["ratio"] = None
            case "waived":
                check["reason"] = waivers[index] or ""
                if doubt := reason_from(doubts, batch, index):
                    check["doubt"] = doubt
                    put_code(check, doubt)
            case "not_checked" if reason := lacking or reason_from(doubts, batch, index):
                explain(check, reason)
            case "not_checked" if rule.rests_on:
                check["ratio"] = None
                explain(
                    check,
                    Message(
                        "rests_on_waived", "depends on {rule}, which is waived and does not pass", rule=rule.rests_on.id
                    ),
                )
            case "fail" if advice := rule.advice and reason_from(rule.advice, batch, index):
                explain(check, advice)
            case "fail" if check["ratio"] is None:
                explain(check, _NO_CAPACITY if check["demand"] is not None and check["demand"] >= 0 else _NO_DEMAND)
    return [None if check["verdict"] == "not_applicable" else check for check in checks] if rule.quiet else checks


def _quantities(kind: Kind, batch: Batch) -> list[dict[str, float | None]]:
    names, columns, absent = [], list[tuple[Array | None, float]](), []
    for quantity in kind.quantities:
        present = batch.get(quantity.when)
        if present is not None and present is not False and (values := batch.get(quantity)) is not None:
            names.append(quantity.name)
            columns.append((values, quantity.unit.factor))
            absent += [(index, quantity.name) for index in members_where(batch, present ^ True)]
    rows = [dict(zip(names, row, strict=True)) for row in plain(table_of(batch, columns).T)]
    for index, name in absent:
        del rows[index][name]
    return rows


def _defaults(kind: Kind, batch: Batch) -> list[Json]:
    used = [field for field in kind.fields if field.default is not None and batch.used(field)]
    numeric = [field for field in used if isinstance(field, Input)]
    numbers = iter(plain(table_of(batch, [(batch[field], field.unit.factor) for field in numeric])))
    rows: list[Json] = [{} for _ in range(batch.shape[0])]
    for field in used:
        if isinstance(field, Input):
            values = next(numbers)
            for index in members_where(batch, ~field.stated(batch)):
                rows[index][field.name] = values[index]
        else:
            for index in members_where(batch, batch.left_out.get(field.name, field.name not in batch.columns)):
                rows[index][field.name] = field.default
    return rows


def _cautions(kind: Kind, batch: Batch) -> list[list[Notice]]:
    rows: list[list[Notice]] = [[] for _ in range(batch.shape[0])]
    for caution in kind.cautions:
        warning: Notice = {"id": caution.id, "message": caution.message}
        for index in members_where(batch, batch.for_any_entry(caution.when)):
            rows[index].append(warning)
    return rows
