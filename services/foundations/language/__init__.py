"""English and Japanese. A message is translated by its code, and a label by its English."""

import string
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rules.engine.messages import SENTENCES, Message
from services.foundations.language import release_0_1_0
from services.foundations.language.catalogue import catalogue
from services.foundations.wording import UNCODED


@dataclass(frozen=True)
class Translate:
    """What has no translation, such as the text of a rule pack, stays in English."""

    language: str

    def __call__(self, text: str) -> str:
        """Translates a label or a `Message`."""
        return (japanese(text) or text) if self.language == "ja" else text

    def stored(self, english: str, holder: Mapping[str, Any]) -> str:
        """Translates the message of a stored check, warning, hint, member, result or fault, which is its `holder`."""
        return (_stored(english, holder) or english) if self.language == "ja" else english


def translator(language: str) -> Translate:
    return Translate(language)


def japanese(text: str) -> str | None:
    return _coded(text.coded()) if isinstance(text, Message) else catalogue().labels.get(text)


def _stored(english: str, holder: Mapping[str, Any]) -> str | None:
    if "code" in holder:
        return _coded(holder)
    if holder.get("range") and None not in holder["range"]:
        return japanese(_outside_tested_range(holder["field"], *holder["range"]))
    # A warning's id is its code. But 0.1.0 may have said something else under that id.
    by_id = {"code": holder.get("id"), "arguments": holder.get("arguments", {})}
    template = catalogue().messages.get(holder.get("id", ""))
    if template and ("arguments" in holder or template.english == english):
        return _coded(by_id)
    return release_0_1_0.japanese(english) or _coded(by_id)


def _outside_tested_range(field: str, low: float, high: float) -> Message:
    """Such warnings are many, so they are stored without a code and arguments."""
    span = f"{low:g}" if low == high else Message("span", "{low} to {high}", low=f"{low:g}", high=f"{high:g}")
    return Message("outside_tested_range", "{field} is outside the tested range ({span}).", field=field, span=span)


def _coded(message: Mapping[str, Any]) -> str | None:
    try:
        return _filled(message)
    except (LookupError, ValueError, TypeError):  # a rule pack's code, or arguments that another version stored
        return None


def _filled(message: Mapping[str, Any]) -> str:
    code, arguments = message["code"], message.get("arguments", {})
    if code == SENTENCES:
        return "".join(map(_argument, arguments["parts"]))
    if code == UNCODED:
        return release_0_1_0.japanese(arguments["text"]) or str(arguments["text"])
    values = {name: _argument(each) for name, each in arguments.items()}
    return _WithLabels().vformat(catalogue().messages[code].japanese, (), values)


def _argument(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(_argument, value))
    return _filled(value) if isinstance(value, dict) else value


class _WithLabels(string.Formatter):
    """In the Japanese, `{status!t}` marks an argument that is a label, and so is translated too."""

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return catalogue().labels.get(value, value) if conversion == "t" else super().convert_field(value, conversion)
