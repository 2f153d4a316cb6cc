"""The calculation of a mortar brace, step by step."""

from calc import mortar_brb as eq
from calc.fatigue import fatigue_life
from calc.mechanics import diagonal_length, displacement_per_drift, euler_load
from rules import fatigue
from rules.engine import Choose, Demand, Formula, Observed, Quantity, Strength
from rules.materials import CORE_SLENDERNESS, Es
from rules.mortar_brb import inputs as i

# The core

A = Quantity("core_area_mm2", "A", "Area of the plastic zone", i.B * i.t)
L = Quantity(
    "core_length_mm",
    "L",
    "Length of the core",
    i.core_length,
    tested=(1644, 2351),
    plausible=(0, 2),
    plausible_per=Formula(diagonal_length, i.H, i.theta),
)
length_ratio = Quantity(
    "plastic_length_ratio",
    r"\lambda_p",
    "Ratio of the plastic length to the core length",
    i.Lp / L,
    tested=(0.39, 0.56),
)
width_ratio = Quantity(
    "width_thickness_ratio",
    r"\lambda_B",
    "Width-to-thickness ratio",
    i.B / i.t,
    tested=(4, 11),
    plausible=(0, CORE_SLENDERNESS),
)
Py = Strength("yield_force_kn", "P_y", "Yield force", i.sigma_y * A, "eq. 1")
fe = Formula(eq.end_flexibility, i.li, i.E, i.Ai)
K = Quantity(
    "axial_stiffness_kn_per_mm", "K", "Axial stiffness", Formula(eq.axial_stiffness, i.Lp, i.E, A, fe), "eqs. 2 to 4"
)
delta_y = Quantity("yield_displacement_mm", r"\delta_y", "Yield displacement", Py / K)

# The restrainer

g = i.t + 2 * i.c
d = 2 * i.h + g
I = Quantity(
    "restrainer_second_moment_mm4",
    "I",
    "Second moment of the restrainer",
    Choose(i.I.given, i.I, Formula(eq.filled_box_second_moment, i.b, d, i.b - 2 * i.ts, d - 2 * i.ts, g)),
)
PE = Quantity(
    "restrainer_euler_load_kn", "P_E", "Euler load of the restrainer", Formula(euler_load, Es, I, i.lk), "Table 7"
)
euler_ratio = Quantity("euler_ratio", "r_E", "Ratio of the Euler load to the yield force", PE / Py)

# The brace in its frame

lever = Formula(displacement_per_drift, i.H, i.theta)
drift_y = Quantity("yield_drift_rad", r"\gamma_y", "Drift at which the core yields", delta_y / lever, "eq. 7")
delta = Quantity("axial_displacement_mm", r"\delta", "Peak axial displacement", i.drift * lever, "eq. 7")
drift_strain = Quantity(
    "core_strain_at_drift",
    r"\varepsilon_\gamma",
    "Strain amplitude in the plastic zone at the given drift",
    Formula(eq.core_strain, delta, delta_y, Py, fe, i.Lp, i.sigma_y / i.E),
    "eqs. 8, 9",
)
Nf = Quantity(
    "fatigue_life_cycles", "N_f", "Full cycles to fracture", Formula(fatigue_life, drift_strain), "eq. 5, corrected"
)

# The brace in a run or a test

seen_strain = Observed("core_strain", r"\varepsilon_{run}", "Peak strain in the plastic zone")
seen_damage = fatigue.seen_damage
seen_energy = Observed("plastic_energy_knm", "E_{run}", "Plastic energy absorbed")
strain = Quantity("core_strain", r"\varepsilon", "Strain in the plastic zone", Demand(drift_strain, seen_strain))
damage = Quantity("fatigue_damage", "D", "Miner sum", Demand(i.n / Nf, seen_damage))
Ed = Quantity("plastic_energy_knm", "E_d", "Plastic energy of the history", seen_energy)
omega = Quantity("energy_ratio", r"\omega", "Cumulative energy ratio of the history", Ed / (Py * delta_y), "Table 12")

ENERGY_INDICES = [
    Quantity(
        f"energy_index_level_{level}",
        f"J_{level}",
        f"Tested energy ratio divided by the one required at level {level}",
        i.omega_u / required,
        "Table 12",
    )
    for level, required in ((2, i.LEVEL_2_ENERGY_RATIO), (4, i.LEVEL_4_ENERGY_RATIO))
]
