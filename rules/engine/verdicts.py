"""From demands and capacities to verdicts, for a whole batch at once."""

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from calc.equation import Array
from rules.engine.batch import Batch, Evaluable, Mask, Missing, anywhere
from rules.engine.doubts import DoubtRule
from rules.engine.findings import any_holds
from rules.engine.kind import Kind
from rules.engine.observed import Observed, observed_in
from rules.engine.result_types import (
    Check,
    Judged,
    VerdictWord,
)
from rules.engine.rule import Role, Rule, ratio

Codes = NDArray[np.int8]
AnyJudged = TypeVar("AnyJudged", bound=Judged)


class Verdict(IntEnum):
    """The one order of verdicts, from best to worst. A member or a job is PASS, INCOMPLETE or FAIL."""

    NOT_APPLICABLE = 0
    WAIVED = 1
    PASS = 2
    NOT_CHECKED = 3
    INCOMPLETE = 4
    FAIL = 5


WORDS: list[Any] = [verdict.name.lower() for verdict in Verdict]  # by the number of the verdict
BY_WORD = dict(zip(WORDS, Verdict, strict=True))
# NumPy is slow to convert a member of an enumeration.
_WAIVED, _PASS, _FAIL = np.int8(Verdict.WAIVED), np.int8(Verdict.PASS), np.int8(Verdict.FAIL)


def worst(verdicts: Iterable[VerdictWord]) -> VerdictWord:
    return max(verdicts, key=BY_WORD.__getitem__, default="incomplete")


def severity(judged: Check | Judged) -> tuple[Verdict, float]:
    """The key that sorts checks, or members, from best to worst."""
    verdict, ratio = BY_WORD[judged["verdict"]], judged["ratio"]
    if ratio is None:
        return verdict, math.inf if verdict in (Verdict.FAIL, Verdict.WAIVED) else -1
    return verdict, ratio


def with_checks(judged: AnyJudged, checks: Sequence[Check]) -> AnyJudged:
    """A copy with more checks, which are scope rules that have no ratio and so never govern."""
    combined = copy(judged)
    largest = max((BY_WORD[check["verdict"]] for check in checks), default=Verdict.PASS)
    combined["verdict"] = worst([judged["verdict"], WORDS[_MEMBER_VERDICTS[largest]]])
    combined["waived"] += sum(check["verdict"] == "waived" for check in checks)
    combined["checks"] = [*judged["checks"], *checks]
    return combined


@dataclass(frozen=True)
class Outcome:
    """One rule on one batch. The arrays broadcast to the batch; None stands for what cannot be computed."""

    rule: type[Rule]
    verdict: Codes
    demand: Array | None = None
    capacity: Array | None = None
    ratio: Array | None = None
    missing: tuple[str, ...] = ()
    unsound: bool | Mask = False  # waived, though it is not shown to pass


@dataclass(frozen=True)
class Assessment:
    outcomes: list[Outcome]
    verdict: Codes
    governing: NDArray[np.intp]  # index into `outcomes`; -1 if no rule governs
    ratio: Array  # of the governing rule; -1 if there is none


def assess(kind: Kind, batch: Batch, waived: Mapping[str, bool | Mask]) -> Assessment:
    return batch.quietly(lambda _: _assess(kind, batch, waived))


def _assess(kind: Kind, batch: Batch, waived: Mapping[str, bool | Mask]) -> Assessment:
    batch.waived = {rule: waived.get(rule.id, False) for rule in kind.rules}
    outcomes = [_judge(rule, batch, waived) for rule in kind.rules]
    largest = np.zeros(batch.shape, np.int8)
    governing = np.full(batch.shape, -1)
    highest = np.full(batch.shape, -1.0)
    for index, outcome in enumerate(outcomes):
        if outcome.rule.role is Role.ADVISORY:
            continue
        # Waiving a doubt shows nothing about the member, so it cannot be what makes the member pass.
        counts = outcome.verdict != _WAIVED if outcome.rule.quiet else True
        np.maximum(largest, outcome.verdict, out=largest, where=counts)
        if outcome.ratio is not None:
            may_govern = outcome.verdict == _FAIL
            if outcome.rule.role is Role.DECIDING:
                may_govern |= outcome.verdict == _PASS
            governs = may_govern & (outcome.ratio > highest)
            np.copyto(governing, index, where=governs)
            np.copyto(highest, outcome.ratio, where=governs)
    return Assessment(outcomes, _MEMBER_VERDICTS[largest], governing, highest)


# By the largest check verdict. A member to which no rule applies has not been shown to pass.
_MEMBER_VERDICTS = np.array(
    [Verdict.INCOMPLETE, Verdict.PASS, Verdict.PASS, Verdict.INCOMPLETE, Verdict.INCOMPLETE, Verdict.FAIL], np.int8
)


def _judge(rule: type[Rule], batch: Batch, waivers: Mapping[str, bool | Mask]) -> Outcome:
    waived = waivers.get(rule.id, False)
    unsupported = _judge(rule.rests_on, batch, waivers).unsound if rule.rests_on else False
    missing: list[str] = []

    def attempt(term: Evaluable[Any]) -> Any:
        try:
            return batch[term]
        except Missing as absent:
            missing.extend(path for path in absent.paths if path not in missing)
            return None

    applies = attempt(rule.applies)
    if applies is False:
        return Outcome(rule, np.asarray(Verdict.NOT_APPLICABLE, np.int8))
    demand, capacity = attempt(rule.demand), attempt(rule.capacity)
    ratios = None if missing or issubclass(rule, DoubtRule) else ratio(demand, capacity)
    if ratios is None:
        verdict = np.asarray(Verdict.NOT_CHECKED if missing else Verdict.PASS, np.int8)
    else:
        verdict = np.where(ratios <= 1, _PASS, _FAIL)
    if rule.doubts:
        doubted = any_holds(rule.doubts, batch) & (verdict != _FAIL)
        verdict = _overrule(verdict, doubted, Verdict.NOT_CHECKED)
    verdict = _overrule(verdict, unsupported, Verdict.NOT_CHECKED)
    relevant = True if applies is None else applies
    if rule.quiet:  # where it passes, it counts for nothing, and neither does its waiver
        relevant = relevant & (verdict != _PASS)
    unsound = unsupported if waived is False else unsupported | (waived & relevant & (verdict != _PASS))
    verdict = _overrule(verdict, waived, Verdict.WAIVED)
    verdict = _overrule(verdict, relevant ^ True, Verdict.NOT_APPLICABLE)
    for term in measured_for(rule, batch):
        # No waiver and no missing limit excuses a run that broke down.
        if anywhere(broken := np.isnan(batch[term])):
            verdict = _overrule(verdict, broken, Verdict.FAIL)
            ratios = np.where(broken, np.inf, np.nan if ratios is None else ratios)
    return Outcome(rule, verdict, demand, capacity, ratios, tuple(missing), unsound)


def measured_for(rule: type[Rule], batch: Batch) -> list[Observed]:
    """The batch's measured demands that the rule depends on."""
    if not batch.has_measurements:
        return []
    return list(dict.fromkeys(term for side in (rule.demand, rule.capacity) for term in observed_in(side, batch)))


def _overrule(verdict: Codes, where: bool | Mask, new: Verdict) -> Codes:
    return np.where(where, np.int8(new), verdict) if anywhere(where) else verdict
