"""Reads the gettext catalogues. Nothing is read or imported until Japanese is asked for."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from babel.messages import Message as Entry

FOLDER = Path(__file__).parent / "ja"


class Template(NamedTuple):
    english: str
    japanese: str


class Catalogue(NamedTuple):
    labels: dict[str, str]  # by their English
    messages: dict[str, Template]  # by their codes


def entries_in(folder: Path) -> Iterator[tuple[Path, "Entry"]]:
    from babel.messages.pofile import read_po

    for file in sorted(folder.glob("*.po")):
        with file.open("rb") as stream:
            yield from ((file, entry) for entry in read_po(stream, abort_invalid=True) if entry.id)


@cache
def catalogue() -> Catalogue:
    found = Catalogue({}, {})
    for _, entry in entries_in(FOLDER):
        if not entry.string or entry.fuzzy:
            continue
        if entry.context:
            found.messages[entry.context] = Template(str(entry.id), str(entry.string))
        else:
            found.labels[str(entry.id)] = str(entry.string)
    return found
