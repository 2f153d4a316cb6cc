"""A new analysis: a bundled, pasted or uploaded model, and the motions to shake it with."""

from collections.abc import Sequence
from functools import cache

import flask
from werkzeug.wrappers import Response

from calc.synthetic import DESIGN_SPECTRA
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import REQUIRED, choice_fault
from services.foundations.examples import bundled, example_names
from services.foundations.language import translator
from services.job_types.analysis import ANALYSIS
from services.outputs.reports.input_titles import input_titles
from services.server.http.common import caller, needs, service
from services.server.pages import shell
from services.server.pages.forms.entries import Entries, closed_up, filled, number_of, rows_of
from services.server.pages.forms.form import REFUSALS, Form, faults_in, request_in, show, start, typed, uploaded
from services.server.pages.forms.model_changes import CHANGES, apply_changes
from services.use_cases.context import Permission
from services.use_cases.records import get_record, list_records

pages = shell.blueprint("analysis")
MOST_RECORDS = 1000
SCALINGS = ("scale", "pgv_cm_per_s", "pga_m_per_s2")
_NAMES_A_FILE = Message(
    "form.motion_in_file",
    "names a file that the server does not have. Upload it under Records, then choose it and its scaling in this form",
)


@pages.get("/analyses/new")
@needs(Permission.SUBMIT)
def new_analysis() -> tuple[str, int]:
    if record_id := flask.request.args.get("record"):
        record = get_record(service(), caller(), record_id).summary
        return _form({"motions[0].record": record["id"], "project": record["project"]})
    return _form({})


@pages.post("/analyses/new")
@needs(Permission.SUBMIT)
def submit_analysis() -> Response | tuple[str, int]:
    entries, file = closed_up(typed(), ["motions"]), uploaded()
    if "more_rows" in entries:
        return _form(entries)
    sources = [*filled(entries, "example", "model"), *(["file"] if file else [])]
    try:
        if len(sources) != 1:
            raise InvalidInput(
                [
                    Fault(
                        "",
                        Message(
                            "one_model_source",
                            "Give the model in exactly one way: as an example, as a file or as text.",
                        ),
                    )
                ]
            )
        body = _model(entries, file) | filled(entries, "keep_histories", "project", "title")
        apply_changes(body, entries)
        if rows := rows_of(entries, "motions"):
            body["motions"] = [_motion(row, f"motions[{index}]") for index, row in enumerate(rows)]
        refuse_any(_motions_in_files(body))
        return start(ANALYSIS, body)
    except REFUSALS as refusal:
        return _form(entries, faults_in(refusal), sources[-1] if sources else "example")


@cache
def _examples() -> dict[str, str]:
    return {name: body["title"] for name in example_names() if "motions" in (body := bundled(name))}


def _model(entries: Entries, file: tuple[str, bytes] | None) -> Json:
    if not filled(entries, "example"):
        return request_in(file[1] if file else entries["model"].encode())
    if fault := choice_fault(entries["example"], _examples()):
        raise InvalidInput([Fault("example", fault)])
    body = bundled(entries["example"])
    return body | {"title": translator(shell.language())(body["title"])}


def _motions_in_files(body: Json) -> list[Fault]:
    """A request for the command line may name files, which only the command line can read."""
    motions = body.get("motions")
    return [
        Fault(f"motions[{index}].file", _NAMES_A_FILE)
        for index, motion in enumerate(motions if isinstance(motions, list) else [])
        if isinstance(motion, dict) and "file" in motion
    ]


def _motion(row: Entries, path: str) -> Json:
    """One control offers the design spectra and the records."""
    motion: Json = {name: number_of(text) for name, text in filled(row, *SCALINGS).items()}
    seed = {"seed": number_of(row["synthetic.seed"])} if "synthetic.seed" in row else {}
    if "record" not in row:
        raise InvalidInput([Fault(f"{path}.record", REQUIRED)])
    if row["record"] in DESIGN_SPECTRA:
        return motion | {"synthetic": {"spectrum": row["record"]} | seed}
    if seed:
        raise InvalidInput(
            [Fault(f"{path}.synthetic.seed", Message("seed_needs_synthetic", "is for synthetic motions only"))]
        )
    return motion | {"record": row["record"]}


def _form(entries: Entries, faults: Sequence[Fault] = (), source: str = "example") -> tuple[str, int]:
    _ = translator(shell.language())
    changed = filled(entries, *(change.name for change in CHANGES))
    typed_over = (
        *filled(entries, "keep_histories", "project", "title"),
        *changed,
        *(["motions["] if rows_of(entries, "motions") else []),
    )
    motions = {name: _("Synthetic: {spectrum}").format(spectrum=name) for name in DESIGN_SPECTRA}
    for record in list_records(service(), caller(), limit=MOST_RECORDS).items:
        motions[record["id"]] = " · ".join(filter(None, [record["name"], record["component"], record["id"][:8]]))
    return show(
        "analysis",
        Form(entries, faults, lambda path: path if path.startswith(typed_over) else source),
        examples={name: _(title) for name, title in _examples().items()},
        changes=CHANGES,
        labels={change.name: change.labels(_) for change in CHANGES},
        is_changed=bool(changed),
        titles=input_titles(_),
        motions=motions,
        most_motions=service().settings.max_motions,
    )
