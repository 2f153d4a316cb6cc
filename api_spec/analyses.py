"""The request and the result of an analysis."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any, NotRequired

import marshmallow as ma
from marshmallow import fields

from api_spec.base import AnyOf, ListOf, Number, OneOf, Request, Text, at_most_one, one_of, refuse
from api_spec.directions import directed, easier
from api_spec.formats import KEEP_HISTORIES
from api_spec.frames import Frame
from api_spec.members import Members
from api_spec.queries import QueryNumber
from api_spec.records import PERIOD, reading_options
from api_spec.shear_models import ShearModel
from api_spec.waivers import SubmissionWithWaivers
from calc.synthetic import DESIGN_SPECTRA
from rules import building
from rules.building.result_types import ColumnForces, Figures, Run
from rules.comparison.values import direction_of
from rules.engine.bounds import Bounds
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.result_types import Check, Defaults, Notice, Result


class SpectrumTable(Request):
    periods_s = ListOf(Number(bounds=PERIOD), "The periods, in ascending order", 2, 500, required=True)
    psa_m_per_s2 = ListOf(Number(), "The pseudo-acceleration at each period, for 5 % damping", 2, 500, required=True)

    @ma.validates_schema
    def _is_a_table(self, table: Mapping[str, Any], **_: Any) -> None:
        if len(table["psa_m_per_s2"]) != len(table["periods_s"]):
            refuse(
                Fault(
                    "psa_m_per_s2",
                    Message(
                        "spectrum.uneven_table",
                        "must have one value for each of the {count} periods",
                        count=len(table["periods_s"]),
                    ),
                )
            )
        if any(later <= earlier for earlier, later in pairwise(table["periods_s"])):
            refuse(Fault("periods_s", Message("spectrum.periods_not_rising", "must be in ascending order")))


class Synthetic(Request):
    spectrum = AnyOf([SpectrumTable], lambda _: SpectrumTable, DESIGN_SPECTRA, required=True)
    seed = Number("The seed for the random phases", Bounds(at_least=0, at_most=2**32 - 1, whole=True), load_default=1)


class Scaling(Request):
    scale = Number("A factor on the accelerations; 1 if no scaling is given")
    pgv_cm_per_s = Number("Scale to this peak velocity")
    pga_m_per_s2 = Number("Scale to this peak acceleration")

    @ma.validates_schema
    def _one_scaling(self, motion: Mapping[str, Any], **_: Any) -> None:
        at_most_one(motion, "scale", "pgv_cm_per_s", "pga_m_per_s2")


class Motion(Scaling):
    record = Text("The id of an uploaded record")
    synthetic = fields.Nested(Synthetic)

    @ma.validates_schema
    def _one_source(self, motion: Mapping[str, Any], **_: Any) -> None:
        one_of(motion, "record", "synthetic")


# Only the command line takes this, and turns it into a record: the server never opens a path.
FileMotion = Scaling.from_dict({"file": Text(longest=4096, required=True)} | reading_options(Number))

Limits = Request.from_dict(
    {
        field.name.removeprefix("limits."): directed(
            direction_of(field), Number(f"{field.title}. Default: {field.default}", field.bounds)
        )
        for field in building.KIND.inputs
    },
    name="Limits",
)


class AnalysisRequest(SubmissionWithWaivers):
    frame = fields.Nested(Frame, metadata={"description": "Give either this or `shear_model`"})
    shear_model = fields.Nested(ShearModel)
    members = Members("Members with unique marks. The braces, joints and springs of the model refer to them by mark")
    motions = ListOf(Motion, "The ground motions. Each gives one run", at_least=1, required=True)
    time_step_s = easier("higher", Number("", Bounds(at_most=0.02), load_default=0.005))
    free_vibration_s = easier(
        "lower",
        Number(
            "The time of free vibration after each motion. The default is 20 s or ten first periods, whichever is "
            "longer",
            Bounds(at_least=1),
        ),
    )
    limits = fields.Nested(Limits)
    # It has no `load_default`, which would enter the result's `defaults`. The result never depends on it.
    keep_histories = OneOf(
        KEEP_HISTORIES,
        "Which runs keep their time histories: `all` (the default), `governing` (each run that a check names in its "
        "`run`) or `none`. The result is the same",
    )

    @ma.validates_schema
    def _one_model(self, request: Mapping[str, Any], **_: Any) -> None:
        one_of(request, "frame", "shear_model")

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        model = request.get("frame") or request.get("shear_model") or {}
        return [*super().subjects(request), {"kind": building.KIND.name, "mark": model.get("mark")}]


class AnalysisResult(Result, Figures):
    periods_s: list[float]
    first_period_s: float
    time_step_s: float
    free_vibration_s: float
    defaults: Defaults
    warnings: list[Notice]
    runs: list[Run]
    columns: NotRequired[
        Annotated[
            list[ColumnForces],
            "The demands of each column. Empty for a shear model, or if a run collapsed or did not converge",
        ]
    ]
    checks: Annotated[list[Check], "The checks of the building"]


class HistoryQuery(Request):
    run = QueryNumber("An index into `runs`", Bounds(at_least=0, whole=True), load_default=0)
    quantity = Text(
        "The quantity to return. Each response lists the available ones in `quantities`", load_default="drift_rad"
    )
    format = OneOf(("json", "csv"))


class History(ma.Schema):
    run = fields.Integer(required=True)
    quantity = fields.String(required=True)
    quantities = fields.List(fields.String(), required=True)
    time_s = fields.List(fields.Float(), required=True)
    series = fields.Dict(fields.String(), fields.List(fields.Float(allow_none=True)), required=True)
