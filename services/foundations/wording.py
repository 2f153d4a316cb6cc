"""Puts messages into JSON, and reads them back."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar, cast

from rules.engine.messages import Message
from rules.engine.quoting import printable

T = TypeVar("T")
UNCODED = "uncoded"  # the code that stands in for a message of release 0.1.0


def storable(value: T) -> T:
    """Replaces what JSON cannot hold, since the arguments of a refusal may quote any input."""
    return cast(T, _storable(value))


def _storable(value: Any) -> Any:
    match value:
        case dict():
            return {name: _storable(each) for name, each in value.items()}
        case list():
            return [_storable(each) for each in value]
        case None | bool():
            return value
        case int() if abs(value) < 2**53:
            return value
        case float() if math.isfinite(value):
            return float(value)
    return printable(str(value))


def restored(english: str, holder: Mapping[str, Any]) -> Message:
    """The message that was stored as this English, with the code and the arguments of its `holder`."""
    if "code" not in holder:
        return Message(UNCODED, "{text}", text=english)
    message = Message(holder["code"], english)
    message.arguments = holder.get("arguments", {})
    return message
