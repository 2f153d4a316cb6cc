"""What a submitted text, choice or flag may be."""

from collections.abc import Collection
from typing import Any

from rules.engine.quoting import UNSTORABLE, shown, suggestion

LONGEST_NAME = 200


def text_fault(value: Any, longest: int = LONGEST_NAME) -> str | None:
    if not isinstance(value, str):
        return f"must be text, not {shown(value)}"
    if not value.strip():
        return "must not be blank"
    if len(value) > longest:
        return f"must have at most {longest:,} characters"
    return "must not hold NUL or a lone surrogate" if UNSTORABLE.search(value) else None


def choice_fault(value: Any, options: Collection[str]) -> str | None:
    if isinstance(value, str) and value in options:
        return None
    hint = suggestion(value, options) if isinstance(value, str) else ""
    return f"must be one of {', '.join(options)}, not {shown(value)}{hint}"


def flag_fault(value: Any) -> str | None:
    return None if isinstance(value, bool) else f"must be true or false, not {shown(value)}"
