"""The fields of a steel-tube brace.

Tested ranges cover the 18 specimens in Sitler's workbook. Those of `tests` cover ten measured loops of other braces.
"""

import math

from calc import steel_brb as eq
from calc.arithmetic import smaller
from calc.mechanics import diagonal_length
from calc.restrained_brace import cruciform_second_moment
from rules import materials
from rules.engine import NOT_NEGATIVE, Bounds, Choice, Formula, Group, Implausible, Input, Lookup
from rules.engine.messages import Message
from rules.nearly_zero import nearly_zero

FACTOR = Bounds(at_least=1)
FROM_SITLER = "assumed, after Sitler (2017)"

L0 = Input(
    "length_mm",
    "L_0",
    "Length between the gussets' fold lines, or between pins",
    tested=(2392, 5173),
    plausible=materials.BRACE_LENGTH,
)

core_shape = Choice("core.shape", "Section of the core; a cruciform has equal arms", ("flat", "cruciform"), "flat")
Bc = Input("core.width_mm", "B_c", "Width of the yielding core", tested=(74, 162), plausible=materials.PLATE_WIDTH)
tc = Input(
    "core.thickness_mm",
    "t_c",
    "Thickness of the core",
    tested=(12, 19),
    plausible=(1 / materials.CORE_SLENDERNESS, 1),
    plausible_per=Bc,
)
Lp = Input("core.plastic_length_mm", "L_p", "Length of the plastic zone", plausible=materials.PLASTIC_LENGTH)
sigma_y = Input(
    "core.yield_strength_mpa",
    r"\sigma_y",
    "Yield strength of the core: the specified minimum, or from coupon tests",
    tested=(266, 308.2),
    plausible=materials.STEEL_STRENGTH,
)
Ry = Input(
    "core.expected_yield_ratio",
    "R_y",
    "Ratio of the highest likely yield stress to the given one; use 1 only with a yield stress from coupon tests",
    FACTOR,
    default=1,
    origin="published, for coupon tests",
    plausible=(1, 2),
    easier="lower",
)
sw = Input(
    "core.clearance_thickness_mm",
    "s_w",
    "Debonding gap on each wide face of the core",
    NOT_NEGATIVE,
    tested=(1, 2),
    plausible=materials.GAP,
)
ss = Input(
    "core.clearance_width_mm",
    "s_s",
    "Debonding gap on each edge of the core",
    NOT_NEGATIVE,
    tested=(1, 2),
    plausible=materials.GAP,
)
core_area = Lookup(core_shape, {"flat": Bc * tc, "cruciform": Formula(eq.cruciform_area, tc, Bc, Bc)})

tube_shape = Choice("restrainer.shape", "Section of the tube", ("square", "round"))
Br = Input(
    "restrainer.width_mm", "B_r", "Outside width or diameter of the tube", tested=(125, 250), plausible=(20, 1500)
)
tr = Input(
    "restrainer.thickness_mm",
    "t_r",
    "Thickness of the tube's wall",
    tested=(2.3, 6),
    plausible=(0.004, 0.2),
    plausible_per=Br,
)
sigma_r = Input(
    "restrainer.yield_strength_mpa",
    r"\sigma_r",
    "Yield strength of the tube",
    tested=(245, 448),
    plausible=materials.STEEL_STRENGTH,
)
bi = Br - 2 * tr
tube_second_moment = Lookup(
    tube_shape, {"square": Formula(eq.square_second_moment, Br, bi), "round": Formula(eq.round_second_moment, Br, bi)}
)
I = Input(
    "restrainer.second_moment_mm4",
    "I",
    "Known second moment of the steel alone, as for a tube with round corners",
    optional=True,
    plausible=(0.2, 1.1),
    plausible_per=tube_second_moment,
)

