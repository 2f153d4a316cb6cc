"""Every kind and rule that this installation knows."""

from collections.abc import Mapping
from functools import cache

from rules import timber_brb
from rules.engine import Kind, Rule

CAVEAT = (
    "These are research equations and no building code. "
    "A verdict covers only the rules listed, and the engineer who signs remains responsible."
)
BUILT_IN = (
    timber_brb.KIND,
)  # fmt: skip


@cache
def kinds() -> Mapping[str, Kind]:
    return {kind.name: kind for kind in BUILT_IN}


@cache
def all_rules() -> Mapping[str, type[Rule]]:
    return {rule.id: rule for kind in kinds().values() for rule in kind.rules}
