"""Names that became built in after release 0.1.0, which a rule pack may have had first.

The pack keeps such a name, so its requests and waivers keep their meaning. What is built in takes another name.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

from rules import assessment, cyclic_doubts, fatigue, schedule_doubts, steel_brb
from rules.building import confirmation, doubts, strength
from rules.engine import Caution, Kind, Quantity
from rules.engine.declarations import declared_in, is_rule
from rules.engine.rule import GAVE_WAY, with_id
from rules.rubber_damper import quantities as rubber
from rules.timber_brb import checks as timber
from rules.viscous_brb import checks as viscous

MEMBER_KINDS = (steel_brb.KIND,)
JOB_KINDS = (cyclic_doubts.KIND, assessment.KIND, schedule_doubts.KIND)
_OF_BUILDINGS = declared_in([strength, doubts, confirmation])
_LATER = {id(item) for item in (timber.Fatigue, timber.StatedForce, viscous.Fatigue, rubber.Fy, *_OF_BUILDINGS)}
_ALWAYS_HAD_DAMAGE_LIMIT = ("mortar_brb", "steel_brb")


def renamed_kind(kind: Kind) -> Kind:
    name = kind.name + GAVE_WAY
    declared: list[Any] = [
        with_id(item, name + item.id.removeprefix(kind.name)) if is_rule(item) else item for item in kind.declarations
    ]
    return replace(kind, name=name, example={**kind.example, "kind": name}, modules=declared)


def without_clashes(kind: Kind) -> Kind:
    """Rename each later rule, quantity or input of the kind whose name a pack declares too."""
    names = Counter([*(rule.id for rule in kind.rules), *(quantity.name for quantity in kind.quantities)])
    declared = [_renamed(item, names) if id(item) in _LATER else item for item in kind.declarations]
    if _damage_limit_clashes(kind):
        declared = _with_damage_limit_renamed(declared)
    unchanged = all(new is old for new, old in zip(declared, kind.declarations, strict=True))
    return kind if unchanged else replace(kind, modules=declared)


def _renamed(item: Any, names: Counter[str]) -> Any:
    if is_rule(item) and names[item.id] > 1:
        return with_id(item, item.id + GAVE_WAY)
    if isinstance(item, Quantity) and names[item.name] > 1:
        return replace(item, name=f"built_in_{item.name}")  # the end of the name is its unit
    return item


def _damage_limit_clashes(kind: Kind) -> bool:
    limit = fatigue.damage_limit
    others = (field.name.replace("[]", "") for field in kind.fields if field is not limit)
    return kind.name not in _ALWAYS_HAD_DAMAGE_LIMIT and any(f"{name}.".startswith(f"{limit.name}.") for name in others)


def _with_damage_limit_renamed(declared: list[Any]) -> list[Any]:
    """The pack's limit may belong to another fatigue curve, so the built-in rule must not read it."""
    limit = replace(fatigue.damage_limit, name=fatigue.damage_limit.name + GAVE_WAY)

    def changed(item: Any) -> Any:
        if is_rule(item) and item.capacity is fatigue.damage_limit:
            return type(item.__name__, (item,), {"capacity": limit})
        if isinstance(item, Caution) and item.message is fatigue.NO_LOWER_BOUND:
            return fatigue.high_damage_limit(item.id.partition(".")[0], limit=limit)
        return limit if item is fatigue.damage_limit else item

    return list(map(changed, declared))
