"""Bytes to text, for every reader."""

import codecs
import re

from rules.engine.messages import Message
from services.foundations.errors import Unreadable

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


# Full-width letters, minus signs and blanks, as word processors write them. Not NFKC, which would read 10² as 102.
_HALF_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans(
    "\u2212\u2013\xa0\u202f\u2009\u3000’", "--    '"
)

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"  # the first bytes of XLS, and of any workbook that has a password
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|#+)")  # of a spreadsheet
YAML = Message("text.yaml", "The file looks like YAML, which is not read. Save the request as JSON.")
_YAML_LINE = re.compile(r"""---|%YAML|(?:- +)?["']?[A-Za-z_][\w.]*["']?:(?: |$)""")


def looks_like_yaml(text: str) -> bool:
    lines = (line.strip() for line in text[:10_000].splitlines())
    first = [line for line in lines if line and not line.startswith("#")][:2]
    return bool(first and _YAML_LINE.match(first[0]) and (_YAML_LINE.match(first[-1]) or first[-1].startswith("-")))


def half_width(text: str) -> str:
    return text if text.isascii() else text.translate(_HALF_WIDTH)


def stripped(text: str) -> str:
    """Removes the spaces, and the invisible characters, that pasting leaves around a text."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u2060").strip()


def decode(content: bytes) -> str:
    """Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Shift-JIS as Windows writes it."""
    for encoding in encodings_of(content):
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            position = error.start
    raise Unreadable(
        Message(
            "text.unknown_encoding",
            "The text is not UTF-8, UTF-16 or Shift-JIS (near byte {position}). Save it as UTF-8.",
            position=position,
        )
    )


def encodings_of(content: bytes) -> tuple[str, ...]:
    """Gives the encodings to try, from the first 4,096 bytes."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 shows in the zero half of each digit and Latin letter.
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp932")
