"""What sizing and hints may economise on, and may change, in a viscous brace."""

from rules.engine import Dimension, Quantity
from rules.materials import steel_density
from rules.viscous_brb import inputs as i
from rules.viscous_brb import quantities as q

steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the core's plastic length", steel_density * q.S * i.Lp)

# Only the plastic length bears on the rules.
DIMENSIONS = [Dimension(i.Lp, step=50, changes_response=True)]
