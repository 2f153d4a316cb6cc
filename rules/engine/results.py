"""Writes a batch's assessment out as one plain result for each member."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch
from rules.engine.fields import Input
from rules.engine.findings import reason_from
from rules.engine.json_types import Json
from rules.engine.kind import Kind
from rules.engine.messages import Message, put_code
from rules.engine.observed import Observed
from rules.engine.result_types import Check, Judged, Notice
from rules.engine.rule import Role
from rules.engine.terms import Named
from rules.engine.units import BY_LABEL
from rules.engine.verdicts import WORDS, Outcome, Verdict, assess

_NO_CAPACITY = Message("no_capacity", "there is no capacity")
_NO_DEMAND = Message("unbounded_demand", "the demand is unbounded or undefined")


def needs(fields: Sequence[str]) -> Message:
    """The reason of a check that lacks optional inputs."""
    return Message("needs", "needs {fields}", fields=list(fields))


def explain(check: Check, reason: Message) -> None:
    """Gives the check this reason in place of any other."""
    check["reason"] = reason
    put_code(check, reason)


def member_results(kind: Kind, batch: Batch, waivers: Mapping[str, Sequence[str | None]]) -> list[Judged]:
    """`waivers` holds, for each rule that some member waives, every member's reason or None."""
    waived = {rule: np.array([reason is not None for reason in why]) for rule, why in waivers.items()}
    assessment = assess(kind, batch, waived)
    checks = [_checks(outcome, batch, waivers.get(outcome.rule.id, ())) for outcome in assessment.outcomes]
    quantities = _quantities(kind, batch)
    warnings = _cautions(kind, batch)
    defaults = _defaults(kind, batch)  # only those that the lines above have used
    for index, warning in _untested(kind, batch):
        warnings[index].append(warning)
    counts = sum(batch.spread(o.verdict == Verdict.WAIVED).astype(int) for o in assessment.outcomes)
    ids = [outcome.rule.id for outcome in assessment.outcomes]
    return [
        {
            "verdict": WORDS[verdict],
            "waived": count,
            "governing": ids[governing] if governing >= 0 else None,
            "ratio": ratio if governing >= 0 else None,
            "quantities": quantities[index],
            "defaults": defaults[index],
            "warnings": warnings[index],
            "checks": [check for column in checks if (check := column[index])],
        }
        for index, (verdict, count, governing, ratio) in enumerate(
            zip(
                assessment.verdict.tolist(),
                batch.spread(counts).tolist(),
                assessment.governing.tolist(),
                _numbers(assessment.ratio, batch),
                strict=True,
            )
        )
    ]


def _numbers(values: Array | None, batch: Batch, factor: float = 1.0) -> list[float | None]:
    """JSON has no infinity and no NaN; null stands for both."""
    if values is None:
        return [None] * batch.shape[0]
    scaled = batch.spread(values / factor + 0.0)
    numbers: list[float | None] = scaled.tolist()
    for index in np.flatnonzero(~np.isfinite(scaled)):
        numbers[index] = None
    return numbers


def _checks(outcome: Outcome, batch: Batch, waivers: Sequence[str | None]) -> Sequence[Check | None]:
    """Each member's check, or None where a quiet rule has nothing to say."""
    rule, factor = outcome.rule, BY_LABEL[outcome.rule.unit].factor
    verdicts = batch.spread(outcome.verdict)
    if rule.quiet and not verdicts.any():
        return [None] * len(verdicts)
    checks: list[Check] = [
        {"rule": rule.id, "version": rule.version, "verdict": WORDS[verdict], "demand": demand,
         "capacity": capacity, "unit": rule.unit, "ratio": ratio}
        for verdict, demand, capacity, ratio in zip(
            verdicts.tolist(),
            _numbers(outcome.demand, batch, factor),
            _numbers(outcome.capacity, batch, factor),
            _numbers(outcome.ratio, batch),
            strict=True,
        )
    ]  # fmt: skip
    if rule.role is Role.ADVISORY:
        for check in checks:
            check["advisory"] = True
    doubts = [doubt for doubt in rule.doubts if np.any(doubt.holds(batch))]
    lacking = needs(outcome.missing) if outcome.missing else None
    for index in np.flatnonzero(verdicts != Verdict.PASS).tolist():
        check = checks[index]
        match check["verdict"]:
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
                        "rests_on_waived", "rests on {rule}, which is waived and does not pass", rule=rule.rests_on.id
                    ),
                )
            case "fail" if advice := reason_from(rule.advice, batch, index):
                explain(check, advice)
            case "fail" if check["ratio"] is None:
                explain(check, _NO_CAPACITY if check["demand"] is not None and check["demand"] >= 0 else _NO_DEMAND)
    return [None if check["verdict"] == "not_applicable" else check for check in checks] if rule.quiet else checks


