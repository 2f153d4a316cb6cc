"""What a hint may change.

Only the thickness bears on a rule.
"""

from rules.engine import Dimension
from rules.rubber_damper import inputs as i

DIMENSIONS = [
    Dimension(i.d, step=1, changes_response=True),
]
