"""The free text above the samples of a plain file. Only clear words count as a statement."""

import re

from calc.equation import Array
from rules.engine.messages import Message
from services.files.record_summary import keeps_its_sign
from services.files.records.block import require_count
from services.files.records.source import NUMBER, TIME_STEP, number, quote, refuse
from services.files.records.table import TIME
from services.files.records.units import (
    ACCELERATION,
    factor_of,
    names_other_quantity,
    require_acceleration,
)

_UNIT_SIGNS = str.maketrans({"㎨": "m/s2", "㎧": "m/s", "㎝": "cm", "㎜": "mm", "㏿": "gal"})
_PEAK = re.compile(r"peak|max|pg[avd]|最大", re.IGNORECASE)
_UNIT = r"(?:\bunits?\b(?: of)?|単位|(?<![a-z])acc[a-z.]*(?: in\b)?|加速度)[\s:=_(\[]+([^\s,;\"()\[\]]+)"
# A unit in a sentence. Only "in g" makes a lone g one, and a unit beside a number is that of the number.
_UNIT_IN_PROSE = re.compile(
    r"(?:\bin (?:units of )?|[(\[_]|単位[はが])((?-i:m)g|% ?g|g)"
    r"(?=$|[)\].']|で| (?:units?|at|with|and|every|sampled|dt)\b)"
    r"|(?<![a-z\d/.])(?<![\d.] )(?<![\d.] \()(?<![\d.]\()(?<!from )"
    r"(gals?|ガル|(?:[cm]?m|in|ft) ?/ ?s(?:ec)?(?:\^?2|\*\*2|²|/s(?:ec)?|s))(?![a-z\d])(?![)\]]?\s*[:=]\s*[-+.]?\d)",
    re.IGNORECASE,
)
_ROW_OF_UNITS = re.compile(r'^m?s(?:ec)?[\s,;"]+([^\s,;"]+)$', re.IGNORECASE)  # of the time and the acceleration
_CONVERSION = re.compile(r"multipl|divid|factor|original|to get|to obtain|倍|換算|\bx ?10|×", re.IGNORECASE)
_SPECTRUM = re.compile(r"spectr|period|スペクトル|周期", re.IGNORECASE)
_STEP = (
    rf"(?:\bdt|time step|時間刻み)\s*(?:\(s(?:ec)?\))?\s*[=:]\s*({NUMBER})(?![\d.]|\s*(?:ms|/))",
    rf'(?m)^\d+[\s,;"]+?({NUMBER})[\s,;"]+NPTS[\s,;"]+DT',
)
_COUNT = (r"(?:\bnpts|\bndata|データ数)\s*[=:]\s*(\d+)", rf'(?m)^(\d+)[\s,;"]+?{NUMBER}[\s,;"]+NPTS[\s,;"]+DT')


class Titles:
    def __init__(self, lines: list[str], count_and_step: tuple[int, float] | None = None) -> None:
        lines = [line.translate(_UNIT_SIGNS) for line in lines]
        self.lines, self._count_and_step = lines, count_and_step
        self._labels = [line for line in lines if not _PEAK.search(line)]
        names_acceleration = any(map(ACCELERATION.search, self._labels))
        for line in self._labels[-1:] if names_acceleration else self._labels:
            if names_other_quantity(line) and not ACCELERATION.search(line):
                require_acceleration(line)

    def _all(self, *patterns: str) -> list[str]:
        return [found for each in patterns for found in re.findall(each, "\n".join(self._labels), re.IGNORECASE)]

    def _units_in_prose(self) -> list[str]:
        lines = (line for line in self.lines if not _CONVERSION.search(line))
        clauses = (
            clause.strip() for line in lines for clause in re.split("[,;、。]", line) if not _PEAK.search(clause)
        )
        return [found[1] or found[2] for clause in clauses for found in _UNIT_IN_PROSE.finditer(clause)]

    def unit(self) -> str | None:
        bracketed = re.findall(r"[(\[]([^()\[\]]+)[)\]]", "".join(self._labels[-1:]))
        below_headings = _ROW_OF_UNITS.findall("".join(self._labels[-1:]))
        units = {factor_of(unit): unit for unit in self._all(_UNIT) + bracketed + below_headings if factor_of(unit)}
        units = units or {factor_of(unit): unit for unit in self._units_in_prose() if factor_of(unit)}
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
        steps = {number(step, TIME_STEP) for step in self._all(*_STEP)}
        if self._count_and_step:
            steps.add(self._count_and_step[1])
        if len(steps) > 1:
            refuse(Message("record.several_steps", "names several time steps in its titles"))
        return next(iter(steps), None)

    def require_count(self, found: int) -> None:
        """The count is the stated one, or else any whole number, years apart, that has a line to itself."""
        stated = [*map(int, self._all(*_COUNT)), *(self._count_and_step or ())[:1]]
        bare = [int(line) for line in self.lines if line.isdecimal()]
        counts = stated or [count for count in bare if not 1900 <= count <= 2100]
        if counts and found not in counts:
            require_count(min(max(counts), 10**18), found)

    def require_no_spectrum(self, samples: Array) -> None:
        if keeps_its_sign(samples) and any(map(_SPECTRUM.search, self.lines)):
            refuse(
                Message(
                    "record.spectrum",
                    "holds a spectrum, not a time series of acceleration: its titles say so, and its values never "
                    "change sign",
                )
            )

    def begin_with_time(self) -> bool:
        """Says whether the last title may be a heading that calls the first column the time."""
        return bool(TIME.match("".join(self.lines[-1:]).lstrip("#% ")))

    def in_milliseconds(self) -> bool:
        return bool(re.search(r"(?<![a-z/])(?:ms|msec|millisec[a-z]*)(?![a-z^-])", "".join(self._labels[-1:])))
