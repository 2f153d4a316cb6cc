"""What a submitted text, choice, flag, list or object may be."""

from collections.abc import Collection
from typing import Any

from rules.engine.messages import Message
from rules.engine.quoting import NO_SUGGESTION, UNSTORABLE, shown, suggestion

LONGEST_NAME = 200
REQUIRED = Message("required", "is required")


def text_fault(value: Any, longest: int = LONGEST_NAME) -> Message | None:
    if not isinstance(value, str):
        return Message("not_text", "must be text, not {value}", value=shown(value))
    if not value.strip():
        return Message("blank", "must not be blank")
    if len(value) > longest:
        return Message("too_long", "must have at most {most:,} characters", most=longest)
    return Message("unstorable_text", "must not hold NUL or a lone surrogate") if UNSTORABLE.search(value) else None


def choice_fault(value: Any, options: Collection[str]) -> Message | None:
    if isinstance(value, str) and value in options:
        return None
    hint = suggestion(value, options) if isinstance(value, str) else NO_SUGGESTION
    return Message(
        "not_an_option",
        "must be one of {options}, not {value}{suggestion}",
        options=list(options),
        value=shown(value),
        suggestion=hint,
    )


def flag_fault(value: Any) -> Message | None:
    return (
        None
        if isinstance(value, bool)
        else Message("not_a_flag", "must be true or false, not {value}", value=shown(value))
    )


def not_an_object(value: Any) -> Message:
    return Message("not_an_object", "must be an object, not {value}", value=shown(value))


def not_a_list(value: Any) -> Message:
    return Message("not_a_list", "must be a list, not {value}", value=shown(value))


def wrong_count(least: int, most: int, count: int) -> Message:
    return Message(
        "wrong_count", "must have {least:,} to {most:,} entries, not {count:,}", least=least, most=most, count=count
    )


def unknown_field(hint: Message) -> Message:
    return Message("unknown_field", "is not a known field{suggestion}", suggestion=hint)
