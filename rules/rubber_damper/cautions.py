"""What the engineer should know about a rubber damper, whatever its verdict."""

from rules.dampers import NOT_VALIDATED
from rules.engine import ALWAYS, Caution

CAUTIONS = [Caution("rubber_damper.not_validated", ALWAYS, NOT_VALIDATED)]
