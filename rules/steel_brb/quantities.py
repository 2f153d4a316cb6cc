"""The core of a steel-tube brace: its forces, its strain and its push on the tube's wall."""

from calc import restrained_brace as brace
from calc import steel_brb as eq
from calc.arithmetic import larger
from calc.mechanics import displacement_per_drift
from rules.engine import Choose, Constant, Demand, Formula, Observed, OnlyIf, Quantity, Strength
from rules.engine.messages import Message
from rules.engine.terms import Term
from rules.materials import Es
from rules.steel_brb import inputs as i

nu = Constant("plastic_poisson_ratio", r"\nu_p", "Poisson's ratio of yielded steel", 0.5)
resistance_factor = Constant("resistance_factor", r"\phi_c", "Resistance factor of the core, if aisc is given", 0.9)
least_drift = Constant("least_drift_rad", r"\gamma_{min}", "Minimum drift angle, if aisc is given", 0.02)
least_ductility = Constant(
    "least_cumulative_ductility", r"\eta_{min}", "Minimum cumulative ductility, if aisc is given", 200
)

seen_strain = Observed("core_strain", r"\varepsilon_{run}", "Peak strain in the plastic zone")
seen_force = Observed("peak_force_kn", "N_{run}", "Peak axial force")
seen_ductility = Observed(
    "cumulative_ductility", r"\eta_{run}", "Cumulative inelastic deformation divided by the yield deformation"
)
seen_damage = Observed(
    "fatigue_damage",
    "D_{run}",
    "Miner sum from rainflow counting",
    needs=Message("steel_brb.a_fatigue_curve", "the fatigue curve in the group tests"),
)

# Forces

A = Quantity("core_area_mm2", "A", "Area of the plastic zone", i.core_area)
Py = Strength("yield_force_kn", "P_y", "Yield force", i.sigma_y * A)
Tu = Quantity("max_tension_kn", "T_u", "Adjusted strength in tension", i.omega * i.Ry * Py, "RAM manual")
Ncu = Quantity(
    "max_compression_kn",
    "N_{cu}",
    "Peak compression, which is at least the adjusted strength",
    Demand(i.beta * Tu, seen_force),
    "RAM manual",
)
Nc = Quantity("connection_force_kn", "N_c", "Design force of the connections", i.gamma_c * Ncu, "SAEngine")
Pd = Quantity(
    "design_strength_kn", "P_d", "Design strength of the core", resistance_factor * Py, "RAM manual", when=i.aisc.given
)

# Stiffness. All that lies outside the plastic zone is taken to have the neck's section.

An = Formula(eq.cruciform_area, i.tn, i.Bn, i.Dn)
neck_flexibility = (i.L0 - i.Lp) / (Es * An)
K = Quantity(
    "axial_stiffness_kn_per_mm",
    "K",
    "Axial stiffness of the plastic zone and the necks",
    1 / (i.Lp / (Es * A) + neck_flexibility),
    "derived",
)

# Strain and fatigue. All of a stated drift strains the plastic zone.

aisc_drift = Formula(larger, 2 * i.design_drift, least_drift)
drift = Quantity(
    "governing_drift_rad",
    r"\gamma_g",
    "Governing drift angle",
    Choose(i.aisc.given, Choose(i.drift.given, Formula(larger, i.drift, aisc_drift), aisc_drift), i.drift),
    "RAM manual",
)
lever = Formula(displacement_per_drift, i.H, i.theta)
delta = Quantity("axial_displacement_mm", r"\delta", "Peak axial displacement", drift * lever, "Terazawa, eq. 14")
strain = Quantity(
    "core_strain", r"\varepsilon", "Strain in the plastic zone", Demand(delta / i.Lp, seen_strain), "Terazawa, eq. 15"
)
Nf = Quantity(
    "fatigue_life_cycles",
    "N_f",
    "Full cycles to fracture",
    Formula(eq.fatigue_life, 2 * i.drift * lever / i.Lp, i.C, i.m),
    "Terazawa, eq. 1",
)
has_history = seen_ductility.given | seen_damage.given
damage = Quantity("fatigue_damage", "D", "Miner sum", Demand(i.n / Nf, seen_damage, has_history))

# Bulging of the wall


def bulging(term: Term) -> Term:
    needs = Message(
        "steel_brb.a_bulging_test",
        "a waiver that cites a maker's test, since the equation covers only a flat core in a square tube",
    )
    return OnlyIf(i.flat_in_square, term, needs)


strain_or_tested = Choose(i.drift.given | i.aisc.given | seen_strain.given, strain, i.tested_strain)
r = Formula(brace.wavelength_factor, i.sigma_y)
lpw = Quantity("wavelength_out_of_plane_mm", "l_{pw}", "Wavelength out of plane", bulging(9 * i.tc * r), "back-solved")
lps = Quantity("wavelength_in_plane_mm", "l_{ps}", "Wavelength in plane", bulging(6 * i.Bc * r), "back-solved")
Pw = Quantity(
    "outward_force_weak_axis_kn",
    "P_w",
    "Outward force of the core's wide face",
    Formula(brace.outward_force_out_of_plane, Ncu, i.sw, nu, i.tc, strain_or_tested, lpw),
    "Komuro et al. (2022), eq. 1",
)
Ps = Quantity(
    "outward_force_strong_axis_kn",
    "P_s",
    "Outward force of the core's edge",
    Formula(brace.outward_force_in_plane, Ncu, i.ss, nu, i.Bc, strain_or_tested, lps),
    "Komuro et al. (2022), eq. 2",
)
