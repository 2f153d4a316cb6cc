"""The fields of a mortar brace. Tested ranges cover the paper's three tests and the earlier ones of its Table 4."""

from calc import mortar_brb as eq
from rules import fatigue
from rules.engine import NOT_NEGATIVE, Bounds, Formula, Group, Input, Rows
from rules.materials import STEEL_MODULUS_MPA

LEVEL_2_ENERGY_RATIO = 98.9
LEVEL_4_ENERGY_RATIO = 310.8
LARGEST_TESTED_STRAIN = 0.03

B = Input("core.width_mm", "B", "Width of the plastic zone")
t = Input("core.thickness_mm", "t", "Thickness of the plastic zone", tested=(16, 16))
Lp = Input("core.plastic_length_mm", "L_p", "Length of the plastic zone")
sigma_y = Input("core.yield_strength_mpa", r"\sigma_y", "Actual yield stress, from coupons if known", tested=(272, 272))
E = Input("core.elastic_modulus_mpa", "E", "Elastic modulus of the core", default=STEEL_MODULUS_MPA, origin="published")

segments = Rows("core.end_segments", "Elastic segments of one end, outward; the other end mirrors them", at_most=100)
li = Input("core.end_segments[].length_mm", "l_i", "Length of the segment")
Ai = Input(
    "core.end_segments[].area_mm2",
    "A_i",
    "Area of the segment: plate, ribs and added plates",
    tested=(1.39, 13.5),
    tested_per=B * t,
)
core_length = Formula(eq.core_length, Lp, li)

b = Input("restrainer.width_mm", "b", "Outside width of the restrainer", optional=True, tested=(203.2, 203.2))
h = Input("restrainer.plank_height_mm", "h", "Outside depth of one plank", optional=True, tested=(61, 61))
ts = Input("restrainer.steel_thickness_mm", "t_s", "Thickness of the channels", optional=True)
c = Input(
    "restrainer.clearance_mm",
    "c",
    "Gap on each face of the core",
    NOT_NEGATIVE,
    default=1,
    origin="published",
    tested=(0, 3),
)
I = Input(
    "restrainer.second_moment_mm4",
    "I",
    "Known second moment: weak axis, in steel, mortar included; replaces the planks' sizes and the gap",
    optional=True,
    tested=(9.47e6, 9.47e6),
)
lk = Input(
    "restrainer.buckling_length_mm",
    "l_k",
    "Buckling length of the restrainer",
    default=core_length,
    origin="back-solved",
    tested=(2351, 2351),
)

frame = Group("frame", "The bay that the brace crosses")
H = Input("frame.storey_height_mm", "H", "Rise of the brace between work points")
theta = Input("frame.brace_angle_deg", r"\theta", "Angle from the horizontal", Bounds(below=90), tested=(45, 45))

drift = Input(
    "loading.drift_rad", r"\gamma", "Peak storey drift angle", Bounds(at_most=0.1), optional=True, tested=(0, 1 / 47)
)
n = Input("loading.cycles", "n", "Full cycles at the peak drift; may be fractional", optional=True)
omega_d = Input(
    "loading.energy_ratio",
    r"\omega_d",
    f"Required cumulative energy ratio: {LEVEL_2_ENERGY_RATIO} at level 2, {LEVEL_4_ENERGY_RATIO} at level 4",
    default=LEVEL_4_ENERGY_RATIO,
    origin="published",
)

r = Input(
    "limits.min_euler_ratio",
    "r",
    "Least Euler load over yield force",
    Bounds(at_least=1),
    default=4.5,
    origin="published: the lowest of the three tests",
    tested=(4.5, 7.6),
)
drift_limit = Input(
    "limits.yield_drift_rad",
    r"\gamma_{lim}",
    "Drift by which the core must yield; 0.001 for the retrofit of concrete frames",
    optional=True,
)
strain_limit = Input(
    "limits.core_strain",
    r"\varepsilon_{lim}",
    "Largest strain allowed in the plastic zone",
    Bounds(at_most=0.1),
    default=LARGEST_TESTED_STRAIN,
    origin="published: the largest tested",
    tested=(0, LARGEST_TESTED_STRAIN),
)
damage_limit = fatigue.damage_limit
omega_u = Input(
    "limits.energy_ratio",
    r"\omega_u",
    "Cumulative energy ratio that a test of this design reached",
    optional=True,
    tested=(1759.7, 2541),
)
