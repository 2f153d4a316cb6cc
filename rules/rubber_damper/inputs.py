"""The fields of a rubber damper. The source gives no material values, so none has a default."""

from rules import dampers
from rules.engine import NOT_NEGATIVE, Bounds, Input
from rules.nearly_zero import nearly_zero

A = Input("rubber.shear_area_mm2", "A", "Shear area of all layers together", plausible=(100, 5e7))
d = Input("rubber.thickness_mm", "d", "Thickness of rubber that takes the whole displacement", plausible=(0.5, 500))
theta = Input(
    "rubber.temperature_c",
    r"\theta",
    "Temperature of the rubber",
    Bounds(at_least=-20, at_most=60),
    tested=(0, 40),
    easier="either",
)
gamma_ref = Input(
    "rubber.reference_strain",
    r"\gamma_{ref}",
    "Strain amplitude at which the viscoelastic and viscous values were identified",
    Bounds(at_most=3),
    plausible=(0.02, 3),
)

Gs1 = Input("hysteretic.initial_modulus_mpa", "G_{s1}", "Initial shear modulus at 20 °C", plausible=(0.05, 200))
Gs2 = Input(
    "hysteretic.post_yield_modulus_mpa", "G_{s2}", "Shear modulus after yield at 20 °C", NOT_NEGATIVE, plausible=(0, 20)
)
gamma_y = Input(
    "hysteretic.yield_strain",
    r"\gamma_y",
    "Strain where the asymptotes of first loading meet",
    Bounds(at_least=dampers.SMALLEST_YIELD_STRAIN),
    plausible=(0.001, 1),
)
R = dampers.R

Gd = Input(
    "viscoelastic.modulus_mpa", "G_d", "Static modulus of the viscoelastic element", NOT_NEGATIVE, plausible=(0, 5)
)
b = Input(
    "viscoelastic.fractional_coefficient",
    "b_{ref}",
    "Coefficient of the fractional derivative in s^β, at 20 °C and the reference strain",
    NOT_NEGATIVE,
    plausible=dampers.FRACTIONAL_COEFFICIENT,
)
beta = Input("viscoelastic.fractional_order", r"\beta", "Order of the fractional derivative", dampers.FRACTIONAL_ORDER)

C = Input(
    "viscous.unit_rate_stress_mpa",
    "C",
    "Dashpot stress at a strain rate of 1/s, 20 °C and the reference strain",
    NOT_NEGATIVE,
    plausible=(0, 5),
)
alpha = dampers.alpha

loading, U, T = dampers.loading, dampers.U, dampers.T
seen_displacement = dampers.seen_displacement

strain_limit = Input(
    "limits.shear_strain",
    r"\gamma_{lim}",
    "Shear strain that the maker allows",
    optional=True,
    plausible=(0, 6),
    easier="higher",
)

NEARLY_ZERO = [nearly_zero(Gs2, 0.001 * Gs1), nearly_zero(Gd, 0.002), nearly_zero(b, 0.02), nearly_zero(C, 0.001)]
