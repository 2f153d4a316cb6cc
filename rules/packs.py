"""Rule packs: kinds and rules from other installed packages, found by their entry points."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import entry_points
from types import ModuleType
from typing import NamedTuple

from rules.catalogue import constants_of
from rules.engine import Kind
from rules.engine.terms import Named, Term
from rules.engine.units import BY_SUFFIX, has_unknown_unit

ENTRY_POINT = "kentei.rule_packs"
_NAME = "[a-z][a-z0-9_]*"
_PATH = re.compile(rf"({_NAME}\.)*({_NAME}\[\]\.)?{_NAME}")


class BadPack(Exception):
    """Kentei does not start without an installed pack, since a member might then pass that should not."""


@dataclass(frozen=True, kw_only=True)
class RulePack:
    kinds: Sequence[Kind] = ()
    additions: Mapping[str, Sequence[ModuleType]] = field(default_factory=dict)  # more modules, by a kind's name


class Installed(NamedTuple):
    name: str
    version: str
    pack: RulePack


def installed_packs() -> list[Installed]:
    found = []
    for point in entry_points(group=ENTRY_POINT):
        name, version = (point.dist.name, point.dist.version) if point.dist else (point.name, "unknown")
        try:
            pack = point.load()
        except Exception as error:
            raise BadPack(f"The rule pack {name} cannot be loaded: {error!r}.") from error
        if not isinstance(pack, RulePack):
            raise BadPack(f"The rule pack {name} must point to a RulePack, and {point.value} is none.")
        found.append(Installed(name, version, pack))
    return sorted(found, key=lambda installed: installed.name)


def with_packs(built_in: Iterable[Kind], packs: Sequence[Installed]) -> dict[str, Kind]:
    kinds = {kind.name: kind for kind in built_in}
    for name, _, pack in packs:
        for kind in pack.kinds:
            if kind.name in kinds:
                raise BadPack(f"The rule pack {name} is refused: the kind {kind.name} exists already.")
            kinds[kind.name] = _vetted(name, kind)
    for name, _, pack in packs:
        for target, modules in pack.additions.items():
            if target not in kinds:
                raise BadPack(f"The rule pack {name} is refused: it adds to {target}, which is no kind.")
            kinds[target] = _vetted(name, replace(kinds[target], modules=(*kinds[target].modules, *modules)))
    return kinds


def _vetted(pack: str, kind: Kind) -> Kind:
    if fault := declaration_fault(kind):
        raise BadPack(f"The rule pack {pack} is refused: {fault}.")
    return kind


def declaration_fault(kind: Kind) -> str | None:
    if not re.fullmatch(_NAME, kind.name):
        return f"the kind {kind.name!r} must be named in lower-case letters, digits and underscores"
    for rule in kind.rules:
        if not re.fullmatch(rf"{kind.name}\.{_NAME}", rule.id):
            return f"the id {rule.id!r} must look like {kind.name}.some_name"
    for what, names in (("rule", [r.id for r in kind.rules]), ("quantity", [q.name for q in kind.quantities])):
        if clashes := [name for name, count in Counter(names).items() if count > 1]:
            return f"the {what} {clashes[0]} exists already"
    defaults = [named for each in kind.inputs if isinstance(each.default, Term) for named in each.default.names()]
    for term in (*kind.fields, *kind.quantities, *constants_of(kind), *defaults):
        if not _PATH.fullmatch(term.name):
            return f"the name {term.name!r} must look like size_mm, part.size_mm or rows[].size_mm, in lower case"
        if isinstance(term, Named) and has_unknown_unit(term.name):
            return f"the name {term.name} must end in no unit or in one of {', '.join(BY_SUFFIX)}"
    try:
        kind.layout  # noqa: B018
    except ValueError as error:
        return str(error)
    return None
