"""K-NET and KiK-net ASCII."""

import re

from rules.engine.messages import Message
from services.files.records.block import read_counted
from services.files.records.source import Source, Stated, number, quote, refuse, step_of

_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}  # borehole, then surface


def read(source: Source, component: str | None) -> Stated | None:
    if source.find(r"Origin\sTime") is None or source.find(r"Scale\sFactor|Sampling\sFreq") is None:
        return None
    memo = source.find("Memo")
    if memo is None:
        refuse(Message("record.no_knet_header_end", "lacks the Memo line that ends a K-NET header"))
    dt_s = step_of(source.required(r"Sampling\sFreq\(Hz\)", "Sampling Freq"))
    duration_s = number(source.required(r"Duration\sTime\(s\)", "Duration Time"), "Duration Time")
    scale = source.required(r"Scale\sFactor", "Scale Factor")
    parts = re.fullmatch(r"(\S+) *\((.+)\) */ *(\S+)", scale)
    full, counts = (number(parts[group], "Scale Factor") for group in (1, 3)) if parts else (0, 0)
    if not parts or min(full, counts) <= 0:
        refuse(
            Message(
                "record.bad_scale_factor",
                "gives Scale Factor as {scale}, not as two positive numbers in the form A(gal)/B",
                scale=quote(scale),
            )
        )
    samples = read_counted(source, duration_s / dt_s, memo + 1)
    direction = source.required(r"Dir\.", "Dir.").replace("-", "")
    name = _KIK_NET.get(direction, direction)
    return Stated("knet", (samples - samples.mean()) * full / counts, parts[2], dt_s, (name, name[:2], direction))
