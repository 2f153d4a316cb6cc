"""What sizing and hints may economise on, and may change, in a mortar brace."""

from calc.mechanics import diagonal_length
from calc.volumes import core_volume
from rules.engine import Choose, Dimension, Formula, Override, Quantity
from rules.materials import PLATE_THICKNESSES_MM, steel_density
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
    "Mass of the core, and of the channels unless a second moment is given",
    steel_density * Choose(i.I.given, core, core + channels),
)

fits_the_bay = i.core_length <= Formula(diagonal_length, i.H, i.theta)

# The core's section is left alone: a weaker brace would pass, and no rule would miss its strength.
DIMENSIONS = [
    Dimension(i.b, step=10),
    Dimension(i.h, step=5),
    Dimension(i.ts, PLATE_THICKNESSES_MM),
    Dimension(i.Lp, step=50, keeps=fits_the_bay, changes_response=True),
]
