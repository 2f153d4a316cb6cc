"""A run of lines that hold only numbers."""

import re
from array import array
from typing import NamedTuple

import numpy as np

from calc.equation import Array
from rules.engine.messages import Message
from services.files.records.source import Source, refuse, refuse_count

_FOREIGN = re.compile(r'[^-+.,;"0-9eEdD \t\n]')
_BLANK_BETWEEN = re.compile(r"\d[ \t]+[-+]?,?\d")
_BARE_EXPONENT = re.compile(r"(\.\d{4,30})([-+][123]\d\d)(?![\d.E])")  # Fortran drops the E to fit three digits
_PLAIN = str.maketrans('edD,;"\t', "EEE    ")
_MOST_COLUMNS = 3  # of a table from which one is taken


class Block(NamedTuple):
    values: Array
    counts: Array  # of the values on each line
    start: int

    def line_of(self, row: int) -> int:
        """Gives a row's line number. Rows are the lines that are not blank."""
        return self.start + 1 + int(np.flatnonzero(self.counts)[row])

    def columns(self, expected: int | None = None, *, short_end: bool = False) -> int:
        """Says how many values every row has."""
        rows = self.counts[self.counts > 0]
        expected = expected or int(np.sort(rows)[len(rows) // 2])
        odd = rows != expected
        if short_end and rows[-1] < expected:
            odd[-1] = False
        if odd.any():
            row = int(odd.argmax())
            refuse_count(self.line_of(row), int(rows[row]), expected)
        return expected


def read_block(source: Source, start: int, stop: int | None = None, *, width: int | None = None) -> Block:
    """Reads lines of numbers. `width` is that of fields which have no decimal point to tell them apart."""
    text = "\n".join(source.lines[start : min(stop or source.end, source.end)])
    source.limit(text.count(".") / _MOST_COLUMNS)
    if foreign := _FOREIGN.search(text):
        source.refuse_line(start + text.count("\n", 0, foreign.start()))
    text = with_decimal_points(text).translate(_PLAIN)
    if "E" in text:
        text = _BARE_EXPONENT.sub(r"\1E\2", text)
    values, counts = array("d"), array("d")
    for offset, line in enumerate(text.split("\n")):
        if len(line) > 10_000 or not offset % 1000:
            cells = max(len(line.split(maxsplit=_MOST_COLUMNS * source.most_samples)), line.count("-") // 2)
            source.limit((len(values) + cells) / _MOST_COLUMNS)
        try:
            row = _cut(line, width) if width else _split(line)
        except ValueError:
            source.refuse_line(start + offset)
        values.extend(row)
        counts.append(len(row))
    block = Block(np.frombuffer(values), np.frombuffer(counts), start)
    if not values:
        refuse(Message("record.no_samples", "holds no samples"))
    if not (finite := np.isfinite(block.values)).all():
        source.refuse_line(start + int(np.searchsorted(block.counts.cumsum(), finite.argmin(), side="right")))
    return block


def read_counted(source: Source, count: float, start: int, stop: int | None = None) -> Array:
    source.limit(count)
    values = read_block(source, start, stop).values
    require_count(count, len(values))
    return values


def require_count(stated: float, found: int) -> None:
    if abs(stated - found) > 1e-6:
        refuse(
            Message(
                "record.count_differs",
                "holds {found} samples, but its header says that there are {stated}",
                found=found,
                stated=f"{stated:.10g}",
            )
        )


def with_decimal_points(text: str) -> str:
    """A comma is a decimal mark where no number has a point and something else parts the values."""
    if "," not in text:
        return text
    if "." in text:
        if ";" in text or (_BLANK_BETWEEN.search(text) and re.search(r"\d,\d", text)):
            refuse(
                Message(
                    "record.mixed_decimal_marks",
                    "mixes decimal points and commas. Save it with one decimal mark and no thousands separators",
                )
            )
        return text
    if '"' in text:
        return re.sub(r'"([-+]?\d*),([\dEe+-]+)"', r"\1.\2", text)
    if ";" in text or _BLANK_BETWEEN.search(text):
        return text.replace(",", ".")
    if re.search(r",[^\n,]*,|,[-+ \t]", text):
        return text
    wholes = re.findall(r"^ *(\d{1,9}),", text[:2000], re.MULTILINE)
    if len(wholes) == text[:2000].count(",") > 2 and (np.diff(np.array(wholes, float)) > 0).all():
        refuse(
            Message(
                "record.ambiguous_commas",
                "may be two columns of whole numbers, or one with decimal commas. Save it with decimal points",
            )
        )
    return text.replace(",", ".")


def _split(line: str) -> list[float]:
    try:
        return list(map(float, line.split()))
    except ValueError:
        pass
    try:
        return list(map(float, line.replace("-", " -").replace("E -", "E-").split()))
    except ValueError:
        # Fields touch with no sign between. Their points stand one width apart.
        line, points = line.rstrip(), line.count(".")
        if points < 2 or len(line) % points or line[line.index(".") :: len(line) // points] != "." * points:
            raise
        return _cut(line, len(line) // points)


def _cut(line: str, width: int) -> list[float]:
    line = line.rstrip()
    if len(line) % width:
        raise ValueError("the last field is cut short")
    return [float(line[left : left + width]) for left in range(0, len(line), width)]
