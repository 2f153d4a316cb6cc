"""The free text above the samples of a plain file. Only a clear label counts as a statement."""

import re

from rules.engine.messages import Message
from services.files.records.source import NO_SAMPLES, NUMBER, PADDING, SAMPLE, TIME_STEP, Source, number, quote, refuse
from services.files.records.units import ACCELERATION, OTHER_QUANTITY, factor_of, require_acceleration

_FORTRAN = re.compile(r"\( *(?:1P,?)?\d* *\(?[FEGDI]S?([1-9]\d?)(?:[.,](\d+))?\)? *\)", re.IGNORECASE)
_PEAK = re.compile(r"peak|max|pg[avd]|最大", re.IGNORECASE)
_UNIT = r"(?:\bunits?\b(?: of)?|単位|(?<![a-z])acc[a-z.]*(?: in\b)?|加速度)[\s:=_(\[]+([^\s,;\"()\[\]]+)"
_STEP = rf"(?:\bdt|time step|時間刻み)\s*(?:\(s(?:ec)?\))?\s*[=:]\s*({NUMBER})(?![\d.]|\s*(?:ms|/))"
_COUNT = r"(?:\bnpts|\bndata|データ数)\s*[=:]\s*(\d+)"


class Titles:
    def __init__(self, source: Source) -> None:
        formats = [(index, found) for index, line in enumerate(source.head[:20]) if (found := _FORTRAN.search(line))]
        index = formats[0][0] if formats else 0
        self.fortran = formats[0][1] if formats else None
        rows = [row for row, line in enumerate(source.head) if _holds_samples(line)]
        # Single numbers above a Fortran format belong to the header.
        if any(row < index and not re.fullmatch(NUMBER, source.head[row], re.IGNORECASE) for row in rows):
            index = 0
        self.start = next((row for row in rows if row >= index), -1)
        if self.start < 0:
            refuse(NO_SAMPLES)
        while self.start > 0 and _is_spoilt_row(source.head[self.start - 1], source.head[self.start]):
            self.start -= 1
        self.lines = [line for line in source.head[: self.start] if line]
        self._labels = [line for line in self.lines if not _PEAK.search(line)]
        names_acceleration = any(map(ACCELERATION.search, self._labels))
        for line in self._labels[-1:] if names_acceleration else self._labels:
            if OTHER_QUANTITY.search(line) and not ACCELERATION.search(line):
                require_acceleration(line)

    def _all(self, pattern: str) -> list[str]:
        return re.findall(pattern, "\n".join(self._labels), re.IGNORECASE)

    def unit(self) -> str | None:
        bracketed = re.findall(r"[(\[]([^()\[\]]+)[)\]]", "".join(self._labels[-1:]))
        units = {factor_of(unit): unit for unit in self._all(_UNIT) + bracketed if factor_of(unit)}
        if len(units) > 1:
            refuse(
                Message(
                    "record.several_units",
                    "names several units in its titles: {units}",
                    units=[quote(unit) for unit in units.values()],
                )
            )
        return next(iter(units.values()), None)

    def dt_s(self) -> float | None:
        steps = {number(step, TIME_STEP) for step in self._all(_STEP)}
        if len(steps) > 1:
            refuse(Message("record.several_steps", "names several time steps in its titles"))
        return next(iter(steps), None)

    def counts(self) -> list[int]:
        """Gives the labelled count, or else the whole numbers, years apart, that have a line to themselves."""
        bare = [int(line) for line in self.lines if line.isdecimal()]
        return [*map(int, self._all(_COUNT))] or [count for count in bare if not 1900 <= count <= 2100]

    def in_milliseconds(self) -> bool:
        return bool(re.search(r"(?<![a-z/])(?:ms|msec|millisec[a-z]*)(?![a-z^-])", "".join(self._labels[-1:])))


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
