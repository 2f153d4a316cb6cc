"""The candidates of a stored sizing, for whatever shows them."""

from typing import Any

from rules.engine.json_types import Json


def candidates_of(result: Json) -> list[Json]:
    """In the order of the result's `members`. Only the search of a grid has any."""
    return result["best"] or result["nearest"] if "candidates" in result else []


def checked_members(request: Json, result: Json) -> list[Json]:
    """The inputs of the result's `members`: a sizing checks its candidates, never the member as given."""
    if "candidates" in result:
        return [candidate["member"] for candidate in candidates_of(result)]
    return [request["member"]] if "member" in request else request.get("members", [])


def value_text(value: Any) -> str:
    """As it is typed, with every digit."""
    return "–" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def axis_text(values: list[Any] | Json, most: int = 30) -> str:
    if isinstance(values, dict):
        return f"{values['from']} … {values['to']} (+{values['step']})"
    return ", ".join(map(value_text, values[:most])) + f", … ({len(values):,})" * (len(values) > most)
