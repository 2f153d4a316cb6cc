"""What a hint may change.

The rows stay where they are, since nothing says where a bolt would fit.
"""

from rules.engine import Dimension
from rules.wedge_joint import inputs as i

DIMENSIONS = [
    Dimension(i.size, changes_response=True),
    Dimension(i.grade, changes_response=True),
    Dimension(i.lb, step=25, changes_response=True),
    Dimension(i.n, (2, 3, 4), changes_response=True),
]
