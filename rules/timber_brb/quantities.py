"""The calculation of a timber brace, step by step. In plane is across the core's width."""

from calc import restrained_brace as brace
from calc import timber_brb as eq
from calc.arithmetic import larger, smaller
from calc.mechanics import circle_area, euler_load
from rules import fatigue
from rules.engine import Bounds, Choose, Constant, Demand, Formula, Observed, Quantity, Strength
from rules.engine.terms import Term
from rules.materials import Es
from rules.timber_brb import inputs as i

nu = Constant("plastic_poisson_ratio", r"\nu_p", "Poisson's ratio of yielded steel", 0.5)
phi = Constant("splitting_factor", r"\phi", "Ratio of the splitting strength to the bearing yield strength", 2.5)

seen_strain = Observed(
    "core_strain", r"\varepsilon_{run}", "Peak core strain", Bounds(at_least=0, below=i.STRAIN.below)
)
seen_force = Observed("peak_force_kn", "N_{run}", "Peak axial force")
seen_damage = fatigue.seen_damage
strain = Demand(i.strain, seen_strain)


def with_plates(size: Term) -> Term:
    return Choose(i.plates.given, size + 2 * i.tp, size)


# Forces on the restrainer

Ny = Strength("yield_force_kn", "N_y", "Yield force", i.sigma_y * i.Bc * i.tc)
Ncu = Quantity(
    "max_compression_kn",
    "N_{cu}",
    "Peak compression",
    # A bilinear law does not show the overstrength that split the specimens, so a run never lowers it.
    Demand(Choose(i.Ncu.given, i.Ncu, i.alpha * Ny), Formula(larger, seen_force, i.alpha * Ny), seen_force.given),
    "eq. 27",
)
overstrength = Quantity("overstrength", r"\alpha_u", "Overstrength", Ncu / Ny)
stated_overstrength = Demand(Choose(i.Ncu.given, i.Ncu / Ny, i.alpha), i.alpha, seen_force.given)
r = Formula(brace.wavelength_factor, i.sigma_y)
lps = Quantity(
    "wavelength_in_plane_mm", "l_{ps}", "Wavelength in plane", Choose(i.lps.given, i.lps, 6 * i.Bc * r), "back-solved"
)
lpw = Quantity(
    "wavelength_out_of_plane_mm",
    "l_{pw}",
    "Wavelength out of plane",
    Choose(i.lpw.given, i.lpw, 9 * i.tc * r),
    "back-solved",
)
Dr = Quantity(
    "restrainer_depth_mm", "D_r", "Depth of the restrainer", with_plates(2 * i.Dh + i.tc + 2 * i.sw), "back-solved"
)
Ab = Quantity("bolt_area_mm2", "A_b", "Area of one bolt", Formula(circle_area, i.d))
Kw = Quantity(
    "timber_stiffness_kn_per_mm",
    "K_w",
    "Stiffness of the glulam",
    Formula(eq.timber_stiffness, i.Ew, lpw, i.Br, i.Dh),
    "eq. 5",
)
Kb = Quantity(
    "bolt_stiffness_kn_per_mm",
    "K_b",
    "Stiffness of the bolts",
    Formula(eq.bolt_stiffness, Es, Ab, lpw, i.lb, Dr),
    "eqs. 4, 6",
)
Kr = Quantity(
    "restrainer_stiffness_kn_per_mm", "K_r", "Stiffness of the restrainer", Formula(eq.in_series, Kw, Kb), "eq. 3"
)
lpe = Quantity(
    "effective_wavelength_mm",
    "l_{pe}",
    "Effective wavelength, reduced for the opening of the restrainer",
    lpw - 4 * Ncu / Kr,
    "eq. 1",
)
Ps = Quantity(
    "outward_force_in_plane_kn",
    "P_s",
    "Outward force in plane",
    Formula(brace.outward_force_in_plane, Ncu, i.ss, nu, i.Bc, strain, lps),
    "eq. 2",
)
Pw = Quantity(
    "outward_force_out_of_plane_kn",
    "P_w",
    "Outward force out of plane",
    Formula(brace.outward_force_out_of_plane, Ncu, i.sw, nu, i.tc, strain, lpe),
    "eq. 1",
)

# Local resistance

c = Quantity("loaded_length_mm", "c", "Contact length of one buckling wave", with_plates(i.tc))
Aw = Quantity("washer_area_mm2", "A_w", "Bearing area of one washer", Formula(eq.washer_area, i.Dwo, i.Dwi), "eq. 12")
k = Formula(eq.embedment_stiffness, i.Ew, i.d)
Psplit = Quantity(
    "splitting_force_kn",
    "P_{split}",
    "Splitting force at a bolt",
    Formula(eq.splitting_capacity, phi, Es, i.d, k, Dr, i.Fw),
    "eqs. 7, 8",
    when=~i.plates.given,
)

