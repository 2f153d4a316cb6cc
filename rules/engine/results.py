"""Writes a batch's assessment out as one plain result for each member."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch
from rules.engine.fields import Input
from rules.engine.kind import Kind
from rules.engine.observed import Observed
from rules.engine.rule import Role
from rules.engine.terms import Named
from rules.engine.units import BY_LABEL
from rules.engine.verdicts import CheckVerdict, Outcome, Verdict, assess, word

Json: TypeAlias = dict[str, Any]
_CHECK_WORDS = [word(verdict) for verdict in CheckVerdict]
_MEMBER_WORDS = [word(verdict) for verdict in Verdict]


def member_results(kind: Kind, batch: Batch, waivers: Mapping[str, Sequence[str | None]]) -> list[Json]:
    """`waivers` holds, for each rule that some member waives, every member's reason or None."""
    waived = {rule: np.array([reason is not None for reason in why]) for rule, why in waivers.items()}
    assessment = assess(kind, batch, waived)
    checks = [_checks(outcome, batch, waivers.get(outcome.rule.id, ())) for outcome in assessment.outcomes]
    quantities = _quantities(kind, batch)
    warnings = _cautions(kind, batch)
    defaults = _defaults(kind, batch)  # only those that the lines above have used
    for index, notice in _untested(kind, batch):
        warnings[index].append(notice)
    counts = sum(batch.spread(o.verdict == CheckVerdict.WAIVED).astype(int) for o in assessment.outcomes)
    ids = [outcome.rule.id for outcome in assessment.outcomes]
    return [
        {
            "verdict": _MEMBER_WORDS[verdict],
            "waived": count,
            "governing": ids[governing] if governing >= 0 else None,
            "ratio": ratio if governing >= 0 else None,
            "quantities": quantities[index],
            "defaults": defaults[index],
            "warnings": warnings[index],
            "checks": [column[index] for column in checks],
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


def _checks(outcome: Outcome, batch: Batch, reasons: Sequence[str | None]) -> list[Json]:
    rule, factor = outcome.rule, BY_LABEL[outcome.rule.unit].factor
    verdicts = batch.spread(outcome.verdict)
    checks: list[Json] = [
        {"rule": rule.id, "version": rule.version, "verdict": _CHECK_WORDS[verdict], "demand": demand,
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
    for index in np.flatnonzero(verdicts != CheckVerdict.PASS).tolist():
        check = checks[index]
        match check["verdict"]:
            case "not_applicable":
                check.update(demand=None, capacity=None, ratio=None)
            case "waived":
                check["reason"] = reasons[index]
            case "not_checked" if rule.rests_on and not outcome.missing:
                check.update(ratio=None, reason=f"rests on {rule.rests_on.id}, which is waived and does not pass")
            case "not_checked":
                check["reason"] = f"needs {', '.join(outcome.missing)}"
            case "fail" if check["ratio"] is None:
                sound = check["demand"] is not None and check["demand"] >= 0
                check["reason"] = "there is no capacity" if sound else "the demand is unbounded or undefined"
    return checks


def _quantities(kind: Kind, batch: Batch) -> list[Json]:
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


def _cautions(kind: Kind, batch: Batch) -> list[list[Json]]:
    rows: list[list[Json]] = [[] for _ in range(batch.shape[0])]
    for caution in kind.cautions:
        if (holds := batch.get(caution.when)) is not None:
            warning = {"id": caution.id, "message": caution.message}
            for index in np.flatnonzero(batch.spread(holds)).tolist():
                rows[index].append(warning)
    return rows


def _untested(kind: Kind, batch: Batch) -> Iterator[tuple[int, Json]]:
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
        if outside.ndim > 1:  # any entry of a list
            outside = np.asarray(outside.any(axis=0))
        message = f"{term.name} is outside the tested range ({tested_range(term)})."
        notice = {"id": f"{kind.name}.outside_tested_range", "field": term.name, "message": message}
        for index in np.flatnonzero(batch.spread(outside)).tolist():
            yield index, notice


def tested_range(term: Named) -> str:
    if term.tested is None:
        return ""
    low, high = term.tested
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return f"{span} × ({term.tested_per})" if term.tested_per else span
