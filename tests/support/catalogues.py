"""Brings the Japanese catalogues up to date with the source. `make texts` runs it."""

import io
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import write_po

from services.foundations.language.catalogue import FOLDER, entries_in
from tests.support.texts import Text, wanted

HEADER = b'msgid ""\nmsgstr ""\n"Language: ja\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\n'


def by_area(texts: Iterable[Text]) -> dict[str, list[Text]]:
    """A text that several areas use is kept in the first of them."""
    first: dict[tuple[str, str], Text] = {}
    for text in sorted(texts, key=lambda text: text.area):
        first.setdefault((text.code or "", text.english), text)
    areas = defaultdict(list)
    for key in sorted(first):
        areas[first[key].area].append(first[key])
    return areas


def update(folder: Path, texts: Iterable[Text]) -> list[str]:
    """Rewrites the catalogues, and returns a line for each entry that needs a translator."""
    known = {(entry.context, entry.context or entry.id): entry for _, entry in entries_in(folder)}
    contents, unfinished = {}, []
    for area, own in by_area(texts).items():
        catalogue = Catalog()
        for code, english, _ in own:
            old = known.get((code, code or english))
            japanese = old.string if old else ""
            fuzzy = bool(japanese) and (old.fuzzy or old.id != english)
            entry = catalogue.add(english, japanese, context=code, user_comments=old.user_comments if old else ())
            entry.flags = {"fuzzy"} if fuzzy else set()
            if fuzzy or not japanese:
                unfinished.append(f"{area}.po: {english}")
        write_po(written := io.BytesIO(), catalogue, width=0, omit_header=True)
        contents[folder / f"{area}.po"] = HEADER + written.getvalue().rstrip() + b"\n"
    for file in set(folder.glob("*.po")) - contents.keys():
        file.unlink()
    for file, content in contents.items():
        file.write_bytes(content)
    return unfinished


if __name__ == "__main__":
    print("\n".join(update(FOLDER, wanted())) or "Every text has its Japanese.")
