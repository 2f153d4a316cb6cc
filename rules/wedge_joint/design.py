"""What a wedge joint's override stands in for, and what sizing may economise on."""

from calc.volumes import bolt_volume
from rules.engine import Formula, Override, Quantity
from rules.materials import steel_density
from rules.wedge_joint import inputs as i
from rules.wedge_joint import quantities as q

OVERRIDES = [Override(i.sigma_y, [i.grade, i.size])]  # the nominal strength drops above 40 mm

shanks = Formula(bolt_volume, q.A, i.lb, i.n)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the listed bolts between their nuts", steel_density * shanks)
