"""Every kind and rule that this installation knows."""

import logging
from collections.abc import Container, Mapping
from functools import cache

from rules import (
    assessment,
    building,
    cyclic_doubts,
    mortar_brb,
    rc_beam,
    rubber_damper,
    schedule_doubts,
    steel_brb,
    timber_brb,
    viscous_brb,
    wedge_joint,
)
from rules.engine import Kind, Rule
from rules.engine.result_types import (
    Coverage,
    Pack,
)
from rules.engine.rule import GAVE_WAY
from rules.packs import Installed, installed_packs, pack_warnings, with_packs

CAVEAT = (
    "These equations come from research papers. They are not a building code. A verdict covers only the rules "
    "that are listed, and the engineer who signs remains responsible."
)
BUILT_IN = (
    timber_brb.KIND,
    mortar_brb.KIND,
    rc_beam.KIND,
    wedge_joint.KIND,
    rubber_damper.KIND,
    viscous_brb.KIND,
    steel_brb.KIND,
)  # fmt: skip
# These have rules, but are not members.
OF_JOBS = (building.KIND, cyclic_doubts.KIND, assessment.KIND, schedule_doubts.KIND)


@cache
def packs() -> list[Installed]:
    return installed_packs()


def pack_versions() -> list[Pack]:
    return [{"name": name, "version": version} for name, version in dict.fromkeys(pack[:2] for pack in packs())]


@cache
def all_kinds() -> Mapping[str, Kind]:
    built_in = (*BUILT_IN, *OF_JOBS)
    found = with_packs(built_in, packs())
    for warning in pack_warnings(built_in, packs(), found):
        logging.getLogger(__name__).warning(warning)  # on stderr, if no log has been started
    return found


@cache
def kinds() -> Mapping[str, Kind]:
    """The kinds of member."""
    of_jobs = [in_use(kind) for kind in OF_JOBS]
    return {name: kind for name, kind in all_kinds().items() if kind not in of_jobs}


def in_use(kind: Kind) -> Kind:
    """A built-in kind with what the packs add to it. A pack's own kind may have taken its name."""
    return all_kinds().get(kind.name + GAVE_WAY) or all_kinds()[kind.name]


def rule_in_use(rule: type[Rule]) -> type[Rule]:
    """A built-in rule under the id that it has here. A pack's own rule may have taken its id."""
    return rule if all_rules()[rule.id] is rule else all_rules()[rule.id + GAVE_WAY]


@cache
def all_rules() -> Mapping[str, type[Rule]]:
    return {rule.id: rule for kind in all_kinds().values() for rule in kind.rules}


def coverage(names: Container[str | None]) -> Coverage:
    """What the rules of these kinds are, and what none of them examines."""
    present = [kind for kind in all_kinds().values() if kind.name in names]
    return {
        "rule_versions": {rule.id: rule.version for kind in present for rule in kind.rules},
        "not_checked": {kind.name: list(kind.not_checked) for kind in present if kind.not_checked},
    }
