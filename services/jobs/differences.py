"""How two results of one input differ."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from rules.engine.results import Json
from rules.engine.values import join_path

RELATIVE = 1e-9
FLOOR = 1e-9  # what should be 0, such as an elastic frame's residual drift, is rounding noise that varies by CPU


class Difference(NamedTuple):
    path: str
    stored: Any
    now: Any


def differences(stored: Any, now: Any, path: str = "") -> Iterator[Difference]:
    """What one side lacks is None there. Rule versions are left to `changed_rules`."""
    if isinstance(stored, dict) and isinstance(now, dict):
        skipped = "version" if _is_check(stored) else None
        yield from _by_key(stored, now, path, "{}", skipped)
    elif isinstance(stored, list) and isinstance(now, list):
        # Checks are paired by rule, so that a new rule does not shift the others.
        before, after = _by_rule(stored), _by_rule(now)
        if before is None or after is None:
            yield from _by_key(dict(enumerate(stored)), dict(enumerate(now)), path, "[{}]")
        else:
            yield from _by_key(before, after, path, "[{}]")
    elif not _same(stored, now):
        yield Difference(path, stored, now)


def _by_key(
    stored: dict[Any, Any], now: dict[Any, Any], path: str, step: str, skipped: str | None = None
) -> Iterator[Difference]:
    for key in stored | now:
        before, after = stored.get(key), now.get(key)
        if key != skipped and (isinstance(before, dict | list) or not _same(before, after)):
            yield from differences(before, after, join_path(path, step.format(key)))


def _same(stored: Any, now: Any) -> bool:
    if type(stored) in (int, float) and type(now) in (int, float):
        return math.isclose(stored, now, rel_tol=RELATIVE, abs_tol=FLOOR)
    return type(stored) is type(now) and bool(stored == now)


def _is_check(value: Any) -> bool:
    return isinstance(value, dict) and "rule" in value and "version" in value


def _by_rule(items: list[Any]) -> Json | None:
    checks = {item["rule"]: item for item in items if _is_check(item)}
    return checks if len(checks) == len(items) else None


def changed_rules(stored: Json, now: Json) -> list[Json]:
    """An added rule has no `stored` version, and a removed one has none `now`."""
    before, after = dict(_versions(stored)), dict(_versions(now))
    changed = sorted(rule for rule in before | after if before.get(rule) != after.get(rule))
    return [{"rule": rule, "stored": before.get(rule), "now": after.get(rule)} for rule in changed]


def _versions(value: Any) -> Iterator[tuple[str, int]]:
    if _is_check(value):
        yield value["rule"], value["version"]
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                yield from _versions(item)