Bn = Input(
    "neck.width_mm",
    "B_n",
    "Width of the neck in the plane of the core plate",
    tested=(0.54, 0.832),
    tested_per=Br,
    plausible=materials.PLATE_WIDTH,
)
Dn = Input(
    "neck.depth_mm",
    "D_n",
    "Depth of the neck over both ribs",
    default=Bn,
    origin="assumed",
    plausible=(0.15, 5),
    plausible_per=Bn,
)
tn = Input(
    "neck.thickness_mm",
    "t_n",
    "Thickness of both arms of the neck",
    default=tc,
    origin="assumed",
    plausible=(0.2, 5),
    plausible_per=tc,
)
sigma_n = Input(
    "neck.yield_strength_mpa",
    r"\sigma_n",
    "Yield strength of the neck",
    default=sigma_y,
    origin="assumed",
    plausible=materials.STEEL_STRENGTH,
)
neck_second_moment = Formula(
    smaller, Formula(cruciform_second_moment, tn, Dn, tn, Bn), Formula(cruciform_second_moment, tn, Bn, tn, Dn)
)

Lc = Input(
    "ends.connection_length_mm",
    "L_c",
    "Distance from the fold line or pin to the end of the tube, at the longer end",
    tested=(416, 1259),
    plausible=(0.25, 40),
    plausible_per=Br,
)
Lin = Input(
    "ends.insert_length_mm",
    "L_{in}",
    "Length of neck inside the restrainer",
    NOT_NEGATIVE,
    tested=(0, 2),
    tested_per=Bn,
    plausible=(0, 10_000),
)
cube = Br * Br * Br  # a gusset grows with the brace, and its stiffness and moment as the cube of its size
Kg = Input(
    "ends.gusset_stiffness_knm_per_rad",
    "K_g",
    "Rotational stiffness of the gusset and frame in series, at the most flexible end and direction; 0 for a pin",
    NOT_NEGATIVE,
    tested=(97, 3042),
    plausible=(0, 0.08),
    plausible_per=materials.Es * cube,
)
Mg = Input(
    "ends.gusset_moment_knm",
    "M_g",
    "Plastic moment of the gusset, reduced for the peak compression",
    NOT_NEGATIVE,
    optional=True,
    plausible=(0, 0.5),
    plausible_per=sigma_y * cube,
)
J = Input(
    "ends.second_moment_mm4",
    "J",
    "Known second moment of the connection zone, where it is stiffer than the neck",
    optional=True,
    plausible=(0.1, 50),
    plausible_per=neck_second_moment,
)
e = Input(
    "ends.eccentricity_mm",
    "e",
    "Eccentricity of the axial force",
    NOT_NEGATIVE,
    default=2,
    origin=FROM_SITLER,
    tested=(0, 0),
    plausible=(0, 100),
    easier="lower",
)
theta0 = Input(
    "ends.crookedness",
    r"\theta_0",
    "Initial bow divided by the length",
    NOT_NEGATIVE,
    default=0.0005,
    origin=FROM_SITLER,
    plausible=(0, 0.02),
    easier="lower",
)
Rc = Input(
    "ends.design_strength_kn",
    "R_c",
    "Lowest design strength of the bolts, welds, splices and gusset, in tension and compression",
    optional=True,
    plausible=(0, 15),
    plausible_per=sigma_y * core_area,
)

