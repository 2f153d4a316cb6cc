"""Drives one member through a history, and checks it on what it went through."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from calc.cycles import with_corners
from calc.dynamics.laws import Bilinear, Brb, Law, PeakOriented
from calc.dynamics.trace import Trace
from calc.equation import Array
from rules import cyclic_doubts
from rules.building.braces import law_of
from rules.building.placements import case_of, check_on_cases
from rules.engine import BraceBehaviour, JointBehaviour, Observations, SpringBehaviour
from rules.engine.behaviour import Behaviour
from rules.engine.cases import Case, check_cases
from rules.engine.json_types import Json
from rules.engine.messages import Message, sentences
from rules.engine.result_types import (
    Judged,
    MemberResult,
    notice,
)
from rules.engine.verdicts import AnyJudged, with_checks
from rules.registry import in_use
from rules.waivers import Waivers

NOT_FINITE = Message("cyclic_test.force_not_finite", "the member's hysteresis law gave a force that is not finite")
NEEDS_TIME = Message("cyclic_test.needs_time", "is required for a {kind}, because its force depends on the velocity")
NOT_MOVED = notice(
    Message("cyclic_test.not_moved", "The loading history does not deform the member. Check its values.")
)
UNUSED_OVERSTRENGTH = notice(
    Message(
        "cyclic_test.unused_overstrength",
        "The request has fields of the brb law, but they have no effect. To use them, set law to brb.",
    )
)
COARSE = Message(
    "cyclic_test.coarse_history",
    "The samples are so far apart that the energy calculated from them has an error of more than 1 %. Give more "
    "samples.",
)
ON_EXACT_ENERGY = Message(
    "cyclic_test.on_exact_energy", "The member fails with the exact energy, so the checks use the exact energy."
)
ENERGY_TOLERANCE = 0.01
MOST_PIECES = 1_000_000  # into which a coarse history is divided, unless it has many samples itself


class Names(NamedTuple):
    imposed: str
    amplitude: Literal["amplitude_mm", "amplitude_rad"]
    response: str


class Loop(NamedTuple):
    response: Array
    metres: float  # turns the response times what is imposed into kN·m
    seen: Observations
    seen_between_samples: Observations | None = None  # only if the samples miss the energy


def names_of(behaviour: Behaviour) -> Names:
    if isinstance(behaviour, JointBehaviour):
        return Names("rotation_rad", "amplitude_rad", "moment_knm")
    if isinstance(behaviour, SpringBehaviour):
        return Names("drift_rad", "amplitude_rad", "force_kn")
    return Names("displacement_mm", "amplitude_mm", "force_kn")


def yield_strain(brace: BraceBehaviour) -> float:
    law = brace.law(0.0)
    if not isinstance(law, Bilinear | Brb | PeakOriented):
        return law.hysteretic.yield_strain
    elastic = 1e-12
    return law.yield_force_kn / law.stiffness_kn_per_mm * elastic / brace.displacement_mm(elastic)


def yield_deformation(behaviour: Behaviour) -> float:
    """It is in the unit of the imposed series."""
    match behaviour:
        case JointBehaviour():
            return behaviour.joint().strength_knm / behaviour.joint().stiffness_knm_per_rad
        case SpringBehaviour() if isinstance(law := behaviour.law(behaviour.span_mm), Bilinear | PeakOriented):
            return law.yield_force_kn / law.stiffness_kn_per_mm / behaviour.span_mm
        case BraceBehaviour():
            return behaviour.displacement_mm(yield_strain(behaviour))
    raise TypeError(f"a {behaviour.noun} cannot be driven")


def with_loading_checked(
    result: MemberResult, behaviour: Behaviour, path: str, series: Array, waivers: Waivers
) -> MemberResult:
    """The member's result, with the checks of the loading at `path` in the request."""
    kind, peak = in_use(cyclic_doubts.KIND), float(np.abs(series).max())
    listed = {cyclic_doubts.peak_over_yield: {path: peak / yield_deformation(behaviour)}}
    if path == "history.displacement_mm":
        listed[cyclic_doubts.history_peak] = {path: peak}
    checks = check_cases(kind, {}, [Case({}, {})], waivers.reasons(kind, [result["mark"]]), listed)["checks"]
    return with_checks(result, checks)


def impose(
    behaviour: Behaviour, series: Array, dt_s: float | None, progress: Callable[[float], None], law: Law | None = None
) -> Loop:
    """A brace follows `law` if there is one, and otherwise its default one."""
    from calc.dynamics.imposed_history import drive, drive_joint  # Numba is slow to import

    match behaviour:
        case JointBehaviour():
            moment, peaks = drive_joint(behaviour.joint(), series, progress)
            return Loop(moment, 1.0, behaviour.observe(peaks))
        case SpringBehaviour():
            span = behaviour.span_mm
            shear = drive(behaviour.law(span), series * span, dt_s, progress)
            # Where the test ends is imposed, so only the beam's own free vibration says what it keeps.
            return Loop(shear, span / 1e3, behaviour.observe(float(np.abs(series).max()), 0.0))
        case BraceBehaviour():
            law = law or law_of({}, behaviour)
            force = drive(law, series, dt_s, progress)
            trace = Trace.of(series, force)
            exact = _between_samples(law, series, force) or trace
            coarse = abs(exact.work_knm - trace.work_knm) > ENERGY_TOLERANCE * abs(exact.work_knm) + 1e-9
            return Loop(force, 1e-3, behaviour.observe(trace), behaviour.observe(exact) if coarse else None)
    raise TypeError(f"a {behaviour.noun} cannot be driven")


def _between_samples(law: Law, series: Array, force: Array) -> Trace | None:
    """The trace with points between the samples, for the laws whose energy is checked."""
    from calc.dynamics.imposed_history import drive

    if isinstance(law, Bilinear):
        return Trace.of(*with_corners(law, series, force))
    if isinstance(law, Brb):
        finer = _subdivided(series, law.yield_force_kn / law.stiffness_kn_per_mm / 8)
        return Trace.of(finer, drive(law, finer, None, lambda _: None))
    return None


def _subdivided(series: Array, longest: float) -> Array:
    """Divide each step of a history from rest into equal pieces. They are longer only if there would be too many."""
    steps = np.abs(np.diff(series, prepend=0))
    longest = max(longest, steps.sum() / max(MOST_PIECES, 3 * len(steps)))
    ends = np.cumsum(np.maximum(1, np.ceil(steps / longest)))
    finer: Array = np.interp(np.arange(1, ends[-1] + 1), np.append(0, ends), np.append(0, series))
    return finer


def check_on_loop(member: Json, loop: Loop, waivers: Waivers) -> MemberResult:
    breakdown = None if np.isfinite(loop.response).all() else NOT_FINITE
    result = check_on_cases(member, [case_of({}, loop.seen, breakdown)], waivers)
    if not loop.response.any():
        result["warnings"].append(NOT_MOVED)
    if breakdown or loop.seen_between_samples is None:
        return result
    return with_exact_energy(result, check_on_cases(member, [case_of({}, loop.seen_between_samples)], waivers))


def with_exact_energy(result: AnyJudged, exact: AnyJudged) -> AnyJudged:
    """A history of peaks alone encloses no area, and must not pass on that account."""
    if _failing(exact) - _failing(result):
        exact["warnings"].append(notice(sentences([COARSE, ON_EXACT_ENERGY]), COARSE.code))
        return exact
    result["warnings"].append(notice(COARSE))
    return result


def _failing(result: Judged) -> set[str]:
    return {check["rule"] for check in result["checks"] if check["verdict"] == "fail"}
