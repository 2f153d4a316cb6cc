"""The fields of a mortar brace. Tested ranges cover the paper's three tests and the earlier ones of its Table 4."""

import math

from calc import mortar_brb as eq
from rules import fatigue, materials
from rules.engine import NOT_NEGATIVE, Bounds, Formula, Group, Input, Rows
from rules.nearly_zero import nearly_zero

LEVEL_2_ENERGY_RATIO = 98.9
LEVEL_4_ENERGY_RATIO = 310.8
LARGEST_TESTED_STRAIN = 0.03

B = Input("core.width_mm", "B", "Width of the plastic zone", plausible=materials.PLATE_WIDTH)
t = Input(
    "core.thickness_mm", "t", "Thickness of the plastic zone", tested=(16, 16), plausible=materials.PLATE_THICKNESS
)
Lp = Input("core.plastic_length_mm", "L_p", "Length of the plastic zone", plausible=materials.PLASTIC_LENGTH)
sigma_y = Input(
    "core.yield_strength_mpa",
    r"\sigma_y",
    "Actual yield stress, from coupon tests if available",
    tested=(272, 272),
    plausible=materials.STEEL_STRENGTH,
)
E = Input(
    "core.elastic_modulus_mpa",
    "E",
    "Elastic modulus of the core",
    default=materials.STEEL_MODULUS_MPA,
    origin="published",
    plausible=materials.STEEL_MODULUS,
)

segments = Rows(
    "core.end_segments",
    "Elastic segments of one end; list them from the plastic zone outward, and the other end is the same",
    at_most=100,
)
li = Input("core.end_segments[].length_mm", "l_i", "Length of the segment", plausible=(1, 10_000))
Ai = Input(
    "core.end_segments[].area_mm2",
    "A_i",
    "Area of the segment: plate, ribs and added plates",
    tested=(1.39, 13.5),
    tested_per=B * t,
    plausible=(1, 100),
    plausible_per=B * t,
)
core_length = Formula(eq.core_length, Lp, li)

b = Input(
    "restrainer.width_mm",
    "b",
    "Outside width of the restrainer",
    optional=True,
    tested=(203.2, 203.2),
    plausible=(20, 1500),
)
h = Input(
    "restrainer.plank_height_mm",
    "h",
    "Outside depth of one plank",
    optional=True,
    tested=(61, 61),
    plausible=(0.05, 2),
    plausible_per=b,
)
ts = Input("restrainer.steel_thickness_mm", "t_s", "Thickness of the channels", optional=True, plausible=(0.5, 50))
c = Input(
    "restrainer.clearance_mm",
    "c",
    "Gap on each face of the core",
    NOT_NEGATIVE,
    default=1,
    origin="published",
    tested=(0, 3),
    plausible=materials.GAP,
)
I = Input(
    "restrainer.second_moment_mm4",
    "I",
    "Known second moment: about the weak axis, as equivalent steel with the mortar; it replaces the sizes of the "
    "planks and the gap",
    optional=True,
    tested=(9.47e6, 9.47e6),
    plausible=(0, 20),
    plausible_per=sigma_y * B * t * core_length * core_length / materials.Es,
)
lk = Input(
    "restrainer.buckling_length_mm",
    "l_k",
    "Buckling length of the restrainer",
    default=core_length,
    origin="back-solved",
    tested=(2351, 2351),
    plausible=(0.25, 3),
    plausible_per=core_length,
)

frame = Group("frame", "The bay that the brace crosses")
H = Input(
    "frame.storey_height_mm",
    "H",
    "Vertical distance between the work points of the brace",
    plausible=materials.STOREY_HEIGHT,
)
theta = Input(
    "frame.brace_angle_deg",
    r"\theta",
    "Angle from the horizontal",
    Bounds(below=90),
    tested=(45, 45),
    plausible=(5, 85),
)

drift = Input(
    "loading.drift_rad",
    r"\gamma",
    "Peak storey drift angle",
    Bounds(at_most=0.1),
    optional=True,
    tested=(0, 1 / 47),
    plausible=materials.PEAK_DEMAND,
    easier="lower",
)
n = Input(
    "loading.cycles",
    "n",
    "Full cycles at the peak drift; this need not be a whole number",
    optional=True,
    plausible=(0.25, math.inf),
    easier="lower",
)
omega_d = Input(
    "loading.energy_ratio",
    r"\omega_d",
    f"Required cumulative energy ratio: {LEVEL_2_ENERGY_RATIO} at level 2, {LEVEL_4_ENERGY_RATIO} at level 4",
    default=LEVEL_4_ENERGY_RATIO,
    origin="published",
    plausible=(1, math.inf),
    easier="lower",
)

r = Input(
    "limits.min_euler_ratio",
    "r",
    "Minimum ratio of the Euler load to the yield force",
    Bounds(at_least=1),
    default=4.5,
    origin="published: the lowest of the three tests",
    tested=(4.5, 7.6),
    plausible=(1, 100),
    easier="lower",
)
drift_limit = Input(
    "limits.yield_drift_rad",
    r"\gamma_{lim}",
    "Largest drift at which the core may start to yield; 0.001 for the retrofit of concrete frames",
    optional=True,
    plausible=materials.SMALL_DRIFT_LIMIT,
    easier="higher",
)
strain_limit = Input(
    "limits.core_strain",
    r"\varepsilon_{lim}",
    "Largest strain allowed in the plastic zone",
    Bounds(at_most=0.1),
    default=LARGEST_TESTED_STRAIN,
    origin="published: the largest tested",
    tested=(0, LARGEST_TESTED_STRAIN),
    plausible=materials.CORE_STRAIN_LIMIT,
    easier="higher",
)
damage_limit = fatigue.damage_limit
omega_u = Input(
    "limits.energy_ratio",
    r"\omega_u",
    "Cumulative energy ratio reached in a test of this design",
    optional=True,
    tested=(1759.7, 2541),
    plausible=(0, 20_000),
    easier="higher",
)

NEARLY_ZERO = [nearly_zero(c, materials.SMALLEST_GAP_MM)]
