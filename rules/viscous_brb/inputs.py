"""The fields of a viscous brace. Its displacement is that of the plastic length alone."""

import math

from rules import dampers, fatigue, materials
from rules.engine import NOT_NEGATIVE, Group, Input
from rules.nearly_zero import nearly_zero

FILLER_THICKNESS = (0.05, 20)  # plausible, mm

B = Input("core.width_mm", "B", "Width of the core", plausible=materials.PLATE_WIDTH)
t = Input("core.thickness_mm", "t", "Thickness of the core", plausible=materials.PLATE_THICKNESS)
Lp = Input(
    "core.plastic_length_mm",
    "L_p",
    "Plastic length, which takes the whole displacement",
    plausible=materials.PLASTIC_LENGTH,
)
sigma_y = Input(
    "core.yield_strength_mpa",
    r"\sigma_y",
    "Static yield strength, from stabilised loops",
    plausible=materials.STEEL_STRENGTH,
)
E = Input(
    "core.elastic_modulus_mpa",
    "E",
    "Elastic modulus of the core",
    default=materials.STEEL_MODULUS_MPA,
    origin="assumed",
    plausible=materials.STEEL_MODULUS,
)

Ea = Input(
    "hysteretic.post_yield_modulus_mpa", "E_a", "Modulus after yield", NOT_NEGATIVE, plausible=(0, 0.5), plausible_per=E
)
R = dampers.R

viscous = Group("viscous", "Rate dependence of the steel: a dashpot and a spring in series")
Cd = Input("viscous.unit_rate_stress_mpa", "C_d", "Dashpot stress at a strain rate of 1/s", plausible=(1, 1000))
alpha = dampers.alpha
Eb = Input(
    "viscous.series_modulus_mpa", "E_b", "Modulus of the spring in series with the dashpot", plausible=(2000, math.inf)
)

filler = Group("filler", "Viscoelastic layer between core and mortar")
tf = Input("filler.face_thickness_mm", "t_f", "Thickness of filler on each wide face", plausible=FILLER_THICKNESS)
te = Input("filler.edge_thickness_mm", "t_e", "Thickness of filler on each narrow edge", plausible=FILLER_THICKNESS)
G1 = Input("filler.modulus_mpa", "G_1", "Shear modulus of the filler at a strain of 1", plausible=(0.0001, 10))
Gl = Input(
    "filler.softening_mpa",
    "G_l",
    "Decrease of the filler's shear modulus per unit of ln γ",
    NOT_NEGATIVE,
    plausible=(0, 10),
)
b = Input(
    "filler.fractional_coefficient",
    "b",
    "Coefficient of the fractional derivative, in s^β",
    NOT_NEGATIVE,
    plausible=dampers.FRACTIONAL_COEFFICIENT,
)
beta = Input("filler.fractional_order", r"\beta", "Order of the fractional derivative", dampers.FRACTIONAL_ORDER)

loading, U, T = dampers.loading, dampers.U, dampers.T
seen_displacement, seen_damage = dampers.seen_displacement, fatigue.seen_damage

strain_limit = Input(
    "limits.core_strain",
    r"\varepsilon_{lim}",
    "Core strain that the maker allows",
    optional=True,
    plausible=materials.CORE_STRAIN_LIMIT,
    easier="higher",
)
damage_limit = fatigue.damage_limit

NEARLY_ZERO = [nearly_zero(Ea, 0.0002 * E)]
