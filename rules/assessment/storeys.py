"""Checks the drifts that another program gives against the building's limits."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

from rules import building
from rules.building import checks, doubts
from rules.engine.cases import Case, check_cases, with_other_checks, worst_of
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Check, Judged, Place, notice
from rules.engine.results import explain, needs
from rules.registry import all_kinds
from rules.waivers import Waivers

NO_DRIFTS = notice(
    Message(
        "assessment.no_drifts", "The results contain no storey drifts, so the drifts of the building are not checked."
    )
)
NEEDS_DRIFTS = needs([Message("storey_drifts", "the drifts of the storeys")])
NEEDS_RESIDUAL = needs(
    [
        Message(
            "residual_or_free_vibration",
            "a residual_drift_rad, or a drift history whose free_vibration_s is long enough for it to settle",
        )
    ]
)
NEEDS_JOINTS = needs([Message("joints_as_members", "the joints to be defined as members, which have their own limits")])
_OWN = (checks.PeakDrift.id, checks.ResidualDrift.id, checks.BoltElongation.id)
_ABOUT_RUNS = ("building.not_shaken",)


class Drift(NamedTuple):
    case: str
    storey: str
    peak_rad: float
    residual_rad: float | None


def check_drifts(drifts: Sequence[Drift], limits: Json, heights_mm: Mapping[str, float], waivers: Waivers) -> Judged:
    """`heights_mm` holds the stated heights, by their paths in the request."""
    kind = all_kinds()[building.KIND.name]
    subject = {"limits": limits, "p_delta": True}  # which is the other program's concern
    alike: dict[bool, list[Case]] = {}
    for drift in drifts:
        observed = {checks.drift.name: drift.peak_rad}
        if drift.residual_rad is not None:
            observed[checks.residual.name] = drift.residual_rad
        place = cast(Place, {"case": drift.case, "storey": drift.storey})  # an analysis has a number for the name
        alike.setdefault(drift.residual_rad is None, []).append(Case(place, observed))
    reasons, listed = waivers.reasons(kind, [None]), {doubts.height: heights_mm}
    groups = list(alike.values()) or [[Case({}, {})]]
    judged = worst_of(kind, [check_cases(kind, subject, cases, reasons, listed) for cases in groups])
    judged["warnings"] = [warning for warning in judged["warnings"] if warning["id"] not in _ABOUT_RUNS]

    # The rules on the columns and beams of our own frames have nothing to say here.
    judged["checks"] = [
        each for each in judged["checks"] if each["verdict"] != "not_applicable" or each["rule"] in _OWN
    ]
    for check in judged["checks"]:
        if check["rule"] == checks.BoltElongation.id and "bolt_elongation" in limits:
            _not_checked(check, NEEDS_JOINTS, waivers.of_mark(kind, None))
        elif check["rule"] not in (checks.PeakDrift.id, checks.ResidualDrift.id):
            continue
        elif not (drifts or limits):
            _not_applicable(check)
        elif check["verdict"] == "not_checked":
            explain(check, NEEDS_RESIDUAL if drifts else NEEDS_DRIFTS)
            if drifts:
                check.update(alike[True][0].place)  # type: ignore[typeddict-item]
    judged = with_other_checks(kind, judged, judged["checks"])
    if not drifts:
        if all(check["verdict"] == "not_applicable" for check in judged["checks"]):
            judged["verdict"] = "pass"  # the members alone decide
        judged["warnings"].append(NO_DRIFTS)
        judged["defaults"] = judged["defaults"] if limits else {}
    return judged


def _not_checked(check: Check, reason: Message, waived: Mapping[str, str]) -> None:
    if check["rule"] in waived:
        check["verdict"], check["reason"] = "waived", waived[check["rule"]]
    else:
        check["verdict"] = "not_checked"
        explain(check, reason)


def _not_applicable(check: Check) -> None:
    check["verdict"], check["capacity"] = "not_applicable", None
    check.pop("reason", None)
    check.pop("code", None)
    check.pop("arguments", None)
