"""The calculation of an RC beam, step by step."""

from calc import rc_beam as eq
from rules.building.checks import NEEDS_SETTLING
from rules.engine import Bounds, Choose, Constant, Demand, Formula, Observed, Procedure, Quantity, Strength
from rules.engine.terms import Term
from rules.rc_beam import inputs as i

F = Constant("strain_factor", "F", "Ratio of the bar strain at yield to the strain used for the curvature", 0.7)
k1 = Constant("stress_block_depth_factor", "k_1", "Depth factor of the stress block", 0.85)
k2 = Constant("stress_block_strength_factor", "k_2", "Strength factor of the stress block", 0.85)
Raim = Constant("target_yield_drift_rad", "R_0", "Largest drift at which the bottom bars should start to yield", 0.005)


def _coefficients(state: str, mark: str, a: Term, sigma: Term, d: Term, a_c: Term, d_c: Term) -> list[Quantity]:
    """Give the neutral axis's quadratic, for tension bars `a` at `d` and compression bars `a_c` at `d_c`."""
    m, pt, pc = sigma / (i.sigma_B * k1 * k2), a / (i.b * d), a_c / (i.b * d)
    linear, constant = 1 + (pt + pc / F) * m, (pt + pc * (d_c / d) / F) * m
    return [
        Quantity(
            f"{state}_linear_coefficient", f"B_{mark}", "Linear coefficient for the neutral axis", linear, "eq. 8"
        ),
        Quantity(f"{state}_constant_term", f"C_{mark}", "Constant term for the neutral axis", constant, "eq. 9"),
    ]


def _curvature(sigma: Term, E: Term, d: Term, X: Term) -> Term:
    return sigma / E / F / (d * (1 - X))


# End sections

Mc = Quantity(
    "cracking_moment_knm", "M_c", "Cracking moment", Formula(eq.cracking_moment, i.sigma_B, i.b, i.D), "assumed"
)
phi_c = Quantity(
    "cracking_curvature_per_mm",
    r"\phi_c",
    "Curvature at cracking",
    Formula(eq.elastic_curvature, Mc, i.Ec, i.b, i.D),
    "assumed",
)

db, dt = i.D - i.cb, i.D - i.ct
Mb = Quantity(
    "bottom_yield_moment_knm", "M_b", "Moment at yield of the bottom bars", 0.9 * i.ab * i.sigma_b * db, "eq. 2"
)
BCb = _coefficients("bottom_yield", "b", i.ab, i.sigma_b, db, i.at, i.ct)
Xb = Quantity(
    "bottom_yield_neutral_axis_ratio",
    "X_b",
    "Neutral axis depth ratio at yield of the bottom bars",
    Formula(eq.neutral_axis_ratio, *BCb),
    "eq. 7",
)
phi_b = Quantity(
    "bottom_yield_curvature_per_mm",
    r"\phi_b",
    "Curvature at yield of the bottom bars",
    _curvature(i.sigma_b, i.Eb, db, Xb),
    "eq. 6",
)

# An improved beam takes its yield point from its twin, whose top bars are of the bottom bars' steel.
sigma_o, Eo = Choose(i.improved, i.sigma_b, i.sigma_t), Choose(i.improved, i.Eb, i.Et)
Mt = Quantity("top_yield_moment_knm", "M_t", "Moment at yield of ordinary top bars", 0.9 * i.at * sigma_o * dt, "eq. 2")
BCt = _coefficients("top_yield", "t", i.at, sigma_o, dt, i.ab, i.cb)
Xt = Quantity(
    "top_yield_neutral_axis_ratio",
    "X_t",
    "Neutral axis depth ratio at yield of ordinary top bars",
    Formula(eq.neutral_axis_ratio, *BCt),
    "eq. 7",
)
phi_t = Quantity(
    "top_yield_curvature_per_mm",
    r"\phi_t",
    "Curvature at yield of ordinary top bars",
    _curvature(sigma_o, Eo, dt, Xt),
    "eq. 6",
)

Mp = Quantity(
    "proportional_limit_moment_knm",
    "M_p",
    "Moment at the top bars' proportional limit",
    0.9 * i.at * i.sigma_p * dt,
    "eq. 2",
    when=i.improved,
)
BCp = _coefficients("proportional_limit", "p", i.at, i.sigma_p, dt, i.ab + i.ak, i.cb)
Xp = Quantity(
    "proportional_limit_neutral_axis_ratio",
    "X_p",
    "Neutral axis depth ratio at the proportional limit",
    Formula(eq.neutral_axis_ratio, *BCp),
    "eq. 7",
    when=i.improved,
)
phi_p = Quantity(
    "proportional_limit_curvature_per_mm",
    r"\phi_p",
    "Curvature at the proportional limit",
    _curvature(i.sigma_p, i.Et, dt, Xp),
    "eq. 6",
    when=i.improved,
)

# Skeleton

