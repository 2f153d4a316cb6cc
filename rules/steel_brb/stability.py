"""The stability of a steel-tube brace with its connections. Both ends are taken as the worse one."""

from calc import restrained_brace as brace
from calc import steel_brb as eq
from calc.arithmetic import larger, smaller
from calc.brace_buckling import lowest_buckling_load
from calc.mechanics import euler_load
from rules.engine import Choose, Formula, Input, Procedure, Quantity
from rules.engine.terms import Term
from rules.materials import Es
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q
from rules.steel_brb import tube_end

SITLER = "Sitler (2017)"

# The tube

I = Quantity(
    "restrainer_second_moment_mm4", "I", "Second moment of the restrainer", Choose(i.I.given, i.I, i.tube_second_moment)
)
NE = Quantity(
    "restrainer_euler_load_kn",
    "N_E",
    "Euler load of the restrainer",
    Formula(euler_load, Es, I, i.L0 - 2 * i.Lc),
    "Komuro et al. (2022), eq. 26",
)

# The neck

Nn = Quantity("neck_yield_force_kn", "N_n", "Yield force of the neck", i.sigma_n * q.An)


def _neck_moment(bent: Input, web: Input) -> Term:
    u = Formula(brace.neck_axial_ratio, q.Ncu, i.sigma_n * web * i.tn, Nn)
    return Formula(brace.neck_moment, u, i.sigma_n, i.tn, bent, web, i.tn)


Mout = Quantity(
    "neck_moment_out_of_plane_knm",
    "M_{out}",
    "Plastic moment of the neck out of plane",
    _neck_moment(i.Dn, i.Bn),
    "Komuro et al. (2022), eq. 22",
)
Min = Quantity(
    "neck_moment_in_plane_knm",
    "M_{ip}",
    "Plastic moment of the neck in plane",
    _neck_moment(i.Bn, i.Dn),
    "Komuro et al. (2022), eq. 22",
)
Mneck = Quantity("neck_moment_knm", "M_{neck}", "Plastic moment of the neck", Formula(smaller, Mout, Min))
J = Quantity(
    "connection_second_moment_mm4",
    "J",
    "Second moment of the connection zone",
    Choose(i.J.given, i.J, i.neck_second_moment),
)

# Elastic buckling

Le = Quantity("end_zone_length_mm", "L_e", "Length of connection and insert", i.Lc + i.Lin)
xi = Le / i.L0
NB = Quantity(
    "elastic_buckling_load_kn",
    "N_B",
    "Elastic buckling load of the brace",
    Procedure(lowest_buckling_load, i.L0, Le, Es * J, Es * I, i.Kg, tube_end.Kr),
    "derived",
)
NC = Quantity(
    "continuous_buckling_load_kn",
    "N_C",
    "Elastic buckling load with the necks fixed in the tube",
    Procedure(lowest_buckling_load, i.L0, Le, Es * J, Es * I, i.Kg),
    "derived",
)

# Hinges at the tube's ends

s = Formula(larger, i.sw, i.ss)
phi = Quantity(
    "slack_rotation_rad", r"\phi", "Free rotation of the neck in its gap", Formula(eq.slack_rotation, s, i.Lin), SITLER
)
ar = Quantity(
    "imperfection_mm",
    "a_r",
    "Imperfection at the restrainer end",
    Formula(eq.imperfection, i.e, s, i.theta0, i.L0, phi, Le),
    SITLER,
)
M0 = Quantity(
    "initial_moment_knm",
    "M_0",
    "End moment caused by the drift of the frame",
    Formula(eq.drift_moment, i.sideways_drift, phi, 1 - 2 * xi, i.Kg),
    SITLER,
)
Ne = Quantity(
    "hinged_elastic_load_kn",
    "N_e",
    "Elastic buckling load with hinges at the tube's ends",
    Formula(brace.sprung_cantilever_load, xi, Es, J, Le, i.Kg * Le / (Es * J)),
    SITLER,
)
Nr = Quantity(
    "hinged_buckling_load_kn",
    "N_r",
    "Buckling load with hinges at the restrainer ends",
    Formula(smaller, NB, Formula(brace.column_curve, Ne, Nn)),
    "assumed",
)
M = Quantity(
    "transferable_moment_knm",
    "M",
    "Moment that the restrainer end can transfer",
    Formula(brace.transferable_moment, Mneck, tube_end.Mrest, M0),
    "Komuro et al. (2022), eq. 21",
)
Mmech = Quantity(
    "gusset_mechanism_moment_knm",
    "M_m",
    "Moment that restrainer ends and gussets resist together",
    Formula(brace.mechanism_moment, M, xi, i.Mg, M0),
    SITLER,
)
