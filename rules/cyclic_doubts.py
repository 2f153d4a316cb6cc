"""Whether a cyclic test tests its member at all. The thresholds are assumed."""

import sys

from rules.engine import DoubtRule, Finding, Kind, Listed
from rules.engine.messages import Message

peak_over_yield = Listed("peak_over_yield", r"\mu", "Peak deformation divided by the yield deformation")
history_peak = Listed("history_peak_mm", r"\delta_{max}", "Peak displacement of a history")


class Moved(DoubtRule):
    id = "cyclic_test.moved"
    version = 1
    title = "The loading is large enough to test the member"
    source = "Assumed minimum amplitudes"
    doubts = (
        Finding(
            peak_over_yield < 0.05,
            Message(
                "cyclic_test.below_yield",
                "The peak of {field} is {ratio} times the yield deformation of the member, but a real test "
                "reaches at least 0.05 times. Check its unit.",
            ),
            at=peak_over_yield,
            ratio=peak_over_yield,
        ),
        Finding(
            history_peak < 0.5,
            Message(
                "cyclic_test.tiny_history",
                "The peak of {field} is {peak} mm, but a real test reaches at least 0.5 mm. If it is in m, it "
                "would be {converted} mm.",
            ),
            at=history_peak,
            peak=history_peak,
            converted=1000 * history_peak,
        ),
    )


KIND = Kind(
    name="cyclic_test",
    title="Loading of a cyclic test",
    source="The limits are assumed",
    not_checked=(),
    example={},
    modules=(sys.modules[__name__],),
)
