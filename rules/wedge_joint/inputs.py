"""The fields of a wedge joint. The paper has no tests, so "tested" ranges cover its five analysed joints."""

from calc.wedge_joint import outer_row
from rules import materials
from rules.engine import NOT_NEGATIVE, Bounds, Choice, Flag, Formula, Group, Input, Rows
from rules.nearly_zero import nearly_zero
from rules.wedge_joint import bolts

location = Choice("location", "Location of the joint in the frame", ("beam_splice", "column_base", "column_head"))
wedge = Flag("wedge", "The wedge device is fitted")

grade, size = bolts.grade, bolts.size
lb = Input(
    "bolts.effective_length_mm", "l_b", "Length of bolt between the nuts", tested=(300, 1040), plausible=(50, 2500)
)
sigma_y = Input(
    "bolts.yield_strength_mpa",
    r"\sigma_y",
    "Yield strength of the bolts; it replaces the value for the grade",
    Bounds(at_most=500),
    default=bolts.nominal_strength,
    origin="back-solved; assumed for ABR490 over 40 mm",
    tested=(325, 325),
    plausible=materials.STEEL_STRENGTH,
)

rows = Rows("rows", "Bolt rows in tension; leave out the row nearest to the centre of compression", at_most=12)
d = Input(
    "rows[].distance_mm",
    "d_i",
    "Distance from the centre of compression to the row",
    tested=(142, 650),
    plausible=(20, 4000),
)
n = Input("rows[].count", "n_i", "Bolts in the row", Bounds(at_least=1, whole=True), tested=(2, 3), plausible=(1, 16))
d1 = Formula(outer_row, d)

Zp = Input(
    "connected.plastic_modulus_mm3",
    "Z_p",
    "Plastic modulus of the protected beam or column",
    tested=(2.76e6, 8.75e6),
    plausible=(0.0001, 2),
    plausible_per=d1 * d1 * d1,
)
F = Input(
    "connected.yield_strength_mpa",
    "F",
    "Yield strength of the protected beam or column",
    tested=(295, 325),
    plausible=materials.STEEL_STRENGTH,
)
L = Input("connected.span_mm", "L", "Span between column centres, for a splice", optional=True, plausible=(500, 50_000))

bracket = Group("bracket", "The stub between column and splice, for a splice")
a = Input(
    "bracket.length_mm",
    "a",
    "Distance from the column centre to the splice",
    tested=(650, 650),
    plausible=(100, 12_500),
)
Zb = Input(
    "bracket.section_modulus_mm3",
    "Z_b",
    "Elastic section modulus of the bracket",
    tested=(3.46e6, 5.48e6),
    plausible=(0.1, 8),
    plausible_per=Zp,
)
Fb = Input(
    "bracket.yield_strength_mpa",
    "F_b",
    "Yield strength of the bracket",
    tested=(325, 325),
    plausible=materials.STEEL_STRENGTH,
)

M = Input(
    "loading.moment_knm",
    "M",
    "Absolute value of the design moment at the joint",
    NOT_NEGATIVE,
    optional=True,
    plausible=(0, 10),
    plausible_per=Zp * F,
    easier="lower",
)
theta = Input(
    "loading.rotation_rad",
    r"\theta",
    "Peak rotation of the joint",
    Bounds(at_least=0, at_most=0.2),
    optional=True,
    easier="lower",
)
theta_c = Input(
    "loading.cumulative_rotation_rad",
    r"\theta_c",
    "Sum of the plastic rotations in one direction, plus the elastic rotation",
    NOT_NEGATIVE,
    optional=True,
    plausible=(0, 10),
    easier="lower",
)

rho = Input(
    "limits.strength_ratio",
    r"\rho",
    "Maximum ratio of the joint strength to the plastic moment of the member",
    Bounds(at_most=1),
    default=0.85,
    origin="assumed",
    easier="higher",
)
epsilon_u = Input(
    "limits.bolt_elongation",
    r"\varepsilon_u",
    "Allowed elongation of a bolt",
    Bounds(at_most=0.2),
    default=0.1,
    origin="published",
    tested=(0.1, 0.1),
    easier="higher",
)

NEARLY_ZERO = [
    nearly_zero(M, 0.01 * Zp * F),
    *(nearly_zero(rotation, materials.PEAK_DEMAND[0]) for rotation in (theta, theta_c)),
]

splice = location.equals("beam_splice")
