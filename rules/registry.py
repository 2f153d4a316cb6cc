"""Every kind and rule that this installation knows."""

from collections.abc import Mapping
from functools import cache

from rules import building, mortar_brb, rc_beam, rubber_damper, timber_brb, viscous_brb, wedge_joint
from rules.engine import Kind, Rule
from rules.packs import Installed, installed_packs, with_packs

CAVEAT = (
    "These are research equations and no building code. "
    "A verdict covers only the rules listed, and the engineer who signs remains responsible."
)
BUILT_IN = (
    timber_brb.KIND,
    mortar_brb.KIND,
    rc_beam.KIND,
    wedge_joint.KIND,
    rubber_damper.KIND,
    viscous_brb.KIND,
)  # fmt: skip


@cache
def packs() -> list[Installed]:
    return installed_packs()


def pack_versions() -> list[dict[str, str]]:
    return [{"name": name, "version": version} for name, version in dict.fromkeys(pack[:2] for pack in packs())]


@cache
def all_kinds() -> Mapping[str, Kind]:
    return with_packs((*BUILT_IN, building.KIND), packs())


@cache
def kinds() -> Mapping[str, Kind]:
    """Of members. A building has rules too, but comes only in an analysis."""
    return {name: kind for name, kind in all_kinds().items() if name != building.KIND.name}


@cache
def all_rules() -> Mapping[str, type[Rule]]:
    return {rule.id: rule for kind in all_kinds().values() for rule in kind.rules}
