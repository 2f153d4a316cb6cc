"""The request and the result of an analysis."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import marshmallow as ma
from marshmallow import fields

from api_spec.base import AnyOf, ListOf, Number, OneOf, QueryNumber, Request, Text, at_most_one, one_of, refuse
from api_spec.frames import Frame
from api_spec.members import Check, Members, Notice, Result, nullable_number
from api_spec.records import PERIOD, reading_options
from api_spec.shear_models import ShearModel
from api_spec.waivers import SubmissionWithWaivers
from calc.synthetic import DESIGN_SPECTRA
from rules import building
from rules.engine.bounds import Bounds
from rules.engine.faults import Fault


class SpectrumTable(Request):
    periods_s = ListOf(Number(bounds=PERIOD), "Rising", 2, 500, required=True)
    psa_m_per_s2 = ListOf(Number(), "At 5 % damping", 2, 500, required=True)

    @ma.validates_schema
    def _is_a_table(self, table: Mapping[str, Any], **_: Any) -> None:
        if len(table["psa_m_per_s2"]) != len(table["periods_s"]):
            refuse(Fault("psa_m_per_s2", f"must have one value for each of the {len(table['periods_s'])} periods"))
        if any(later <= earlier for earlier, later in pairwise(table["periods_s"])):
            refuse(Fault("periods_s", "must rise"))


class Synthetic(Request):
    spectrum = AnyOf([SpectrumTable], lambda _: SpectrumTable, DESIGN_SPECTRA, required=True)
    seed = Number("Of the random phases", Bounds(at_least=0, at_most=2**32 - 1, whole=True), load_default=1)


class Scaling(Request):
    scale = Number("A factor on the accelerations; 1 if no scaling is given")
    pgv_cm_per_s = Number("Scale to this peak velocity")
    pga_m_per_s2 = Number("Scale to this peak acceleration")

    @ma.validates_schema
    def _one_scaling(self, motion: Mapping[str, Any], **_: Any) -> None:
        at_most_one(motion, "scale", "pgv_cm_per_s", "pga_m_per_s2")


class Motion(Scaling):
    record = Text("The id of an upload")
    synthetic = fields.Nested(Synthetic)

    @ma.validates_schema
    def _one_source(self, motion: Mapping[str, Any], **_: Any) -> None:
        one_of(motion, "record", "synthetic")


# Only the command line takes this, and turns it into a record: the server never opens a path.
FileMotion = Scaling.from_dict({"file": Text(longest=4096, required=True)} | reading_options(Number))

Limits = Request.from_dict(
    {
        field.name.removeprefix("limits."): Number(f"{field.title}. Default: {field.default}", field.bounds)
        for field in building.KIND.inputs
    },
    name="Limits",
)


class AnalysisRequest(SubmissionWithWaivers):
    frame = fields.Nested(Frame, metadata={"description": "Exactly one of this and `shear_model`"})
    shear_model = fields.Nested(ShearModel)
    members = Members("With unique marks, by which the model's braces, joints and springs name them")
    motions = ListOf(Motion, "One run each", at_least=1, required=True)
    time_step_s = Number("", Bounds(at_most=0.02), load_default=0.005)
    free_vibration_s = Number("By default 20 s or ten first periods, whichever is longer", Bounds(at_least=1))
    limits = fields.Nested(Limits)

    @ma.validates_schema
    def _one_model(self, request: Mapping[str, Any], **_: Any) -> None:
        one_of(request, "frame", "shear_model")

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        model = request.get("frame") or request.get("shear_model") or {}
        return [*super().subjects(request), {"kind": building.KIND.name, "mark": model.get("mark")}]


class JointPeaks(ma.Schema):
    rotation_rad = nullable_number("The peak")
    cumulative_rotation_rad = nullable_number("Plastic rotations in one direction, summed, and the elastic one")
    bolt_elongation = nullable_number("Of the outer bolts")


def _by_storey(description: str, **options: Any) -> fields.List[float]:
    return fields.List(fields.Float(allow_none=True), required=True, metadata={"description": description}, **options)


class Ground(ma.Schema):
    name = fields.String(required=True)
    points = fields.Integer(required=True)
    dt_s = fields.Float(required=True)
    pga_m_per_s2 = fields.Float(required=True)
    pgv_cm_per_s = fields.Float(required=True, metadata={"description": "The declared one, if there is one"})
    component = fields.String(allow_none=True)
    vertical = fields.Boolean()
    duration_s = fields.Float()
    computed_pgv_cm_per_s = fields.Float()
    declared_pgv_cm_per_s = fields.Float(allow_none=True)
    spectral_acceleration_m_per_s2 = fields.Float(metadata={"description": "At the first period and 5 % damping"})


class FurtherRun(ma.Schema):
    purpose = OneOf(("time_step", "p_delta"), required=True)
    time_step_s = fields.Float(required=True)
    p_delta = fields.Boolean(required=True)
    largest_ratio = nullable_number("Null if the run broke down")
    governing = fields.String(required=True, allow_none=True)
    peak_drift_rad = nullable_number("The largest of the storeys; null if the structure cannot stand")
    residual_drift_rad = nullable_number("The largest of the storeys; null if the run broke down")
    collapsed = fields.Boolean(required=True)
    converged = fields.Boolean(required=True)


class Run(ma.Schema):
    motion = fields.Dict(required=True, metadata={"description": "As requested"})
    scale = fields.Float(required=True)
    ground = fields.Nested(Ground, required=True, metadata={"description": "The motion after scaling"})
    collapsed = fields.Boolean(required=True)
    converged = fields.Boolean(required=True)
    ended_at_s = fields.Float(required=True)
    peak_drift_rad = _by_storey("From storey 1 up, as all these lists")
    residual_drift_mm = _by_storey("Signed; null after a run that broke down", allow_none=True)
    residual_roof_mm = nullable_number("Their sum")
    peak_shear_kn = _by_storey("Of columns and braces")
    storey_energy_knm = _by_storey("The integral of shear over drift")
    peak_absolute_acceleration_m_per_s2 = _by_storey("Of each floor, the ground's included")
    energy_balance_error = nullable_number("The share of the input energy that is not accounted for")
    base = fields.Nested(JointPeaks, required=True, allow_none=True)
    beam_joint = fields.List(fields.Nested(JointPeaks, allow_none=True), required=True)
    column_head_joint = fields.Nested(JointPeaks, required=True, allow_none=True)
    largest_ratio = fields.Float(allow_none=True, metadata={"description": "Of the building or a placed member"})
    further_runs = fields.List(fields.Nested(FurtherRun), metadata={"description": "Made to confirm a pass"})
    residual_drift_spread_rad = fields.List(
        fields.Float(), allow_none=True, metadata={"description": "The least and the most, over the time steps tried"}
    )


class AnalysisResult(Result):
    periods_s = fields.List(fields.Float(), required=True)
    first_period_s = fields.Float(required=True)
    total_weight_kn = fields.Float()
    period_over_height_s_per_m = fields.Float()
    yield_base_shear_ratio = fields.Float(allow_none=True, metadata={"description": "Over the weight, if it is known"})
    time_step_s = fields.Float(required=True)
    free_vibration_s = fields.Float(required=True)
    defaults = fields.Dict(fields.String(), required=True, metadata={"description": "Those applied, by path"})
    warnings = fields.List(fields.Nested(Notice), required=True)
    runs = fields.List(fields.Nested(Run), required=True)
    checks = fields.List(fields.Nested(Check), required=True, metadata={"description": "Of the building"})


class HistoryQuery(Request):
    run = QueryNumber("An index into `runs`", Bounds(at_least=0, whole=True), load_default=0)
    quantity = Text("One of those that any answer lists in `quantities`", load_default="drift_rad")
    format = OneOf(("json", "csv"))


class History(ma.Schema):
    run = fields.Integer(required=True)
    quantity = fields.String(required=True)
    quantities = fields.List(fields.String(), required=True)
    time_s = fields.List(fields.Float(), required=True)
    series = fields.Dict(fields.String(), fields.List(fields.Float(allow_none=True)), required=True)
