"""What a hint may change.

The core and the insert length are left alone: they set the brace's strength and its stated strain.
"""

from rules.engine import Dimension
from rules.materials import PLATE_THICKNESSES_MM
from rules.timber_brb import inputs as i

bolts_clear_neck = i.Bb > i.Bn + i.d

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
