"""What a hint may change.

The span, the covers and the materials are left alone.
"""

from rules.engine import Dimension
from rules.rc_beam import inputs as i

DIMENSIONS = [
    Dimension(i.at, step=25, changes_response=True),
    Dimension(i.ab, step=25, changes_response=True),
    Dimension(i.ak, step=25, changes_response=True),
    Dimension(i.S, step=25, changes_response=True),
    Dimension(i.b, step=25, changes_response=True),
    Dimension(i.D, step=25, changes_response=True),
]
