"""PEER AT2, with the old or the new header."""

import re

from rules.engine.messages import Message
from services.files.directions import is_vertical_component
from services.files.records.block import read_counted
from services.files.records.source import NUMBER, Source, Stated, number, quote, refuse
from services.files.records.titles import Titles
from services.files.records.units import ACCELERATION, names_other_quantity, require_acceleration

_GAP = r'[\s,;"]'
_SIZES = (
    rf"NPTS{_GAP}*={_GAP}*(\d+){_GAP}*DT{_GAP}*=[\s;]*({NUMBER})(?![\d.]|\s*ms)",
    rf"(\d+){_GAP}+?({NUMBER}){_GAP}+NPTS{_GAP}+DT",
)


def read(source: Source, component: str | None) -> Stated | None:
    index = source.find(r".*\bNPTS\b.*\bDT\b")
    if index is None:
        return None
    quantity = next((line for line in reversed(source.head[:index]) if line), "")
    unit = re.search(r'UNITS[\s,;]+OF[\s,;]+([^\s,;"]+)', quantity, re.IGNORECASE)
    if not unit and not re.search(r"\bPEER\b|TIME (HISTORY|SERIES)", "\n".join(source.head[:index])):
        return None
    titles = [line for line in source.head[:index] if line]
    if unit or names_other_quantity(quantity) or not any(map(ACCELERATION.search, titles)):
        require_acceleration(quantity)
    sizes = next(filter(None, (re.match(pattern, source.head[index], re.IGNORECASE) for pattern in _SIZES)), None)
    if not sizes:
        refuse(
            Message(
                "record.no_peer_sizes",
                "does not give NPTS and DT in seconds on line {line}: {content}",
                line=index + 1,
                content=quote(source.head[index]),
            )
        )
    samples = read_counted(source, number(sizes[1], "NPTS"), index + 1)
    # The title ends in the direction, as in "NISHI-AKASHI, UP (CUE)".
    directions = (re.search(r",\s*(\w+)[\s,]*(\(.*\))?[\s,]*$", line) for line in source.head[:index])
    vertical = any(found and is_vertical_component(found[1]) for found in directions)
    dt_s = number(sizes[2], "DT")
    return Stated("peer_at2", samples, unit[1].rstrip(".") if unit else Titles(titles).unit(), dt_s, vertical=vertical)
