"""What the sizing of a viscous brace may economise on."""

from rules.engine import Quantity
from rules.materials import steel_density
from rules.viscous_brb import inputs as i
from rules.viscous_brb import quantities as q

steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the core's plastic length", steel_density * q.S * i.Lp)
