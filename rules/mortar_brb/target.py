"""The core that has a target yield force and stiffness, step by step. These are not fields of a member."""

from calc import mortar_brb as eq
from rules.engine import Choose, Formula, Input, Quantity
from rules.engine.conditions import Given
from rules.materials import BRACE_LENGTH, CORE_SLENDERNESS
from rules.mortar_brb import inputs as i

Py = Input("yield_force_kn", "P_y", "Target yield force", plausible=(1, 50_000))
K = Input("stiffness_kn_per_mm", "K", "Target axial stiffness", plausible=(1, 50_000))
L = Input("core.length_mm", "L", "Length of the core", plausible=BRACE_LENGTH)
Aj = Input("core.joint_area_mm2", "A_j", "Area of the joint", plausible=(1, 100), plausible_per=Py / i.sigma_y)
SHARED = [i.t, i.sigma_y, i.E, i.segments, i.li, i.Ai]

stepped = Given(i.li.name)
A = Quantity("core_area_mm2", "A", "Area of the plastic zone", Py / i.sigma_y, "eq. 1")
B = Quantity("width_mm", "B", i.B.title, A / i.t, plausible=(0, CORE_SLENDERNESS), plausible_per=i.t)
Lf = Quantity(
    "free_length_mm",
    "L_f",
    "Length of the plastic zone and both joints",
    Choose(stepped, Formula(eq.free_length, L, i.li), L),
)
Lp = Quantity(
    "plastic_length_mm",
    "L_p",
    i.Lp.title,
    Choose(
        stepped,
        Formula(eq.stepped_plastic_length, i.E, K, i.li, i.Ai, Lf, Aj, A),
        Formula(eq.plastic_length, i.E, K, Lf, Aj, A),
    ),
    "eq. 2",
)
length_ratio = Quantity("plastic_length_ratio", r"\lambda_p", "Ratio of the plastic length to the core length", Lp / L)
lj = Quantity("joint_length_mm", "l_j", "Length of each joint", (Lf - Lp) / 2)
