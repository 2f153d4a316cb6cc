"""The fields of an RC beam. Tested ranges cover the paper's four quarter-scale specimens."""

from rules import materials
from rules.engine import NOT_NEGATIVE, Bounds, Input
from rules.nearly_zero import nearly_zero

STEEL_MODULUS = Bounds(at_least=150000, at_most=220000)
COVER = (0.015, 0.25)  # plausible, of the depth
BAR_RATIO = (0.0003, 0.04)  # plausible, of the section

b = Input("section.width_mm", "b", "Width of the beam", tested=(160, 160), plausible=(50, 3000))
D = Input("section.depth_mm", "D", "Depth of the beam", tested=(200, 200), plausible=(80, 5000))
L = Input(
    "clear_span_mm", "L", "Span between column faces", tested=(8, 8), tested_per=D, plausible=(2, 40), plausible_per=D
)
S = Input(
    "unbonded_length_mm",
    "S",
    "Debonded length of the main bars at each end; improved beams only",
    NOT_NEGATIVE,
    default=0,
    origin="assumed",
    tested=(0.5, 0.5),
    tested_per=D,
    plausible=(0, 5000),
)

sigma_B = Input(
    "concrete.strength_mpa",
    r"\sigma_B",
    "Compressive strength of the concrete",
    Bounds(at_least=10, at_most=150),
    tested=(40.7, 49.5),
)
Ec = Input(
    "concrete.elastic_modulus_mpa",
    "E_c",
    "Elastic modulus of the concrete",
    Bounds(at_least=10000, at_most=60000),
    tested=(28800, 29200),
)

at = Input(
    "top_bars.area_mm2",
    "a_t",
    "Area of all top bars anchored in the column",
    tested=(0.0089, 0.009),
    tested_per=b * D,
    plausible=BAR_RATIO,
    plausible_per=b * D,
)
ct = Input(
    "top_bars.edge_distance_mm",
    "c_t",
    "Distance from the top face to the centroid of the top bars",
    tested=(25, 25),
    plausible=COVER,
    plausible_per=D,
)
sigma_t = Input(
    "top_bars.yield_strength_mpa",
    r"\sigma_t",
    "Yield strength of the top bars",
    Bounds(at_least=200, at_most=1500),
    tested=(383, 1085),
)
sigma_p = Input(
    "top_bars.proportional_limit_mpa",
    r"\sigma_p",
    "Proportional limit of the top bars; if you give it, the beam is an improved beam",
    optional=True,
    tested=(820, 820),
    plausible=materials.STEEL_STRENGTH,
)
Et = Input(
    "top_bars.elastic_modulus_mpa",
    "E_t",
    "Elastic modulus of the top bars",
    STEEL_MODULUS,
    default=205000,
    origin="assumed",
    tested=(180000, 187000),
)

ab = Input(
    "bottom_bars.area_mm2",
    "a_b",
    "Area of all bottom bars anchored in the column",
    tested=(0.5, 1),
    tested_per=at,
    plausible=BAR_RATIO,
    plausible_per=b * D,
)
cb = Input(
    "bottom_bars.edge_distance_mm",
    "c_b",
    "Distance from the bottom face to the centroid of the bottom bars",
    tested=(25, 25),
    plausible=COVER,
    plausible_per=D,
)
sigma_b = Input(
    "bottom_bars.yield_strength_mpa",
    r"\sigma_b",
    "Yield strength of the bottom bars",
    Bounds(at_least=200, at_most=700),
    tested=(383, 383),
)
Eb = Input(
    "bottom_bars.elastic_modulus_mpa",
    "E_b",
    "Elastic modulus of the bottom bars",
    STEEL_MODULUS,
    default=205000,
    origin="assumed",
    tested=(180000, 180000),
)

ak = Input(
    "compression_bars.area_mm2",
    "a_k",
    "Area of further bottom bars that take compression only; improved beams only",
    NOT_NEGATIVE,
    default=0,
    origin="assumed",
    tested=(0.98, 1),
    tested_per=1.9 * at - ab,
    plausible=(0, BAR_RATIO[1]),
    plausible_per=b * D,
)

Rmax = Input(
    "loading.drift_rad",
    "R_{max}",
    "Peak chord rotation in the earthquake",
    Bounds(at_most=0.05),
    default=0.02,
    origin="published",
    tested=(0, 0.025),
    plausible=materials.PEAK_DEMAND,
    easier="lower",
)
h = Input(
    "loading.damping_ratio",
    "h",
    "Viscous damping of the free vibration; a higher value leaves more drift",
    Bounds(at_least=0, at_most=0.1),
    default=0.03,
    origin="published",
    tested=(0, 0.03),
    easier="lower",
)
Rlim = Input(
    "limits.residual_drift_rad",
    "R_{lim}",
    "Allowed residual drift",
    default=0.0025,
    origin="published",
    plausible=materials.SMALL_DRIFT_LIMIT,
    easier="higher",
)

Ry = Input(
    "overrides.yield_drift_rad",
    "R_y",
    "Known yield drift",
    optional=True,
    tested=(0.005, 0.005),
    plausible=materials.SMALL_DRIFT_LIMIT,
    easier="either",
)
alpha_e = Input(
    "overrides.second_stiffness_ratio",
    r"\alpha_e",
    "Known second stiffness ratio; improved beams only",
    Bounds(at_least=0, below=1),
    optional=True,
    tested=(0.21, 0.22),
    easier="either",
)

NEARLY_ZERO = [nearly_zero(h, 0.001)]

improved = sigma_p.given
