"""What a mortar brace's overrides stand in for, and what sizing may economise on."""

from calc.volumes import core_volume
from rules.engine import Choose, Formula, Override, Quantity
from rules.materials import steel_density
from rules.mortar_brb import inputs as i
from rules.mortar_brb import quantities as q

OVERRIDES = [
    Override(i.I, [q.I]),
    Override(i.lk, [i.core_length]),
    Override(i.omega_u, [i.B, i.t, i.Lp, i.sigma_y, i.E, i.li, i.Ai]),
]

core = Formula(core_volume, q.A, i.Lp, i.Ai, i.li)
channels = 2 * i.ts * (i.b + 2 * (i.h - i.ts)) * q.L
steel_mass = Quantity(
    "steel_mass_kg",
    "m_s",
    "Mass of the core, with the channels unless a second moment is stated",
    steel_density * Choose(i.I.given, core, core + channels),
)
