"""The Japanese of the reasons, warnings, notes and job errors that release 0.1.0 stored.

They have no codes, so their English is matched against that release's table. The table is frozen: never add to it.
"""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

_BLANK = re.compile(r"\{(\w+)\}")
_LONGEST = 1000  # characters in a message that is matched
_DEEPEST = 3  # messages within messages


def japanese(text: str, depth: int = 0) -> str | None:
    if text in _table():
        return _table()[text]
    if "\n" in text and not depth:
        return _job_error(text)
    return _matched(text, depth) if len(text) <= _LONGEST and depth <= _DEEPEST else None


def _job_error(text: str) -> str:
    """The error of a job with invalid input has a line for each fault, after the fault's path."""
    first, *faults = text.split("\n")
    parted = (line.partition(": ") for line in faults)
    lines = (path + colon + (japanese(message) or message) for path, colon, message in parted)
    return "\n".join([japanese(first) or first, *lines])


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
def _table() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The most specific pattern comes first."""
    texts = sorted(filter(_BLANK.search, _table()), key=lambda text: -len(_BLANK.sub("", text)))
    return [(pattern_of(english), _table()[english]) for english in texts]


def pattern_of(english: str) -> re.Pattern[str]:
    """A blank ends where the words after it first appear, and is never tried again, so matching takes linear time."""
    start, *rest = _BLANK.split(english)
    steps = [f"(?P<{name}>.+?){re.escape(words)}" for name, words in zip(rest[::2], rest[1::2], strict=True)]
    return re.compile(re.escape(start) + "".join([*(f"(?>{step})" for step in steps[:-1]), *steps[-1:]]), re.DOTALL)
