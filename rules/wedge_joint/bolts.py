"""Rolled-thread anchor bolts of JIS B 1220, from published summaries of the standard."""

from calc import wedge_joint as eq
from rules.engine import Choice, Formula, Lookup, Quantity

SHANK_DIAMETERS_MM = {
    "M16": 14.54, "M18": 16.20, "M20": 18.20, "M22": 20.20, "M24": 21.85, "M27": 24.85, "M30": 27.51,
    "M33": 30.51, "M36": 33.17, "M39": 36.17, "M42": 38.83, "M45": 41.83, "M48": 44.48,
}  # fmt: skip
YIELD_STRENGTHS_MPA = {"ABR400": (235, 215), "ABR490": (325, 295)}  # shanks up to 40 mm, and thicker ones

grade = Choice("bolts.grade", "Grade of JIS B 1220 anchor bolt", tuple(YIELD_STRENGTHS_MPA))
size = Choice("bolts.size", "Thread size", tuple(SHANK_DIAMETERS_MM))
ds = Quantity(
    "shank_diameter_mm",
    "d_s",
    "Diameter of the bolts' shank",
    Lookup(size, SHANK_DIAMETERS_MM),
    "JIS B 1220",
    tested=(SHANK_DIAMETERS_MM["M39"], SHANK_DIAMETERS_MM["M48"]),
)
nominal_strength = Lookup(
    grade, {name: Formula(eq.grade_strength, ds, *strengths) for name, strengths in YIELD_STRENGTHS_MPA.items()}
)
