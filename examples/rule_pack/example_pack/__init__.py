"""One more rule for a built-in kind, and one new kind. They show the form, and are no design advice."""

from example_pack import tie_rod, timber
from rules.packs import RulePack

PACK = RulePack(kinds=[tie_rod.KIND], additions={"timber_brb": [timber]})
