"""The Japan Meteorological Agency's CSV: three components and no time column."""

import re

from services.files.records.block import read_block
from services.files.records.source import Source, Stated, choose, step_of


def read(source: Source, component: str | None) -> Stated | None:
    index = source.find(r'(?:(?:NS|EW|UD)[\s,;"]*){3}$')
    if index is None or (rate := source.value(r"SAMPLING\sRATE")) is None:
        return None
    names = [(name,) for name in re.findall("NS|EW|UD", source.head[index].upper())]
    column = choose(component, [*names])
    block = read_block(source, index + 1)
    samples = block.values[column :: block.columns(len(names))]
    unit = source.required(r"UNIT\b", "UNIT").partition("(")[0]
    return Stated("jma_csv", samples, unit, step_of(rate), names[column])
