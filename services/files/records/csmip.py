"""CSMIP Volume 2: for each channel, headers and then acceleration, velocity and displacement."""

import re
from typing import NamedTuple

from rules.engine.messages import Message
from services.files.records.block import read_counted
from services.files.records.source import (
    COUNT,
    HEAD_WIDTH,
    NUMBER,
    PADDING,
    TIME_STEP,
    Source,
    Stated,
    choose,
    number,
    refuse,
)

_SERIES = r"(\d+)\s+points\sof\s(accel|veloc|displ)\sdata\sequally\sspaced\sat\s+"
_OPENING = re.compile(rf"{_SERIES}({NUMBER})\s*sec(.*)", re.IGNORECASE)
_CHANNEL = re.compile(r"chan\s*(\d{1,4})\s*:\s*(\d+\s*deg|\w*)", re.IGNORECASE)
_UNIT = re.compile(r"(?:units:|\bin\s)\s*([^\s.,;)]+)", re.IGNORECASE)


class _Channel(NamedTuple):
    names: tuple[str, ...]
    opening: re.Match[str]
    start: int


def read(source: Source, component: str | None) -> Stated | None:
    if source.find(_SERIES) is None:
        return None
    channels, ends, names = list[_Channel](), [len(source.lines)], tuple[str, ...]()
    for index, whole in enumerate(source.lines):
        line = whole[:HEAD_WIDTH].strip(PADDING)
        if named := _CHANNEL.match(line):
            names = (str(int(named[1])), named[2] or named[1])
        elif line.startswith("/&"):
            ends.append(index)
        elif opening := _OPENING.match(line):
            ends.append(index)
            if opening[2].lower() == "accel":
                channels.append(
                    _Channel(
                        names
                        or refuse(
                            Message(
                                "record.no_channel", "does not give a channel name above line {line}", line=index + 1
                            )
                        ),
                        opening,
                        index + 1,
                    )
                )
                names = ()
    if not channels:
        refuse(
            Message(
                "record.no_acceleration_block",
                "has no readable block of acceleration; velocity and displacement cannot be used",
            )
        )
    names, opening, start = channels[choose(component, [channel.names for channel in channels])]
    stop = min(end for end in ends if end >= start)
    samples = read_counted(source, number(opening[1], COUNT), start, stop)
    unit = _UNIT.search(opening[4])
    return Stated("csmip_v2", samples, unit[1] if unit else None, number(opening[3], TIME_STEP), names)
