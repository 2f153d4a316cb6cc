"""What the engineer should know about a viscous brace, whatever its verdict."""

from rules import fatigue
from rules.dampers import NOT_VALIDATED
from rules.engine import ALWAYS, Caution

CAUTIONS = [Caution("viscous_brb.not_validated", ALWAYS, NOT_VALIDATED), fatigue.high_damage_limit("viscous_brb")]
