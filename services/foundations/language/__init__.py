"""English and Japanese. English is the source, and `ja/*.toml` gives the Japanese of each text."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

_BLANK = re.compile(r"\{(\w+)\}")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) ")
_LONGEST = 1000  # characters in a message that is matched
_DEEPEST = 3  # messages within messages


@dataclass(frozen=True)
class Translate:
    """What has no translation, such as the text of a rule pack, stays in English."""

    language: str

    def __call__(self, text: str) -> str:
        """Translates a label by its English, or a `Message` by its code."""
        return (japanese(text) or text) if self.language == "ja" else text

    def stored(self, english: str, holder: Mapping[str, Any]) -> str:
        """Translates the message of a stored check, warning, hint, member, result or fault, which is its `holder`."""
        return self(english)


def translator(language: str) -> Translate:
    return Translate(language)


def japanese(text: str, depth: int = 0) -> str | None:
    """Stored messages have their values in them already, so they are matched against the texts with {blanks}."""
    return catalogue().get(text) or _by_sentence(text, depth) or _whole(text, depth)


def _by_sentence(text: str, depth: int) -> str | None:
    """A reason is several messages in a row. One message may itself have several sentences, or an "et al."."""
    translated, message = [], ""
    for sentence in _BETWEEN_SENTENCES.split(text):
        message = f"{message} {sentence}" if message else sentence
        if found := _whole(message, depth):
            translated.append(found)
            message = ""
        elif len(message) > _LONGEST:
            break
    return None if message else "".join(translated)


def _whole(text: str, depth: int) -> str | None:
    if text in catalogue():
        return catalogue()[text]
    return _matched(text, depth) if len(text) <= _LONGEST and depth <= _DEEPEST else None


@lru_cache(maxsize=8192)
def _matched(text: str, depth: int) -> str | None:
    for pattern, translation in _patterns():
        if match := pattern.fullmatch(text):
            return _BLANK.sub(lambda blank: _filling(blank[1], match, depth), translation)
    return None


def _filling(name: str, match: re.Match[str], depth: int) -> str:
    """A blank whose name starts with `text` holds words of ours; any other holds a value, which stays as it is."""
    return (japanese(match[name], depth + 1) if name.startswith("text") else None) or match[name]


@cache
def catalogue() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "ja").glob("*.toml"))
    return {english: text for file in files for english, text in tomllib.loads(file.read_text("utf-8")).items()}


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The most specific first."""
    texts = sorted(filter(_BLANK.search, catalogue()), key=lambda text: -len(_BLANK.sub("", text)))
    return [(pattern_of(english), catalogue()[english]) for english in texts]


def pattern_of(english: str) -> re.Pattern[str]:
    """A blank ends where the words after it first appear, and is never tried again, so matching takes linear time."""
    start, *rest = _BLANK.split(english)
    steps = [f"(?P<{name}>.+?){re.escape(words)}" for name, words in zip(rest[::2], rest[1::2], strict=True)]
    return re.compile(re.escape(start) + "".join([*(f"(?>{step})" for step in steps[:-1]), *steps[-1:]]), re.DOTALL)