# Euler buckling of the restrainer

I = Quantity(
    "second_moment_mm4",
    "I",
    "Second moment of the restrainer",
    Choose(i.I.given, i.I, Formula(eq.gross_second_moment, i.Dh, i.Br, Dr)),
)
Nloose = Formula(euler_load, i.Ew, Formula(eq.loose_second_moment, I, i.Br, i.Dh), i.lB)
NE = Quantity(
    "restrainer_euler_load_kn",
    "N_E",
    "Euler load of the restrainer",
    Choose(i.composite, Formula(euler_load, i.Ew, I, i.lB), Nloose),
    "eq. 26",
)
safety = Quantity("buckling_safety_factor", r"\alpha_E", "Safety factor on Euler buckling", NE / Ncu)

# Stability of the whole brace

Le = Quantity("end_zone_length_mm", "L_e", "Length of connection and insert", i.Lc + i.Lin, "App. 1")
xi = Le / i.L0
Nw = Quantity("neck_web_yield_force_kn", "N_w", "Yield force of the neck's web", i.sigma_y * i.H * i.tr)
Nn = Quantity("neck_yield_force_kn", "N_n", "Yield force of the neck", Nw + i.sigma_y * (i.Bn - i.tr) * i.tc)
u = Quantity(
    "neck_axial_ratio",
    "u",
    "Share of the neck's flanges that carries the axial force",
    Formula(brace.neck_axial_ratio, Ncu, Nw, Nn),
    "eq. 22",
)
Mneck = Quantity(
    "neck_moment_knm",
    "M_{neck}",
    "Plastic moment of the neck",
    Formula(brace.neck_moment, u, i.sigma_y, i.tc, i.Bn, i.H, i.tr),
    "eq. 22",
)
Mrest = Quantity(
    "restrainer_end_moment_knm",
    "M_{rest}",
    "Moment capacity of the restrainer end",
    Choose(i.plates.given, Formula(eq.plate_end_moment, i.sigma_py, i.tp, i.Bp), Psplit * i.la),
    "eqs. 23, 24",
)
M = Quantity(
    "transferable_moment_knm",
    "M",
    "Moment that the restrainer end can transfer",
    Formula(brace.transferable_moment, Mneck, Mrest, i.M0),
    "eq. 21",
)
ar = Quantity(
    "imperfection_mm",
    "a_r",
    "Imperfection at the restrainer end",
    i.e + i.ss + Le * (i.theta0 + 2 * i.ss / i.Lin),
    "eq. 25",
)
NB = Quantity("brace_euler_load_kn", "N_B", "Euler load of the brace", Formula(euler_load, i.Ew, I, i.L0), "App. 1")

Jin = Quantity(
    "neck_second_moment_in_plane_mm4",
    "J_{in}",
    "Second moment of the neck in plane",
    Formula(brace.cruciform_second_moment, i.tc, i.Bn, i.tr, i.H),
    when=i.gusset,
)
Ne_in = Quantity(
    "connection_elastic_load_in_plane_kn",
    "N_{e,in}",
    "Elastic buckling load of the connection in plane",
    Formula(brace.sprung_cantilever_load, xi, Es, Jin, Le, i.Kg * Le / (Es * Jin)),
    "Sitler (2017)",
    when=i.gusset,
)
Nr = Quantity(
    "hinged_buckling_load_kn",
    "N_r",
    "Buckling load with hinges at the restrainer ends",
    Choose(i.pinned, 0, Formula(smaller, NB, Formula(brace.column_curve, Ne_in, Nn))),
    "App. 1",
)
Jout = Quantity(
    "neck_second_moment_out_of_plane_mm4",
    "J_{out}",
    "Second moment of the neck out of plane",
    Formula(brace.cruciform_second_moment, i.tr, i.H, i.tc, i.Bn),
)
Ne_out = Quantity(
    "connection_elastic_load_out_of_plane_kn",
    "N_{e,out}",
    "Elastic buckling load of the connection out of plane",
    Formula(brace.sprung_cantilever_load, xi, Es, Jout, Le, i.Kg * Le / (Es * Jout)),
    "Sitler (2017)",
)
Mmech = Quantity(
    "gusset_mechanism_moment_knm",
    "M_m",
    "Moment that restrainer ends and gussets resist together",
    Formula(brace.mechanism_moment, M, xi, i.Mg, i.M0),
    "Sitler (2017)",
)
