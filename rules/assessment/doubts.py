"""Whether the results are whole, and are those of these members. Every threshold is assumed."""

from rules.engine import DoubtRule, Finding, Listed
from rules.engine.messages import Message

cases = Listed("cases", "n_c", "Number of load cases")
absent = Listed("absent", "n", "An element or a storey has no result in a case")
one_sided = Listed("one_sided", "n", "An envelope has only one of its two extremes")
unused = Listed("unused", "n", "No element uses a member")
samples = Listed("samples", "n", "Samples of a history")
most_samples = Listed("most_samples", "n_{max}", "Samples of the longest history of its case")
length = Listed("length_s", "t", "Length of a history")
duration = Listed("duration_s", "t_d", "Stated duration of its case")
free_vibration = Listed("free_vibration_s", "t_f", "Stated free vibration of its case")
before_peak = Listed("share_before_peak", "s", "Share of a history that lies before its peak")


class Complete(DoubtRule):
    id = "assessment.complete"
    version = 1
    title = "The results are complete"
    source = "Assumed signs of missing or cut results"
    doubts = (
        Finding(cases < 1, Message("assessment.no_case", "The results hold no load case.")),
        Finding(
            samples < most_samples,
            Message(
                "assessment.cut_short",
                "A history of {field} has {samples} samples, but another of that case has {most}. An export may have "
                "been cut at Excel's row limit.",
            ),
            at=samples,
            samples=samples,
            most=most_samples,
        ),
        Finding(absent > 0, Message("assessment.absent", "There is no result for {field}."), at=absent),
        Finding(unused > 0, Message("assessment.unused", "No element uses the member {field}."), at=unused),
        Finding(
            one_sided > 0,
            Message("assessment.one_sided", "An envelope of {field} lacks its maximum or its minimum."),
            at=one_sided,
        ),
        Finding(
            samples < 20,
            Message(
                "assessment.few_samples", "A history of {field} has {samples} samples, but an analysis has at least 20."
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
                "A history of {field} peaks in its last tenth. The run may have stopped before the end of the motion.",
            ),
            at=before_peak,
        ),
    )


unmapped = Listed("unmapped", "n", "Elements that no member covers")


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
                "No member covers these elements of the results, {count} in all: {field}. Name their members, or waive "
                "this rule if they are ordinary braces or links.",
            ),
            at=unmapped,
            count=unmapped,
        ),
    )


LEAST_DEFORMATION = {"displacement_mm": 0.5, "rotation_rad": 0.0005, "drift_rad": 0.0005}


def least_movement(series: str, yield_deformation: float) -> float:
    return max(LEAST_DEFORMATION[series], 0.05 * yield_deformation)


reach = Listed("reach", "r", "Largest deformation of a file's case, over the least that counts as moving")
largest_drift = Listed("largest_drift_rad", r"\gamma_{max}", "Largest drift of a file's case")


class Moved(DoubtRule):
    id = "assessment.moved"
    version = 1
    title = "The cases move the building"
    source = "Assumed least amplitudes"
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


given_force = Listed("given_force", "F", "Given peak force or moment, over that at yield")
own_force = Listed("own_force", "F_{law}", "Peak force or moment of the member's own law, over that at yield")


class SameMember(DoubtRule):
    id = "assessment.same_member"
    version = 1
    title = "Each element is its member"
    source = "An assumed range of forces"
    doubts = (
        Finding(
            ((given_force > 0.5) | (own_force > 0.5))
            & ((given_force < 0.5 * own_force) | (given_force > 2.5 * own_force)),
            Message(
                "assessment.force_differs",
                "The given peak force of {field} is {given} times its member's yield force, but the member's own law "
                "gives {own} times. The element is another member, or a unit is wrong.",
            ),
            at=given_force,
            given=given_force,
            own=own_force,
        ),
    )
