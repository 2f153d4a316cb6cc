"""Rule packs: kinds and rules from other installed packages, found by their entry points."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import entry_points
from types import ModuleType
from typing import NamedTuple

from rules import later_names
from rules.catalogue import constants_of
from rules.engine import Kind, Rule
from rules.engine.declarations import as_tuple, declared_in, is_own, is_rule
from rules.engine.rule import DEFINED, GAVE_WAY
from rules.engine.terms import Named, Term
from rules.engine.units import BY_SUFFIX, has_unknown_unit
from rules.pack_warnings import module_warnings, unimported_rules, unused_rules

ENTRY_POINT = "kentei.rule_packs"
_NAME = "[a-z][a-z0-9_]*"
_PATH = re.compile(rf"({_NAME}\.)*({_NAME}\[\]\.)?{_NAME}")


class BadPack(Exception):
    """Kentei does not start without an installed pack, since a member might then pass that should not."""


@dataclass(frozen=True, kw_only=True)
class RulePack:
    kinds: Sequence[Kind] = ()
    additions: Mapping[str, Sequence[ModuleType]] = field(default_factory=dict)  # more modules, by a kind's name

    def __post_init__(self) -> None:
        object.__setattr__(self, "kinds", as_tuple(self.kinds))
        object.__setattr__(self, "additions", {kind: as_tuple(modules) for kind, modules in self.additions.items()})

    def modules_by_kind(self) -> list[tuple[str, Sequence[ModuleType]]]:
        return [*((kind.name, kind.modules) for kind in self.kinds), *self.additions.items()]


class Installed(NamedTuple):
    name: str
    version: str
    pack: RulePack
    package: str = ""  # that holds its entry point
    defined: Sequence[type[Rule]] = ()  # every rule that its code made


def installed_packs() -> list[Installed]:
    found = []
    for point in entry_points(group=ENTRY_POINT):
        name, version = (point.dist.name, point.dist.version) if point.dist else (point.name, "unknown")
        known = len(DEFINED)
        try:
            pack = point.load()
        except Exception as error:
            raise BadPack(f"The rule pack {name} cannot be loaded: {error!r}.") from error
        if not isinstance(pack, RulePack):
            raise BadPack(f"The rule pack {name} must point to a RulePack, and {point.value} is none.")
        package = getattr(sys.modules.get(point.module), "__package__", None) or point.module
        earlier = [rule for rule in DEFINED[:known] if f"{rule.__module__}.".startswith(f"{package}.")]
        defined = [rule for rule in (*earlier, *DEFINED[known:]) if not is_own(rule)]
        found.append(Installed(name, version, pack, package, defined))
    return sorted(found, key=lambda installed: installed.name)


def with_packs(built_in: Iterable[Kind], packs: Sequence[Installed]) -> dict[str, Kind]:
    kinds = {kind.name: kind for kind in built_in}
    for name, _, pack, *_ in packs:
        for kind in pack.kinds:
            if kinds.get(kind.name) in later_names.MEMBER_KINDS:
                kinds[kind.name + GAVE_WAY] = later_names.renamed_kind(kinds.pop(kind.name))
            elif kinds.get(kind.name) in later_names.JOB_KINDS:  # no request names these, so only the key changes
                kinds[kind.name + GAVE_WAY] = kinds.pop(kind.name)
            elif kind.name in kinds:
                raise BadPack(f"The rule pack {name} is refused: the kind {kind.name} exists already.")
            kinds[kind.name] = _vetted(name, kind)
    for name, _, pack, *_ in packs:
        for target, modules in pack.additions.items():
            if target not in kinds:
                raise BadPack(f"The rule pack {name} is refused: it adds to {target}, which is no kind.")
            kinds[target] = _vetted(name, replace(kinds[target], modules=(*kinds[target].modules, *modules)))
    for name, _, pack, *_ in packs:
        if fault := next(_strays(pack, kinds), None):
            raise BadPack(f"The rule pack {name} is refused: {fault}.")
    return kinds


def _strays(pack: RulePack, kinds: Mapping[str, Kind]) -> Iterator[str]:
    """What the pack lists, but no kind takes."""
    used = _rules_of(kinds)
    for kind, modules in pack.modules_by_kind():
        yield from (f"{module!r} must be a module, and not its name" for module in modules if isinstance(module, str))
        for item in declared_in(modules):
            if is_rule(item) and item not in used:
                yield f"the id {item.id!r} must look like {kind}.some_name"


def pack_warnings(built_in: Iterable[Kind], packs: Sequence[Installed], kinds: Mapping[str, Kind]) -> list[str]:
    """`kinds` is what `with_packs` made of the other two."""
    own, used, warnings = {kind.name: set(map(id, kind.declarations)) for kind in built_in}, _rules_of(kinds), []
    for name, _, pack, package, defined in packs:
        found = [text for kind, listed in pack.modules_by_kind() for text in module_warnings(listed, own.get(kind, ()))]
        found += [*unused_rules(defined, used), *unimported_rules(package)]
        warnings += [f"Warning about the rule pack {name}: {text}." for text in found]
    return list(dict.fromkeys(warnings))


def _rules_of(kinds: Mapping[str, Kind]) -> set[type[Rule]]:
    return {rule for kind in kinds.values() for rule in kind.rules}


def _vetted(pack: str, kind: Kind) -> Kind:
    kind = later_names.without_clashes(kind)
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
