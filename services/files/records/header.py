"""Finds where the header of a plain file ends and its samples begin."""

import re

from services.files.records.source import NO_SAMPLES, NUMBER, PADDING, SAMPLE, TIME_STEP, Source, number, refuse

FORTRAN = re.compile(r"\( *(?:1P,?)?\d* *\(?[FEGDI]S?([1-9]\d?)(?:[.,](\d+))?\)? *\)", re.IGNORECASE)
_COUNT, _STEP = r"(?P<count>[1-9]\d{0,8})", r"(?P<step>0?[.,]\d{1,20}|\d[.,]\d{1,20}[ed]-\d\d?|\de-\d\d?)"
_BETWEEN = r'(?:[\s;"]|,(?=[\s"]|\d*\.))+'
_COUNT_AND_STEP = (f"{_COUNT}{_BETWEEN}{_STEP}", f'{_STEP}[\\s;,"]+{_COUNT}')
_FEWEST_COUNTED = 10  # a smaller whole number on a line of its own may well be a sample


class Header:
    def __init__(self, source: Source) -> None:
        formats = [(index, found) for index, line in enumerate(source.head[:20]) if (found := FORTRAN.search(line))]
        index = formats[0][0] if formats else 0
        self.fortran = formats[0][1] if formats else None
        rows = [row for row, line in enumerate(source.head) if _holds_samples(line)]
        self.count_and_step, used = _count_and_step(source, rows)
        floor, rows = rows[used - 1] + 1 if used else 0, rows[used:]
        # Single numbers above a Fortran format belong to the header.
        if any(row < index and not re.fullmatch(NUMBER, source.head[row], re.IGNORECASE) for row in rows):
            index = 0
        self.start = next((row for row in rows if row >= index), -1)
        if self.start < 0:
            refuse(NO_SAMPLES)
        while self.start > floor and _is_spoilt_row(source.head[self.start - 1], source.head[self.start]):
            self.start -= 1
        self.lines = [line for line in source.head[: self.start] if line]


def _count_and_step(source: Source, rows: list[int]) -> tuple[tuple[int, float] | None, int]:
    """Finds a count and a time step with no labels above the samples, and says how many rows they take."""
    for used in (1, 2):
        text = " ".join(source.head[row] for row in rows[:used])
        found = next(filter(None, (re.fullmatch(each, text, re.IGNORECASE) for each in _COUNT_AND_STEP)), None)
        if not found or len(rows) <= used:
            continue
        count, step = int(found["count"]), number(found["step"], TIME_STEP)
        if count < 2 or not 0 < step < 1:
            continue
        below = [line for line in source.lines[rows[used] : source.end] if line.strip(PADDING)]
        if used == 2:
            is_header = count >= _FEWEST_COUNTED and _is_round(step) and count in (len(below), _values_in(below))
        elif found.start("count") == 0:
            is_header = not _continues(count, source.head[rows[used]])
        else:  # a first row of time and a whole acceleration looks the same
            is_header = count in (len(below), _values_in(below)) and not _continues(step, below[0])
        if is_header:
            return (count, step), used
    return None, 0


def _continues(first: float, line: str) -> bool:
    """Says whether a line may be the next row of a table whose first column rises."""
    found = re.match(r"\d+(?:\.\d*|,\d+(?=[\s;\"]))?(?:e[-+]?\d{1,2})?", line := line.strip(PADDING), re.IGNORECASE)
    return bool(
        found and found.end() < len(line) and _values_in([line]) <= 2 and float(found[0].replace(",", ".")) > first
    )


def _is_round(step: float) -> bool:
    return round(step, 3) == step or round(1 / step, 3) % 1 == 0


def _values_in(lines: list[str]) -> int:
    return sum(1 for _ in re.finditer(NUMBER, "\n".join(lines), re.IGNORECASE))


def _holds_samples(line: str) -> bool:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", line):
        return False
    if re.fullmatch(r"[-+\s\d.,eEdD*]+", line):
        return bool(re.search(r"\d", line))
    return all(map(SAMPLE.fullmatch, re.split(r'[\s,;"]+', line)))


def _is_spoilt_row(line: str, below: str) -> bool:
    """Says whether a line above the samples is more like one of their rows than like a title."""
    separator = next((mark for mark in ";\t," if mark in below), None)
    cells = [cell.strip(PADDING) for cell in line.split(separator)]
    numbers = sum(bool(re.fullmatch(NUMBER, cell, re.IGNORECASE)) for cell in cells)
    if len(cells) == 2 == len(below.split(separator)):
        labelled = re.search(r"[:=]|^#", line) or any(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)
        return numbers == 1 and not labelled
    decimals = re.findall(r"-?\d*[.,]\d+(?:[eEdD][-+]?\d+)?", line)
    return len(decimals) >= 2 and len("".join(decimals)) > len("".join(line.split())) * 0.6
