"""What must hold between the fields of a viscous brace."""

from rules.dampers import SMALLEST_YIELD_STRAIN
from rules.engine import Limit
from rules.viscous_brb import inputs as i

LIMITS = [Limit(i.sigma_y >= SMALLEST_YIELD_STRAIN * i.E), Limit(i.Ea <= i.E)]
