"""What a hint may change.

The core's section is left alone: a weaker brace would pass, and no rule would miss its strength.
"""

from calc import mortar_brb as eq
from rules.engine import Dimension, Formula
from rules.materials import PLATE_THICKNESSES_MM
from rules.mortar_brb import inputs as i

fits_the_bay = i.core_length <= Formula(eq.diagonal_length, i.H, i.theta)

DIMENSIONS = [
    Dimension(i.b, step=10),
    Dimension(i.h, step=5),
    Dimension(i.ts, PLATE_THICKNESSES_MM),
    Dimension(i.Lp, step=50, keeps=fits_the_bay, changes_response=True),
]
