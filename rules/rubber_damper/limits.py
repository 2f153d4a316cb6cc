"""What must hold between the fields of a rubber damper."""

from rules.engine import Limit
from rules.rubber_damper import inputs as i

LIMITS = [Limit(i.Gs2 <= i.Gs1)]
