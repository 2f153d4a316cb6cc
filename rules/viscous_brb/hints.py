"""What a hint may change.

Only the plastic length bears on a rule.
"""

from rules.engine import Dimension
from rules.viscous_brb import inputs as i

DIMENSIONS = [
    Dimension(i.Lp, step=50, changes_response=True),
]
