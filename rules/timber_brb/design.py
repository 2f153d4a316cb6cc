"""What sizing and hints may economise on, and may change, in a timber brace."""

from rules.engine import Choose, Dimension, Override, Quantity
from rules.materials import PLATE_THICKNESSES_MM, steel_density
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q

OVERRIDES = [
    Override(i.I, [q.I]),
    Override(i.lps, [q.lps]),
    Override(i.lpw, [q.lpw]),
    Override(i.la, [i.Lin]),
    Override(i.Ncu, [q.Ny, i.alpha, i.strain]),
]

core = i.Bc * i.tc * (i.L0 - 2 * q.Le)
necks = 2 * q.Le * (i.H * i.tr + (i.Bn - i.tr) * i.tc)
steel = Choose(i.plates.given, core + necks + 2 * i.tp * i.Bp * i.lB, core + necks)

timber_volume = Quantity("timber_volume_mm3", "V_w", "Volume of glulam", 2 * i.Br * i.Dh * i.lB)
steel_mass = Quantity("steel_mass_kg", "m_s", "Mass of the core, necks and reinforcing plates", steel_density * steel)

bolts_clear_neck = i.Bb > i.Bn + i.d

# The core and the insert length are left alone: they set the brace's strength and its stated strain.
DIMENSIONS = [
    Dimension(i.d, (6, 8, 10, 12, 16, 20, 22, 24, 27, 30), keeps=bolts_clear_neck),
    Dimension(i.lb, step=5),
    Dimension(i.Bb, step=5, keeps=bolts_clear_neck),
    Dimension(i.Dwo, (18, 22, 26, 32, 40, 45, 50, 60, 70, 80, 90, 100)),
    Dimension(i.Br, step=10),
    Dimension(i.Dh, step=5),
    Dimension(i.tp, PLATE_THICKNESSES_MM),
    Dimension(i.H, step=5),
    Dimension(i.tr, PLATE_THICKNESSES_MM),
]
