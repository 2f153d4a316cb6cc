"""A schedule and a model, as small as they can be."""

import csv
import io

from rules.engine.faults import join_path
from rules.registry import kinds

LENGTH_MM = kinds()["timber_brb"].example["length_mm"]


def brace(mark, **changes):
    return kinds()["timber_brb"].example | {"mark": mark} | changes


def schedule(*members):
    rows, text = [dict(_cells(member)) for member in members], io.StringIO()
    writer = csv.DictWriter(text, list({name: None for row in rows for name in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _cells(value, path=""):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _cells(inner, join_path(path, f"[{key}]" if isinstance(key, int) else key))
    else:
        yield path, value


def st_bridge(*marks, length_mm=LENGTH_MM):
    """Braces with ids from 1."""
    numbered = list(enumerate(marks, 1))
    braces = "".join(
        f'<StbBrace id="{n}" name="{mark}" id_node_start="1" id_node_end="2" id_section="{n}" kind_structure="S"/>'
        for n, mark in numbered
    )
    sections = "".join(f'<StbSecBrace_S id="{n}" name="{mark}"/>' for n, mark in numbered)
    nodes = f'<StbNode id="1" X="0" Y="0" Z="0"/><StbNode id="2" X="{length_mm}" Y="0" Z="0"/>'
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><ST_BRIDGE version="2.0.2"><StbModel><StbNodes>{nodes}</StbNodes>'
        f"<StbMembers><StbBraces>{braces}</StbBraces></StbMembers><StbSections>{sections}</StbSections>"
        "</StbModel></ST_BRIDGE>"
    ).encode()