def _quantities(kind: Kind, batch: Batch) -> list[dict[str, float | None]]:
    columns, absent = {}, []
    for quantity in kind.quantities:
        present = batch.get(quantity.when)
        if present is not None and present is not False and (values := batch.get(quantity)) is not None:
            columns[quantity.name] = _numbers(values, batch, quantity.unit.factor)
            absent += [(index, quantity.name) for index in np.flatnonzero(~batch.spread(present))]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for index, name in absent:
        del rows[index][name]
    return rows or [{} for _ in range(batch.shape[0])]


def _defaults(kind: Kind, batch: Batch) -> list[Json]:
    rows: list[Json] = [{} for _ in range(batch.shape[0])]
    for field in kind.fields:
        if field.default is None or not batch.used(field):
            continue
        if isinstance(field, Input):
            values = _numbers(batch[field], batch, field.unit.factor)
            for index in np.flatnonzero(~batch.spread(field.stated(batch))).tolist():
                rows[index][field.name] = values[index]
        elif field.name not in batch.columns:
            for row in rows:
                row[field.name] = field.default
    return rows


def _cautions(kind: Kind, batch: Batch) -> list[list[Notice]]:
    rows: list[list[Notice]] = [[] for _ in range(batch.shape[0])]
    for caution in kind.cautions:
        warning: Notice = {"id": caution.id, "message": caution.message}
        for index in np.flatnonzero(batch.spread(batch.for_any_entry(caution.when))).tolist():
            rows[index].append(warning)
    return rows


def _untested(kind: Kind, batch: Batch) -> Iterator[tuple[int, Notice]]:
    for term in (*kind.inputs, *kind.all_of(Observed), *kind.quantities):
        if term.tested is None or (values := batch.get(term)) is None:
            continue
        scale = batch.get(term.tested_per) if term.tested_per else term.unit.factor
        if scale is None:
            continue
        low, high = term.tested
        with np.errstate(all="ignore"):
            outside = (values / scale < low - 1e-9 * abs(low)) | (values / scale > high + 1e-9 * abs(high))
        if isinstance(term, Input):
            outside = outside & term.stated(batch)
        if not outside.any():
            continue
        if outside.ndim > 1:  # of a list, the first entry that is outside
            values = np.take_along_axis(np.broadcast_to(values, outside.shape), outside.argmax(axis=0)[None], 0)[0]
            outside = np.asarray(outside.any(axis=0))
        message = f"{term.name} is outside the tested range ({tested_range(term)})."
        general: Notice = {"id": f"{kind.name}.outside_tested_range", "field": term.name, "message": message}
        numbers = [_numbers(np.asarray(each), batch, term.unit.factor) for each in (values, low * scale, high * scale)]
        alike: dict[tuple[float | None, ...], Notice] = {}  # members mostly share their values, and so their warning
        for index in np.flatnonzero(batch.spread(outside)).tolist():
            if (key := (numbers[0][index], numbers[1][index], numbers[2][index])) not in alike:
                value, *ends = (None if each is None else float(f"{each:.12g}") for each in key)
                alike[key] = {**general, "value": value, "range": ends}
            yield index, alike[key]


def tested_range(term: Named) -> str:
    if term.tested is None:
        return ""
    low, high = term.tested
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return f"{span} × ({term.tested_per})" if term.tested_per else span
