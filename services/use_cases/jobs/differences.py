"""Finds the differences in meaning between two results of one input."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from api_spec.trail import ChangedRule
from rules.engine.faults import join_path
from rules.engine.json_types import Json

RELATIVE = 1e-9
FLOOR = 1e-9  # what should be 0, such as an elastic frame's residual drift, is rounding noise that varies by CPU
WORDING = frozenset({"message", "reason", "note", "hints_note", "doubt"})


class Difference(NamedTuple):
    path: str
    stored: Any
    now: Any


def differences(stored: Any, now: Any, path: str = "", *, upgraded: bool = False) -> Iterator[Difference]:
    """What one side lacks is None there. Rule versions are left to `changed_rules`.

    If kentei or a pack was `upgraded` since, a new field, warning or check that does not apply is no difference.
    """
    if isinstance(stored, dict) and isinstance(now, dict):
        pairs = _fields(stored, now, path, upgraded)
    elif isinstance(stored, list) and isinstance(now, list):
        pairs = _entries(stored, now, path, upgraded)
    else:
        if not _same(stored, now):
            yield Difference(path, stored, now)
        return
    for step, before, after in pairs:
        if isinstance(before, dict | list) or not _same(before, after):
            yield from differences(before, after, join_path(path, step), upgraded=upgraded)


def _fields(stored: Json, now: Json, path: str, upgraded: bool) -> Iterator[tuple[str, Any, Any]]:
    versions = "version" if _is_check(stored) else "rule_versions"
    holds_message = not (WORDING.isdisjoint(stored) and WORDING.isdisjoint(now))
    for name in stored if upgraded else stored | now:
        before, after = stored.get(name), now.get(name)
        if holds_message and (name == "arguments" or (name == "code" and None in (before, after))):
            continue  # a message's values are wording too, and older results have no codes
        if name != versions and not (_is_wording(path, name, before) and _is_wording(path, name, after)):
            yield name, before, after


def _is_wording(path: str, name: str, value: Any) -> bool:
    if path == "not_checked":  # sentences on what the rules of each kind leave out
        return isinstance(value, list)
    return isinstance(value, str) and (name in WORDING or (name == "name" and path.endswith(".ground")))


def _entries(stored: list[Any], now: list[Any], path: str, upgraded: bool) -> Iterator[tuple[str, Any, Any]]:
    """Checks and warnings are paired by name, so that a new one does not shift the others."""
    are_warnings = path.rpartition(".")[2] == "warnings"
    keyed = _by_id_and_field if are_warnings else _by_rule if all(map(_is_check, stored + now)) else _by_position
    before, after = keyed(stored), keyed(now)
    for key, entry in (before | after).items():
        is_harmless = are_warnings or (keyed is _by_rule and entry["verdict"] == "not_applicable")
        if key in before or not (upgraded and is_harmless):
            yield f"[{key}]", before.get(key), after.get(key)


def _by_position(items: list[Any]) -> Json:
    return {str(position): item for position, item in enumerate(items)}


def _by_rule(checks: list[Json]) -> Json:
    return _named([check["rule"] for check in checks], checks)


def _by_id_and_field(warnings: list[Json]) -> Json:
    return _named([f"{w['id']}:{w['field']}" if w.get("field") else w["id"] for w in warnings], warnings)


def _named(names: list[str], items: list[Json]) -> Json:
    """A name that comes again is numbered, so that no item is hidden."""
    named, seen = {}, Counter[str]()
    for name, item in zip(names, items, strict=True):
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name}#{seen[name]}"] = item
    return named


def _same(stored: Any, now: Any) -> bool:
    if type(stored) in (int, float) and type(now) in (int, float):
        return math.isclose(stored, now, rel_tol=RELATIVE, abs_tol=FLOOR)
    return type(stored) is type(now) and bool(stored == now)


def _is_check(value: Any) -> bool:
    return isinstance(value, dict) and "rule" in value and "version" in value


def changed_rules(stored: Json, now: Json) -> list[ChangedRule]:
    """An added rule has no `stored` version, and a removed one has none `now`."""
    before, after = (result.get("rule_versions", {}) | dict(_versions(result)) for result in (stored, now))
    changed = sorted(rule for rule in before | after if before.get(rule) != after.get(rule))
    return [{"rule": rule, "stored": before.get(rule), "now": after.get(rule)} for rule in changed]


def _versions(value: Any) -> Iterator[tuple[str, int]]:
    """Yields the versions of the listed checks, which are all that a result of 0.1.0 holds."""
    if _is_check(value):
        yield value["rule"], value["version"]
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                yield from _versions(item)
