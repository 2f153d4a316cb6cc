"""A new sizing: which fields of a member to vary, and what to minimise."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import flask
from werkzeug.wrappers import Response

from api_spec.sizings import MOST_VARIED
from rules.engine import Choice, Flag, Input
from rules.engine.faults import Fault, refuse_any
from rules.engine.fields import Field
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.paths import fields_by_path, value_at
from rules.engine.values import REQUIRED
from rules.registry import kinds
from services.foundations.language import translator
from services.job_types.sizing import SIZING
from services.outputs.candidates import value_text
from services.server.http.common import needs
from services.server.pages import shell
from services.server.pages.forms.entries import Entries, closed_up, entries_of, filled, number_of, rows_of, value_of
from services.server.pages.forms.form import REFUSALS, Form, faults_in, show, start, typed
from services.server.pages.forms.sources import Source, source_of
from services.use_cases.context import Permission

pages = shell.blueprint("sizing")
WAIT_S = 2
_ENDS = ("from", "to", "step")
_BETWEEN = re.compile(r"[,，]?\s+|、")  # not a bare comma, so that 1,500 is refused and is not two values
_ECONOMIES = ("volume_mm3", "mass_kg", "bar_area_mm2")  # offered first


@pages.get("/sizings/new")
@needs(Permission.SUBMIT)
def new_sizing() -> tuple[str, int]:
    source = source_of(flask.request.args)
    rows = [
        {"field": path} | (values if isinstance(values, dict) else {"values": " ".join(map(value_text, values))})
        for path, values in source.request.get("vary", {}).items()
    ]
    again = {name: source.request[name] for name in ("minimize", "max_ratio") if name in source.request}
    origin = filled(flask.request.args, "job", "member", "kind")
    return _form(source, entries_of(origin | source.labels | again | {"rows": rows}))


@pages.post("/sizings/new")
@needs(Permission.SUBMIT)
def submit_sizing() -> Response | tuple[str, int]:
    entries = closed_up(typed(), ["rows"])
    source = source_of(entries)
    if "more_rows" in entries:
        return _form(source, entries)
    body: Json = {**filled(entries, "project", "title", "minimize"), "member": source.member}
    body |= {name: number_of(text) for name, text in filled(entries, "max_ratio").items()}
    if source.waivers:
        body["waivers"] = source.waivers
    try:
        vary = _vary(rows_of(entries, "rows"), fields_by_path(source.kind, source.member))
        return start(SIZING, body | {"vary": vary}, WAIT_S)
    except REFUSALS as refusal:
        return _form(source, entries, faults_in(refusal))


def _vary(rows: Sequence[Entries], fields: Mapping[str, Field]) -> Json:
    vary: Json = {}
    faults = []
    for index, row in enumerate(rows):
        path, span = row.get("field", ""), {end: number_of(row[end]) for end in _ENDS if end in row}
        if path not in fields:
            faults.append(Fault(f"rows[{index}].field", REQUIRED))
        elif path in vary:
            faults.append(
                Fault(f"rows[{index}].field", Message("field_varied_twice", "is already varied in another row"))
            )
        elif span and "values" in row:
            faults.append(
                Fault(f"rows[{index}].values", Message("values_with_span", "must be blank when a range is given"))
            )
        else:
            texts = filter(None, _BETWEEN.split(row.get("values", "")))
            vary[path] = span or [value_of(fields[path], text) for text in texts]
    refuse_any(faults)
    return vary


def _form(source: Source, entries: Entries, faults: Sequence[Fault] = ()) -> tuple[str, int]:
    _, fields = translator(shell.language()), fields_by_path(source.kind, source.member)
    rows = {f"vary.{row.get('field')}": index for index, row in enumerate(rows_of(entries, "rows"))}

    def place(path: str) -> str:
        owner, _, end = path.rpartition(".")
        if end in _ENDS and owner in rows:
            return f"rows[{rows[owner]}].{end}"
        listed = re.sub(r"\[\d+\]$", "", path)
        return f"rows[{rows[listed]}].values" if listed in rows else path

    quantities = sorted(source.kind.quantities, key=lambda quantity: not quantity.name.endswith(_ECONOMIES))
    objectives: dict[str, Any] = {quantity.name: quantity for quantity in quantities}
    objectives |= {path: field for path, field in fields.items() if isinstance(field, Input)}
    return show(
        "sizing",
        Form(entries, faults, place),
        source=source,
        kinds=kinds(),
        most_rows=MOST_VARIED,
        fields={
            path: f"{path} = {value_text(value_at(source.member, path))} · {_(field.title)}{_options(field)}"
            for path, field in fields.items()
        },
        objectives={name: f"{name} · {_(term.title)}" for name, term in objectives.items()},
    )


def _options(field: Field) -> str:
    if isinstance(field, Choice):
        return f" ({' '.join(field.options)})"
    return " (true false)" if isinstance(field, Flag) else ""
