"""Reads the history of a cyclic test from a laboratory's CSV or a solver's recorder file."""

import math
import re
from typing import NamedTuple

import numpy as np

from calc.equation import Array
from rules.engine.bounds import LARGEST
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from services.files.records.source import Source, choose, quote, refuse
from services.files.records.table import Column, Table, counts_samples
from services.files.records.times import seconds_in, step_between
from services.foundations.settings import Settings

_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 0.001, "in": 25.4, "ft": 304.8}
_ANGLES = {"rad": 1.0, "mrad": 0.001, "deg": math.pi / 180, "%": 0.01}
_SPELLINGS = {"inch": "in", "inches": "in", "µm": "um", "μm": "um", "㎜": "mm", "㎝": "cm", "°": "deg", "度": "deg"}
_SPELLINGS |= {"degree": "deg", "degrees": "deg", "radian": "rad", "radians": "rad", "%rad": "%", "percent": "%"}
_SPELLINGS |= {f"{stem}{end}": unit for stem, unit in (("met", "m"), ("centimet", "cm"), ("millimet", "mm"))
               for end in ("re", "res", "er", "ers")}  # fmt: skip
# Text that is some unit, or a scale such as ×10⁻³, and not just a remark such as "top".
_ANY_UNIT = re.compile(
    r"(?<![a-z])(?:[km]?n(?:.?m)?|[cm]?m|m?rad|m?s|sec|g|gal|kgf|tf|[km]pa|m?v|kips?|lbf?)(?![a-z])|%|×|[x/]\s*10|10\^|e-\d",
    re.IGNORECASE,
)
_RESPONSE = re.compile(r"force|load|moment|shear|stress|strain|veloc|acc|荷重|力|モーメント|ひずみ|速度", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(
    r"(?:\bunits?\b(?: of| are)?|単位|\b(?:disp|deform|rotat|drift)\w* in\b)[\s:=,(\[]+([^\s,;\"()\[\]]+)",
    re.IGNORECASE,
)


class _Quantity(NamedTuple):
    units: dict[str, float]
    heading: re.Pattern[str]


_QUANTITIES = {
    "displacement_mm": _Quantity(_LENGTHS, re.compile(r"disp|deform|elong|stroke|変位|変形(?!角)", re.IGNORECASE)),
    "rotation_rad": _Quantity(_ANGLES, re.compile(r"rot|angle|theta|θ|回転|角", re.IGNORECASE)),
    "drift_rad": _Quantity(_ANGLES, re.compile(r"drift|rot|angle|角", re.IGNORECASE)),
}


class History(NamedTuple):
    series: Array  # in mm or radians
    dt_s: float | None
    column: int  # from 1
    unit: str  # of the file


def read_history(
    text: str,
    imposed: str,
    settings: Settings,
    *,
    needs_time: bool,
    unit: str | None = None,
    column: str | int | None = None,
    dt_s: float | None = None,
) -> History:
    """Reads the series that `imposed` names. A fault's path is an option's name, or empty for the file itself."""
    table, quantity = Table(Source(text.encode(), settings)), _QUANTITIES[imposed]
    clock = _clock(table)
    chosen = _chosen(table, clock, quantity, column)
    unit = _unit(_stated_unit(table, chosen, quantity), unit, quantity)
    with np.errstate(all="ignore"):
        series = table.values(chosen) * quantity.units[unit]
        stated = _time_step(table, clock, needs_time) if clock and clock != chosen else None
    if not (small := np.abs(series) <= LARGEST).all():
        line = table.line_of(int(small.argmin()))
        refuse(Message("history.too_large", "has a value on line {line} that is too large", line=line))
    if stated and dt_s and not math.isclose(stated, dt_s, rel_tol=1e-4):
        given, step = f"{dt_s:g}", f"{stated:g}"
        reason = Message(
            "record.step_differs", "is {given} s, but the file's time step is {stated} s", given=given, stated=step
        )
        refuse(reason, "dt_s")
    return History(series, stated or dt_s, chosen.position + 1, unit)


def _clock(table: Table) -> Column | None:
    """Finds the column of times. A recorder writes no headings, and puts the time first."""
    if named := next((column for column in table.columns if column.is_time), None):
        return named
    first, *others = table.columns
    if first.heading or not others:
        return None
    with np.errstate(all="ignore"):
        rises = [bool((np.diff(table.values(column)) >= 0).all()) for column in (first, others[0])]
        # A push in one direction also rises, and so does its force for some time.
        return first if rises == [True, False] and not counts_samples(table.values(first)) else None


def _chosen(table: Table, clock: Column | None, quantity: _Quantity, wanted: str | int | None) -> Column:
    columns = table.columns
    if isinstance(wanted, int):
        return columns[choose(str(wanted), [(str(each.position + 1),) for each in columns], "column")]
    if wanted is not None:
        return columns[choose(wanted, [each.names for each in columns], "column")]
    left = [each for each in columns if each != clock and not each.is_sample_number]
    named = [each for each in left if quantity.heading.search(each.name) or _known(_unit_of(each), quantity)]
    if len(named) == 1 and not _RESPONSE.search(named[0].name):
        return named[0]
    if len(left) == 2 and not left[0].heading and counts_samples(table.values(left[0])):
        del left[0]
    if (
        len(left) != 1
        or _RESPONSE.search(left[0].name)
        or (clock and not clock.heading and not _reverses(table, left[0]))
    ):
        held = [quote(each.names[0]) for each in columns[:50]]
        refuse(
            Message(
                "history.column_needed",
                "is needed, because the file has several columns. Choose one of {names}",
                names=held,
            ),
            "column",
        )
    return left[0]


def _reverses(table: Table, column: Column) -> bool:
    values = table.values(column)
    return bool(values.min() < 0 < values.max())


def _known(unit: str | None, quantity: _Quantity) -> str | None:
    """Gives a unit's usual spelling, if it is a unit of the quantity."""
    name = (unit or "").lower().replace(" ", "").rstrip(".")
    name = _SPELLINGS.get(name, name)
    return name if name in quantity.units else None


def _unit_of(column: Column) -> str | None:
    """Gives the unit in a heading such as `disp (mm)`, `disp_mm` or `disp in mm`, of whichever quantity."""
    last_word = re.split(r"[\s_,]+|/(?=[a-z]+$)(?!s)", column.name)[-1]
    for text in (*column.bracketed[::-1], last_word):
        if any(_known(text, each) for each in _QUANTITIES.values()) or _ANY_UNIT.search(text):
            # A scale beside the unit makes it one that we do not know.
            return column.heading if re.search(r"×|[x*/]\s*10|10\^|\de-\d", column.heading) else text
    return None


def _stated_unit(table: Table, column: Column, quantity: _Quantity) -> str | None:
    if stated := _unit_of(column):
        return _known(stated, quantity) or refuse(
            Message(
                "history.unknown_stated_unit",
                "gives the unit of column {column} as {unit}, which is not one of {known}",
                column=column.position + 1,
                unit=quote(stated),
                known=list(quantity.units),
            )
        )
    titles = "\n".join([*table.titles, column.heading])
    titled = {known for text in _UNIT_IN_TITLE.findall(titles) if (known := _known(text, quantity))}
    if len(titled) > 1:
        refuse(Message("record.several_units", "names several units in its titles: {units}", units=sorted(titled)))
    return next(iter(titled), None)


def _unit(stated: str | None, given: str | None, quantity: _Quantity) -> str:
    units = list(quantity.units)
    if given is None:
        return stated or refuse(
            Message("record.unit_needed", "is needed, since the file does not state it: one of {known}", known=units),
            "unit",
        )
    if not (known := _known(given, quantity)):
        refuse(
            Message("history.unknown_unit", "must be one of {known}, not {unit}", known=units, unit=quote(given)),
            "unit",
        )
    if stated and stated != known:
        reason = Message(
            "record.unit_differs", "is {given}, but the file states {stated}", given=quote(given), stated=quote(stated)
        )
        refuse(reason, "unit")
    return known


def _time_step(table: Table, clock: Column, needs_time: bool) -> float | None:
    """A slow test is often logged at uneven times, which matters only if the force depends on rate."""
    try:
        return step_between(table.values(clock) * seconds_in(clock.heading), table.line_of)
    except InvalidInput:
        if needs_time:
            raise
        return None
