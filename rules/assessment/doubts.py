"""Whether the results are whole, and are those of these members. Every threshold is assumed."""

from rules.engine import DoubtRule, Finding, Listed
from rules.engine.messages import Message

cases = Listed("cases", "n_c", "Number of load cases")
absent = Listed("absent", "n", "An element or a storey has no result in a case")
one_sided = Listed("one_sided", "n", "An envelope has only a maximum or only a minimum")
unused = Listed("unused", "n", "A member is not assigned to any element")
samples = Listed("samples", "n", "Number of samples in a time history")
most_samples = Listed("most_samples", "n_{max}", "Number of samples in the longest time history of the load case")
length = Listed("length_s", "t", "Duration of a time history")
duration = Listed("duration_s", "t_d", "Duration given for the load case")
free_vibration = Listed("free_vibration_s", "t_f", "Free vibration time given for the load case")
before_peak = Listed("share_before_peak", "s", "Fraction of a time history before its peak")


class Complete(DoubtRule):
    id = "assessment.complete"
    version = 1
    title = "The results are complete"
    source = "Assumed criteria for missing or truncated results"
    doubts = (
        Finding(cases < 1, Message("assessment.no_case", "The results contain no load case.")),
        Finding(
            samples < most_samples,
            Message(
                "assessment.cut_short",
                "A time history of {field} has {samples} samples, but another one in that load case has {most}. The "
                "export may have been truncated at Excel's row limit.",
            ),
            at=samples,
            samples=samples,
            most=most_samples,
        ),
        Finding(absent > 0, Message("assessment.absent", "There is no result for {field}."), at=absent),
        Finding(
            unused > 0, Message("assessment.unused", "The member {field} is not assigned to any element."), at=unused
        ),
        Finding(
            one_sided > 0,
            Message("assessment.one_sided", "An envelope of {field} lacks its maximum or its minimum."),
            at=one_sided,
        ),
        Finding(
            samples < 20,
            Message(
                "assessment.few_samples",
                "A time history of {field} has only {samples} samples. At least 20 are expected.",
            ),
            at=samples,
            samples=samples,
        ),
        Finding(
            length < 0.9999 * duration,
            Message(
                "assessment.shorter_than_case",
                "A history of {field} lasts {length} s, but the duration_s of that case is {duration} s.",
            ),
            at=length,
            length=length,
            duration=duration,
        ),
        Finding(
            length < 0.9999 * free_vibration,
            Message(
                "assessment.shorter_than_free_vibration",
                "A history of {field} lasts {length} s, but the free_vibration_s of that case is {free} s.",
            ),
            at=length,
            length=length,
            free=free_vibration,
        ),
        Finding(
            before_peak >= 0.9,
            Message(
                "assessment.late_peak",
                "A time history of {field} has its peak in the last 10 % of its duration. The analysis may have "
                "stopped before the end of the ground motion.",
            ),
            at=before_peak,
        ),
    )


unmapped = Listed("unmapped", "n", "Number of elements that have no member assigned")


class AllMapped(DoubtRule):
    id = "assessment.all_mapped"
    version = 1
    title = "Every element has a member"
    source = "An element with no member is not checked"
    doubts = (
        Finding(
            unmapped > 0,
            Message(
                "assessment.unmapped",
                "These elements of the results have no member assigned ({count} in total): {field}. Assign a member "
                "to each, or waive this rule if they are ordinary braces or links.",
            ),
            at=unmapped,
            count=unmapped,
        ),
    )


LEAST_DEFORMATION = {"displacement_mm": 0.5, "rotation_rad": 0.0005, "drift_rad": 0.0005}


def least_movement(series: str, yield_deformation: float) -> float:
    return max(LEAST_DEFORMATION[series], 0.05 * yield_deformation)


reach = Listed("reach", "r", "Largest deformation in a load case of a file, divided by the smallest plausible value")
largest_drift = Listed("largest_drift_rad", r"\gamma_{max}", "Largest drift in a load case of a file")


class Moved(DoubtRule):
    id = "assessment.moved"
    version = 1
    title = "The deformations are large enough for an earthquake"
    source = "Assumed minimum amplitudes"
    doubts = (
        Finding(
            reach < 1,
            Message(
                "assessment.elements_still",
                "No element of {field} reaches both 0.5 mm (or 0.0005 rad) and 5 % of its yield deformation. Check the "
                "unit: metres may have been sent as millimetres.",
            ),
            at=reach,
        ),
        Finding(
            largest_drift < 0.00005,
            Message(
                "assessment.storeys_still",
                "The largest drift of {field} is {drift} rad, but an earthquake gives at least 0.00005 rad. Check the "
                "unit: metres may have been sent as millimetres.",
            ),
            at=largest_drift,
            drift=largest_drift,
        ),
    )


given_force = Listed("given_force", "F", "Imported peak force or moment, divided by the yield value")
own_force = Listed(
    "own_force", "F_{law}", "Peak force or moment from the member's hysteresis law, divided by the yield value"
)


class SameMember(DoubtRule):
    id = "assessment.same_member"
    version = 1
    title = "The force of each element matches its member"
    source = "An assumed range of forces"
    doubts = (
        Finding(
            ((given_force > 0.5) | (own_force > 0.5))
            & ((given_force < 0.5 * own_force) | (given_force > 2.5 * own_force)),
            Message(
                "assessment.force_differs",
                "The imported peak force of {field} is {given} times the yield force of its member, but the member's "
                "hysteresis law gives {own} times. Either the wrong member is assigned to this element, or a unit is "
                "wrong.",
            ),
            at=given_force,
            given=given_force,
            own=own_force,
        ),
    )
