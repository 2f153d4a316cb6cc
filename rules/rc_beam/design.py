"""What an RC beam's overrides stand in for, and what sizing may economise on."""

from rules.engine import Override, Quantity
from rules.materials import steel_density
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q

OVERRIDES = [Override(i.Ry, [q.Ry]), Override(i.alpha_e, [q.alpha_e])]

bar_area = Quantity("bar_area_mm2", "a_s", "Area of the top, bottom and compression bars", i.at + i.ab + i.ak)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of those bars over the clear span", steel_density * bar_area * i.L)
