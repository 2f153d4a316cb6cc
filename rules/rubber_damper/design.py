"""What sizing and hints may economise on, and may change, in a rubber damper."""

from rules.engine import Dimension, Quantity
from rules.rubber_damper import inputs as i
from rules.rubber_damper import quantities as q

rubber_volume = Quantity("rubber_volume_mm3", "V_r", "Volume of rubber", q.V)

# Only the thickness bears on a rule.
DIMENSIONS = [Dimension(i.d, step=1, changes_response=True)]
