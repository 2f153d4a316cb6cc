"""How a message quotes a user's value, and suggests what was meant."""

import difflib
import json
import re
from collections.abc import Collection
from typing import Any

from rules.engine.messages import Message, verbatim

UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def shown(value: Any) -> str:
    """A submitted value as a message quotes it: short, and always printable."""
    if isinstance(value, dict | list):
        return Message("an_object", "an object") if isinstance(value, dict) else Message("a_list", "a list")
    text = printable(json.dumps(value[:61] if isinstance(value, str) else value, ensure_ascii=False, default=str))
    return text if len(text) <= 60 else text[:57] + "..."


def printable(text: str) -> str:
    return UNSTORABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


NO_SUGGESTION = verbatim("")


def suggestion(word: Any, known: Collection[str]) -> Message:
    """The end of a message, which is empty if no known name is close."""
    close = difflib.get_close_matches(str(word)[:100].lower(), {name.lower() for name in known}, n=1)
    return next(
        (Message("suggestion", "; did you mean {name}?", name=name) for name in known if [name.lower()] == close),
        NO_SUGGESTION,
    )
