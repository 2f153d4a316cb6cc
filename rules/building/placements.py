"""Checks the members of an analysis on what they went through, wherever they stand in the model."""

from collections.abc import Sequence

from calc.dynamics.response import Response
from rules.building.elements import Element, Members
from rules.engine import BraceBehaviour, JointBehaviour, Observations, SpringBehaviour
from rules.engine.cases import Case, Governing, check_cases, governing_of
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import (
    MemberResult,
    Place,
    notice,
)
from rules.members import check_members, member_result
from rules.registry import kinds
from rules.waivers import Waivers

NOT_PLACED = notice(
    Message(
        "building.member_not_placed",
        "This member is not placed in the model, so it is checked only against its own inputs, and not against the "
        "results of the analysis.",
    )
)


def observe(element: Element, members: Members, response: Response, height_mm: float, settled: bool) -> Observations:
    """`settled` says whether the residual drifts count. Those of a run that broke down are never read."""
    storey = element.storey
    match behaviour := members.behaviour(element.fields["member"]):
        case BraceBehaviour():
            return behaviour.observe(response.traces[element.trace_slot])
        case JointBehaviour():
            peaks = getattr(response, str(element.slot))
            return behaviour.observe(peaks[storey] if element.slot == "beam_joint" else peaks)
        case SpringBehaviour():
            residual = 0.0 if response.residual_drift_mm is None else float(response.residual_drift_mm[storey])
            return behaviour.observe(float(response.peak_drift_rad[storey]), residual / height_mm if settled else None)
    raise TypeError(f"{element.path} names a member that has no behaviour")


def case_of(place: Place, observations: Observations, breakdown: Message | None = None) -> Case:
    return Case(place, {term.name: value for term, value in observations.items()}, breakdown)


def check_on_cases(member: Json, cases: Sequence[Case], waivers: Waivers) -> MemberResult:
    kind = kinds()[member["kind"]]
    return member_result(member, check_cases(kind, member, cases, waivers.reasons(kind, [member["mark"]])))


def check_placed(
    members: Members, placed: Sequence[Element], runs: Sequence[Sequence[Case]], waivers: Waivers
) -> list[MemberResult]:
    """Each of `runs` has a case for each of the `placed` elements."""
    cases = _by_mark(placed, runs)
    alone = iter(check_members([member for member in members.all if member["mark"] not in cases], waivers))
    results = []
    for member in members.all:
        if member["mark"] in cases:
            results.append(check_on_cases(member, cases[member["mark"]], waivers))
        else:
            results.append(result := next(alone))
            result["warnings"].append(NOT_PLACED)
    return results


def governing_of_placed(
    members: Members, placed: Sequence[Element], runs: Sequence[Sequence[Case]], waivers: Waivers
) -> list[list[Governing]]:
    """Find what governs each placed member in each run."""
    cases, by_run = _by_mark(placed, runs), [list[Governing]() for _ in runs]
    for member in (member for member in members.all if member["mark"] in cases):
        kind = kinds()[member["kind"]]
        found = governing_of(kind, member, cases[member["mark"]], waivers.reasons(kind, [member["mark"]]))
        places = len(found) // len(runs)
        for index, governing in enumerate(by_run):
            governing.append(Governing.of(found[index * places : (index + 1) * places]))
    return by_run


def _by_mark(placed: Sequence[Element], runs: Sequence[Sequence[Case]]) -> dict[str, list[Case]]:
    """Each member's cases, run after run."""
    cases: dict[str, list[Case]] = {}
    for run in runs:
        for element, case in zip(placed, run, strict=True):
            cases.setdefault(element.fields["member"], []).append(case)
    return cases
