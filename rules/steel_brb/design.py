"""What sizing and hints may economise on, and may change, in a steel-tube brace."""

from calc import steel_brb as eq
from rules.engine import Dimension, Formula, Lookup, Override, Quantity
from rules.materials import PLATE_THICKNESSES_MM, steel_density
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q

OVERRIDES = [
    Override(i.I, [i.tube_shape, i.Br, i.tr]),
    Override(i.J, [i.Bn, i.Dn, i.tn, i.tc]),  # the neck is as thick as the core unless stated
]

tube_area = Lookup(
    i.tube_shape, {"square": Formula(eq.square_tube_area, i.Br, i.tr), "round": Formula(eq.round_tube_area, i.Br, i.tr)}
)
steel = q.A * i.Lp + q.An * (i.L0 - i.Lp) + tube_area * (i.L0 - 2 * i.Lc)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the core, the necks and the tube", steel_density * steel)

# The core's section sets the brace's strength, and is left alone. So are the gaps and the gusset's stiffness,
# with which a brace could pass by being made worse.
DIMENSIONS = [
    Dimension(i.Br, step=10),
    Dimension(i.tr, PLATE_THICKNESSES_MM),
    Dimension(i.Bn, step=5, changes_response=True),
    Dimension(i.Dn, step=5, changes_response=True),
    Dimension(i.tn, PLATE_THICKNESSES_MM, changes_response=True),
    Dimension(i.Lin, step=10),
    Dimension(i.Lp, step=50, changes_response=True),
]
