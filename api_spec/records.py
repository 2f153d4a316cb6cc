"""Ground-motion records on the wire."""

from typing import Any

import marshmallow as ma
from marshmallow import fields

from api_spec.base import Checked, Number, Request, Text
from api_spec.jobs import Receipt
from api_spec.queries import PageQuery, QueryNumber, page_of
from rules.engine.bounds import Bounds
from rules.engine.messages import Message

PERIOD = Bounds(at_least=0.001, at_most=100)
MOST_PERIODS = 500


class Periods(Checked):
    json_schema = {"type": "string", "examples": ["0.2,1.0"]}  # noqa: RUF012

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if value.count(",") >= MOST_PERIODS:
            raise ma.ValidationError(Message("too_many_periods", "must have at most {most} periods", most=MOST_PERIODS))
        return [QueryNumber(bounds=PERIOD).deserialize(text) for text in value.split(",")]


def reading_options(number: type[Number]) -> dict[str, ma.fields.Field[Any]]:
    return {
        "unit": Text("The unit of the accelerations, if the file does not state it: g, gal, m/s2 and so on"),
        "dt_s": number("The time step, where the file does not state it", Bounds(at_least=1e-6, at_most=1)),
        "component": Text("The component to read, if the file has several"),
        "declared_pgv_cm_per_s": number("A published PGV, used for scaling in place of the computed one"),
    }


class SpectrumQuery(Request):
    periods_s = Periods("The periods of the spectrum, separated by commas")


RecordUploadQuery = SpectrumQuery.from_dict(
    reading_options(QueryNumber)
    | {"project": Text(), "name": Text("A name for the record, such as the name of the file")},
    name="RecordUploadQuery",
)


class RecordQuery(PageQuery):
    project = Text()


class Spectrum(ma.Schema):
    damping_ratio = fields.Float(required=True)
    periods_s = fields.List(fields.Float(), required=True)
    psa_m_per_s2 = fields.List(fields.Float(), required=True)
    method = fields.String(required=True)


class Record(ma.Schema):
    id = fields.String(required=True, metadata={"description": "The hash of the upload's audit event"})
    project = fields.String(required=True)
    name = fields.String(required=True, allow_none=True)
    format = fields.String(required=True)
    component = fields.String(required=True, allow_none=True)
    vertical = fields.Boolean(metadata={"description": "The file says that the component is vertical"})
    points = fields.Integer(required=True)
    dt_s = fields.Float(required=True)
    pga_m_per_s2 = fields.Float(required=True)
    pgv_cm_per_s = fields.Float(required=True, metadata={"description": "The computed peak ground velocity"})
    declared_pgv_cm_per_s = fields.Float(required=True, allow_none=True)
    warnings = fields.List(fields.Dict(), metadata={"description": "Each has an `id` and a `message`. Absent if none"})
    sha256 = fields.String(required=True, metadata={"description": "The hash of the file as it was uploaded"})
    uploaded_by = fields.String(required=True)
    uploaded_at = fields.DateTime(required=True)
    receipt = fields.Nested(Receipt, required=True)


class RecordWithSpectrum(Record):
    spectrum = fields.Nested(Spectrum, required=True)


RecordPage = page_of(Record)
