"""English and Japanese. English is the source, and `ja/*.toml` gives the Japanese of each text."""

import re
import tomllib
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = ("en", "ja")
Translate = Callable[[str], str]
_BLANK = re.compile(r"\{(\w+)\}")


def translator(language: str) -> Translate:
    """What has no translation, such as the text of a rule pack, stays in English."""
    return (lambda text: japanese(text) or text) if language == "ja" else (lambda text: text)


@lru_cache(maxsize=8192)
def japanese(text: str) -> str | None:
    """Stored messages have their values in them already, so they are matched against the texts with {blanks}."""
    if text in catalogue():
        return catalogue()[text]
    for pattern, translation in _patterns() if len(text) <= 1000 else ():
        if match := pattern.fullmatch(text):
            return _BLANK.sub(lambda blank: _filling(blank[1], match), translation)  # noqa: B023
    return None


def _filling(name: str, match: re.Match[str]) -> str:
    """A blank whose name starts with `text` holds words of ours; any other holds a value, which stays as it is."""
    return (japanese(match[name]) if name.startswith("text") else None) or match[name]


@cache
def catalogue() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "ja").glob("*.toml"))
    return {english: text for file in files for english, text in tomllib.loads(file.read_text("utf-8")).items()}


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The most specific first."""
    patterns = []
    for english in sorted(filter(_BLANK.search, catalogue()), key=lambda text: -len(_BLANK.sub("", text))):
        parts = (f"(?P<{part}>.+?)" if odd % 2 else re.escape(part) for odd, part in enumerate(_BLANK.split(english)))
        patterns.append((re.compile("".join(parts), re.DOTALL), catalogue()[english]))
    return patterns