omega = Input(
    "tests.strain_hardening",
    r"\omega",
    "Ratio of the peak tension to the yield force, in tests of this product",
    FACTOR,
    tested=(1.36, 1.93),
    plausible=(1, 4),
    easier="lower",
)
beta = Input(
    "tests.compression_factor",
    r"\beta",
    "Ratio of the peak compression to the peak tension, in tests of this product",
    FACTOR,
    tested=(1.13, 1.39),
    plausible=(1, 3),
    easier="lower",
)
tested_strain = Input(
    "tests.core_strain",
    r"\varepsilon_q",
    "Strain amplitude reached in the tests; ω and β are valid up to this strain",
    Bounds(below=0.1),
    tested=(0.017, 0.039),
    plausible=(0.002, 0.1),
    easier="higher",
)
eta = Input(
    "tests.cumulative_ductility",
    r"\eta",
    "Cumulative inelastic deformation in the tests, divided by the yield deformation",
    optional=True,
    tested=(396, 1363),
    plausible=(0, 10_000),
    easier="higher",
)
C = Input(
    "tests.fatigue_coefficient",
    "C",
    "Coefficient of this product's fatigue curve, for the strain range as a fraction",
    Bounds(below=1),
    optional=True,
    tested=(0.2048, 0.2048),
    easier="higher",
)
m = Input(
    "tests.fatigue_exponent",
    "m",
    "Exponent of the fatigue curve, as a positive number",
    Bounds(below=1),
    optional=True,
    tested=(0.49, 0.49),
    plausible=(0.1, 1),
    easier="either",
)

frame = Group("frame", "The bay that the brace crosses")
H = Input(
    "frame.storey_height_mm",
    "H",
    "Vertical distance between the work points of the brace",
    plausible=materials.STOREY_HEIGHT,
)
theta = Input("frame.brace_angle_deg", r"\theta", "Angle from the horizontal", Bounds(below=90), plausible=(5, 85))
diagonal = Formula(diagonal_length, H, theta)

drift = Input(
    "loading.drift_rad",
    r"\gamma",
    "Peak storey drift angle",
    Bounds(at_most=0.1),
    optional=True,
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
sideways_drift = Input(
    "loading.out_of_plane_drift_rad",
    r"\gamma_o",
    "Out-of-plane offset between the ends of the brace, divided by its length",
    NOT_NEGATIVE,
    default=0.01,
    origin=FROM_SITLER,
    tested=(0, 0.01),
    plausible=(0, 0.1),
    easier="lower",
)

aisc = Group("aisc", "Demands after AISC 341, from secondary sources")
design_drift = Input(
    "aisc.design_drift_rad",
    r"\gamma_d",
    "Design storey drift angle, with its inelastic part",
    Bounds(at_most=0.05),
    plausible=materials.PEAK_DEMAND,
    easier="lower",
)
Pu = Input(
    "aisc.required_strength_kn",
    "P_u",
    "Required axial strength, by LRFD",
    plausible=(0.02, 10),
    plausible_per=sigma_y * core_area,
    easier="lower",
)

alpha_e = Input(
    "limits.buckling_safety_factor",
    r"\alpha_e",
    "Required safety factor on Euler buckling",
    FACTOR,
    default=2,
    origin="published",
    plausible=(1, 20),
    easier="lower",
)
gamma_c = Input(
    "limits.connection_factor",
    r"\gamma_c",
    "Ratio of the required strength of the connections to the peak compression",
    FACTOR,
    default=1.1,
    origin="assumed, after SAEngine",
    plausible=(1, 5),
    easier="lower",
)
damage_limit = Input(
    "limits.fatigue_damage",
    "D_{lim}",
    "Allowed Miner sum",
    Bounds(at_most=1),
    default=1,
    origin="published",
    easier="higher",
)

IMPLAUSIBLE = [
    *(nearly_zero(gap, materials.SMALLEST_GAP_MM) for gap in (sw, ss, e)),
    nearly_zero(Lin, 5),
    nearly_zero(Kg, 1e-5 * materials.Es * cube),
    nearly_zero(theta0, 1e-5),
    nearly_zero(sideways_drift, materials.PEAK_DEMAND[0]),
    Implausible(
        L0 > 2 * diagonal,
        Message(
            "implausible.twice_the_diagonal",
            "{field} is {length} mm, which is over twice the diagonal of its bay, {diagonal} mm. Check the frame.",
        ),
        at=L0,
        length=L0,
        diagonal=diagonal,
    ),
]

square = tube_shape.equals("square")
round_ = tube_shape.equals("round")
flat_in_square = core_shape.equals("flat") & square
