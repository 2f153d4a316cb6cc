"""Checks a member on the demands of one element, in all its cases."""

import math
from collections.abc import Collection, Sequence

from rules.assessment.demands import Demands
from rules.building.placements import case_of
from rules.cyclic import ENERGY_TOLERANCE, with_exact_energy
from rules.engine import Kind, Observations, Observed
from rules.engine.cases import Case, batch_with, check_cases, with_other_checks, worst_of
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Check, Judged, Place, notice
from rules.engine.results import explain, needs
from rules.engine.verdicts import measured_for, severity
from rules.registry import kinds
from rules.waivers import Waivers

NEEDS_HISTORY = needs([Message("a_deformation_history", "a time history of the deformation")])
NEEDS_DEFORMATION = needs(
    [Message("the_deformation", "the deformation, which cannot be calculated from the force alone")]
)
PEAKS_ONLY = notice(
    Message(
        "assessment.peaks_only",
        "Only the peak values of an element are known. For a demand that needs a time history, such as fatigue, the "
        "value in the member's input or its default is used.",
    )
)
OPPOSED = notice(
    Message(
        "assessment.force_opposes",
        "An imported force has the opposite sign to its deformation. Elongation and tension must both be positive.",
    )
)
STILL = notice(
    Message("assessment.element_still", "An element does not move at all in any case. Check its id and its direction.")
)

Placed = tuple[Place, Demands]


def check_element(member: Json, cases: Sequence[Placed], waivers: Waivers) -> Judged:
    kind, alike = kinds()[member["kind"]], dict[object, list[Placed]]()
    for place, demands in cases:
        alike.setdefault((demands.unknown, demands.has_deformation), []).append((place, demands))
    judged = worst_of(kind, [_check_alike(kind, member, each, waivers) for each in alike.values()])
    found = [demands for _, demands in cases]
    if any(each.unknown and each.has_deformation and not each.has_history for each in found):
        judged["warnings"].append(PEAKS_ONLY)
    if any(each.force_opposes for each in found):
        judged["warnings"].append(OPPOSED)
    if not any(each.deformation for each in found):
        judged["warnings"].append(STILL)
    return judged


def _check_alike(kind: Kind, member: Json, placed: Sequence[Placed], waivers: Waivers) -> Judged:
    """The same demands are unknown in all these cases."""
    reasons, first = waivers.reasons(kind, [member["mark"]]), placed[0][1]

    def cases(seen: Sequence[Observations]) -> list[Case]:
        return [case_of(place, each, demands.breakdown) for (place, demands), each in zip(placed, seen, strict=True)]

    seen = [demands.seen for _, demands in placed]
    judged = check_cases(kind, member, cases(seen), reasons)
    if any(demands.seen_between_samples for _, demands in placed):
        between = [demands.seen_between_samples or demands.seen for _, demands in placed]
        exact = check_cases(kind, member, cases(between), reasons)
        judged = with_exact_energy(judged, exact) if _differ(judged, exact) else judged
    if not first.unknown:
        return judged

    # `judged` rests on the least that the unknown demands can be. That may show a failure, but never a pass.
    known = [{term: value for term, value in each.items() if term not in first.unknown} for each in seen]
    stated = check_cases(kind, member, cases(known), reasons)
    batch = batch_with(kind, member, cases(seen))
    resting = {rule.id for rule in kind.rules if first.unknown.intersection(measured_for(rule, batch))}
    as_stated = {check["rule"]: check for check in stated["checks"] if check["verdict"] != "not_applicable"}
    checks = [
        _without_measurement(check, as_stated.get(check["rule"]), first.has_deformation)
        if check["rule"] in resting and check["verdict"] != "not_applicable"
        else _with_known(check, first.unknown)
        for check in judged["checks"]
    ]
    return with_other_checks(kind, {**stated, "defaults": judged["defaults"] | stated["defaults"]}, checks)


def _differ(first: Judged, second: Judged) -> bool:
    """Coarse samples matter only in a case that governs some rule."""
    others = {check["rule"]: check for check in second["checks"]}
    return others.keys() != {check["rule"] for check in first["checks"]} or any(
        check["verdict"] != others[check["rule"]]["verdict"]
        or not math.isclose(check["demand"] or 0, others[check["rule"]]["demand"] or 0, rel_tol=ENERGY_TOLERANCE)
        for check in first["checks"]
    )


def _with_known(check: Check, unknown: Collection[Observed]) -> Check:
    """The least that a demand can be is not listed as if it had been measured."""
    if "observed" not in check:
        return check
    names = {term.name for term in unknown}
    return {**check, "observed": {name: value for name, value in check["observed"].items() if name not in names}}


def _without_measurement(least: Check, stated: Check | None, has_deformation: bool) -> Check:
    """Judge a rule whose demand is not measured, from its checks on the least demand and on the stated one."""
    if has_deformation and stated:
        return max(stated, least, key=severity) if least["verdict"] != "waived" else stated
    if least["verdict"] == "fail":
        return least
    check = least.copy()
    check["demand"] = check["ratio"] = None
    check.pop("observed", None)
    if check["verdict"] != "waived":
        check["verdict"] = "not_checked"
        explain(check, NEEDS_HISTORY if has_deformation else NEEDS_DEFORMATION)
    return check
