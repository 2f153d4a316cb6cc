"""What the sizing of a rubber damper may economise on."""

from rules.engine import Quantity
from rules.rubber_damper import quantities as q

rubber_volume = Quantity("rubber_volume_mm3", "V_r", "Volume of rubber", q.V)
