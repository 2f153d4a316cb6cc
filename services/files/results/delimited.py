"""Text files as streams of lines and rows, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from rules.engine.messages import Message
from services.files.results.archives import TextFile
from services.files.results.sheets import NOT_UNDERSTOOD, Row, Sheet, refusal
from services.files.text import OLD_WORKBOOK, encodings_of

_LONGEST_LINE = 2**21
_HEAD = 40  # lines from which the separator is told
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_NUMBERS = re.compile(r"[-+]?\d[-+\deE]*(,\d[-+\deE]*)?( +[-+]?\d[-+\deE]*(,\d[-+\deE]*)?)+")
_SPACED_HEADING = re.compile(r"\S+(?: [\[(]\S+)?")  # a unit stays with its name


def lines_of(file: TextFile) -> Iterator[str]:
    with io.TextIOWrapper(file.open(), _encoding(file)) as text:
        for number, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE or "\0" in line:
                raise refusal(f"{file.name}, line {number}", NOT_UNDERSTOOD)
            yield line.strip("\ufeff\x1a")


def text_sheet(name: str, lines: Iterator[str]) -> Sheet:
    head = list(islice(lines, _HEAD))
    if head and (declared := _DECLARED.fullmatch(head[0])):
        delimiter, head[0] = declared[1], ""
    else:
        delimiter = _delimiter(head)
    lines = chain(head, lines)
    rows = spaced_rows(enumerate(lines, 1)) if delimiter == " " else _separated_rows(name, lines, delimiter)
    return Sheet(name, rows, delimiter=delimiter)


def spaced_rows(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
    for number, line in lines:
        if cells := (_SPACED_HEADING.findall(line) if "[" in line or "(" in line else line.split()):
            yield number, cells


def _separated_rows(name: str, lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    # Strict, since an open quote would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise refusal(
            f"{name}, line {number}", Message("results.stray_quotation_mark", "has a quotation mark out of place")
        ) from None


def _delimiter(head: list[str]) -> str:
    """Tells the separator from the last lines of the head, which are past any title. A comma may be a decimal mark."""
    lines = [_QUOTED.sub("0", line).strip(" \n") for line in head if line.strip() and not line.startswith("#")][-5:]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            return " " if delimiter == "," and _SPACED_NUMBERS.fullmatch(lines[-1]) else delimiter
    return " "


def _encoding(file: TextFile) -> str:
    """Gives the first likely encoding in which the whole file can be read."""
    with file.open() as stream:
        head = stream.read(4096)
    if head.startswith(OLD_WORKBOOK):
        message = Message("results.old_workbook", "is an XLS workbook or has a password; save it as XLSX or CSV")
        raise refusal(file.name, message)
    for encoding in encodings_of(head):
        with file.open() as stream:
            try:
                for _ in codecs.iterdecode(iter(partial(stream.read, 2**20), b""), encoding):
                    pass
            except UnicodeError:
                continue
        return encoding
    raise refusal(
        file.name, Message("results.unknown_encoding", "is not text in UTF-8, UTF-16 or Shift-JIS; save it as UTF-8")
    )
