"""What sizing and hints may economise on, and may change, in an RC beam."""

from rules.engine import Dimension, Override, Quantity
from rules.materials import steel_density
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q

OVERRIDES = [Override(i.Ry, [q.Ry]), Override(i.alpha_e, [q.alpha_e])]

bar_area = Quantity("bar_area_mm2", "a_s", "Area of the top, bottom and compression bars", i.at + i.ab + i.ak)
steel_mass = Quantity(
    "steel_mass_kg",
    "m_s",
    "Mass of the top, bottom and compression bars in the clear span",
    steel_density * bar_area * i.L,
)

# The span, the covers and the materials are left alone.
DIMENSIONS = [
    Dimension(i.at, step=25, changes_response=True),
    Dimension(i.ab, step=25, changes_response=True),
    Dimension(i.ak, step=25, changes_response=True),
    Dimension(i.S, step=25, changes_response=True),
    Dimension(i.b, step=25, changes_response=True),
    Dimension(i.D, step=25, changes_response=True),
]
