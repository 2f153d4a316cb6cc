"""ESM, and the older layout of ITACA. Both have headers of `key: value` lines."""

import re

from rules.engine.messages import Message
from services.files.records.block import read_counted
from services.files.records.source import Source, Stated, number, refuse
from services.files.records.units import require_acceleration

_DIRECTIONS = {"E": "EW", "N": "NS", "Z": "UD"}


def read_esm(source: Source, component: str | None) -> Stated | None:
    first = source.find("SAMPLING_INTERVAL_S")
    if first is None:
        return None
    quantity = source.required("DATA_TYPE", "DATA_TYPE")
    require_acceleration(quantity)
    if "SPECTR" in quantity.upper():
        refuse(Message("record.response_spectrum", "holds a response spectrum, not a time series of acceleration"))
    dt_s, count = (number(source.required(key, key), key) for key in ("SAMPLING_INTERVAL_S", "NDATA"))
    last = max((index for index, line in enumerate(source.head) if re.match(r"[A-Za-z][^:]*:", line)), default=first)
    stream = source.value("STREAM")
    names = (stream, _DIRECTIONS.get(stream[-1], stream)) if stream else ()
    return Stated("esm", read_counted(source, count, last + 1), source.value("UNITS") or None, dt_s, names)


def read_itaca(source: Source, component: str | None) -> Stated | None:
    step = source.value(r"Time\sIncrement\s\(s\)")
    if step is None or (count := source.value(r"Number\sof\sData")) is None:
        return None
    last = source.find(r"\w+\stime\sseries\sin\s")
    if last is None:
        refuse(
            Message(
                "record.no_itaca_header_end",
                "lacks the line that ends an ITACA header, such as 'Acceleration time series in m/s/s'",
            )
        )
    require_acceleration(source.head[last])
    samples = read_counted(source, number(count, "Number of Data"), last + 1)
    orientation, unit = source.value("Orientation"), source.head[last].split(maxsplit=4)[-1]
    return Stated("itaca", samples, unit, number(step, "Time Increment"), (orientation,) if orientation else ())
