"""The candidates of a stored sizing, for whatever shows them."""

from typing import Any

from api_spec.sizings import SizingResult
from rules.design.result_types import Candidate
from rules.engine.json_types import Json


def candidates_of(result: SizingResult) -> list[Candidate]:
    """The candidates are in the order of the result's `members`."""
    return result["best"] or result["nearest"]


def value_text(value: Any) -> str:
    """Write a value as it is typed, with every digit."""
    return "–" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def axis_text(values: list[Any] | Json, most: int = 30) -> str:
    if isinstance(values, dict):
        return f"{values['from']} … {values['to']} (+{values['step']})"
    listed = ", ".join(map(value_text, values[:most]))
    return f"{listed}, … ({len(values):,})" if len(values) > most else listed
