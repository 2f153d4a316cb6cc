"""What sizing and hints may economise on, and may change, in a wedge joint."""

from calc.volumes import bolt_volume
from rules.engine import Dimension, Formula, Override, Quantity
from rules.materials import steel_density
from rules.wedge_joint import inputs as i
from rules.wedge_joint import quantities as q

OVERRIDES = [Override(i.sigma_y, [i.grade, i.size])]  # the nominal strength drops above 40 mm

shanks = Formula(bolt_volume, q.A, i.lb, i.n)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the listed bolts between their nuts", steel_density * shanks)

# The rows stay where they are, since nothing says where a bolt would fit.
DIMENSIONS = [
    Dimension(i.size, changes_response=True),
    Dimension(i.grade, changes_response=True),
    Dimension(i.lb, step=25, changes_response=True),
    Dimension(i.n, (2, 3, 4), changes_response=True),
]