span = (i.L, Mc, phi_c, Mb, phi_b)
Mcap = Choose(i.improved, Mp, Mt)
phi_R = Quantity(
    "far_end_curvature_per_mm",
    r"\phi_R",
    "Curvature of the other end when the bottom bars yield",
    Procedure(eq.equal_rotation_curvature, *span, Mt, phi_t, Mcap),
    "derived",
)
MR = Quantity(
    "far_end_moment_knm",
    "M_R",
    "Moment at the other end when the bottom bars yield",
    Formula(eq.cracked_moment, phi_R, Mc, phi_c, Mt, phi_t, Mcap),
    "derived",
)
Rb = Quantity(
    "bottom_yield_drift_rad",
    "R_b",
    "Drift at yield of the bottom bars",
    Procedure(eq.end_rotation, 0, MR, phi_R, *span),
    "eqs. 3 to 5, corrected",
)
Rt = Quantity(
    "top_yield_drift_rad",
    "R_t",
    "Drift at yield of ordinary top bars",
    Procedure(eq.end_rotation, 0, Mt, phi_t, *span),
    "eqs. 3 to 5, corrected",
)
Ry = Quantity(
    "yield_drift_rad", "R_y", "Yield drift", Choose(i.Ry.given, i.Ry, Formula(eq.yield_drift, Rt, Rb, Raim)), "assumed"
)
Qy = Strength("yield_shear_kn", "Q_y", "Yield shear", (Mb + Mt) / i.L)
K1 = Quantity("initial_stiffness_kn_per_rad", "K_1", "Initial stiffness", Qy / Ry)
Qp = Quantity("proportional_limit_shear_kn", "Q_p", "Shear at the proportional limit", (Mb + Mp) / i.L, when=i.improved)
Rp = Quantity(
    "proportional_limit_drift_rad",
    "R_p",
    "Drift at the proportional limit",
    Procedure(eq.end_rotation, i.S, Mp, phi_p, *span),
    "eqs. 3 to 5, corrected",
    when=i.improved,
)
alpha_e = Quantity(
    "second_stiffness_ratio",
    r"\alpha_e",
    "Ratio of the second stiffness to the initial stiffness",
    Choose(i.improved, Choose(i.alpha_e.given, i.alpha_e, (Qp - Qy) / (Rp - Ry) / K1), 0),
    "eq. 1",
)
Ke = Quantity("second_stiffness_kn_per_rad", "K_e", "Second stiffness", alpha_e * K1)

# The peak, and what is left of it

LARGEST_DUCTILITY = 50
seen_drift = Observed(
    "drift_rad", "R_{run}", "Peak drift", Bounds(at_least=0, at_most=i.Rmax.bounds.at_most), tested=i.Rmax.tested
)
seen_residual = Observed("residual_drift_rad", "R_{res,run}", "Residual drift", needs=NEEDS_SETTLING)
Rmax = Demand(i.Rmax, seen_drift)
mu = Quantity("ductility", r"\mu", "Ductility", Rmax / Ry)
Qmax = Quantity("peak_shear_kn", "Q_{max}", "Shear at the peak drift", Formula(eq.peak_shear, Qy, mu, alpha_e))

yields = mu > 1
recentres = i.improved & yields
alpha_3 = Quantity(
    "reloading_stiffness_ratio",
    r"\alpha_3",
    "Ratio of the reloading stiffness to the initial stiffness",
    Choose(
        i.improved,
        Formula(eq.improved_reloading_ratio, mu, i.at / (i.at + 2 * i.ab)),
        Formula(eq.conventional_reloading_ratio, mu),
    ),
    "eqs. 12, 13",
    when=yields,
)
alpha_0 = Quantity(
    "secant_stiffness_ratio",
    r"\alpha_0",
    "Ratio of the secant stiffness at the peak to the initial stiffness",
    Formula(eq.secant_ratio, alpha_e, mu),
    "eq. 16",
    when=recentres,
)
g = Quantity(
    "energy_ratio",
    "g",
    "Reciprocal of the paper's energy term A",
    Formula(eq.energy_ratio, alpha_0, mu),
    "eq. 15",
    when=recentres,
)
alpha_req = Quantity(
    "required_second_stiffness_ratio",
    r"\alpha_{e,req}",
    "Second stiffness ratio required for self-centring",
    Procedure(eq.self_centring_stiffness, mu, alpha_3),
    "eq. 14",
    when=recentres,
)
mu_res = Quantity(
    "residual_ductility",
    r"\mu_{res}",
    "Ratio of the drift after free vibration to the yield drift, with its sign",
    Procedure(eq.free_vibration_residual, mu, alpha_e, i.h),
    "section 7.2, with assumed Takeda rules",
)
Rres = Quantity(
    "residual_drift_rad",
    "R_{res}",
    "Residual drift",
    Demand(Formula(eq.residual_drift, Ry, mu_res), seen_residual, seen_drift.given),
)
