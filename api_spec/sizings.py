"""The request and the result of a sizing."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import marshmallow as ma

from api_spec.base import ANY_NUMBER, Checked, Number, Request, Text, load, refuse
from api_spec.members import Member
from api_spec.waivers import SubmissionWithWaivers
from rules.design.result_types import Candidate, TradeOff
from rules.engine import Input
from rules.engine.bounds import Bounds
from rules.engine.faults import Fault, InvalidInput, join_path
from rules.engine.fields import Field
from rules.engine.messages import Message
from rules.engine.paths import fields_by_path
from rules.engine.quoting import printable, shown, suggestion
from rules.engine.result_types import Result
from rules.engine.values import not_a_list, not_an_object
from rules.registry import kinds

MOST_VARIED = 24


class Span(Request):
    start = Number(bounds=ANY_NUMBER, required=True, data_key="from")
    end = Number(bounds=ANY_NUMBER, required=True, data_key="to")
    step = Number(required=True)

    @ma.validates_schema
    def _rises(self, span: Mapping[str, float], **_: Any) -> None:
        if span["end"] < span["start"]:
            refuse(Fault("to", Message("sizing.span_falls", "must be at least `from`")))


class Vary(Checked):
    json_schema = {  # noqa: RUF012
        "type": "object",
        "minProperties": 1,
        "maxProperties": MOST_VARIED,
        "additionalProperties": {
            "anyOf": [
                {"type": "array", "minItems": 1, "items": {"type": ["number", "string", "boolean"]}},
                {
                    "type": "object",
                    "properties": {name: {"type": "number"} for name in ("from", "to", "step")},
                    "required": ["from", "to", "step"],
                    "additionalProperties": False,
                },
            ]
        },
    }

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, dict):
            raise ma.ValidationError(not_an_object(value))
        if not 1 <= len(value) <= MOST_VARIED:
            raise ma.ValidationError(
                Message(
                    "sizing.varied_count",
                    "must name 1 to {most} fields, not {count:,}",
                    most=MOST_VARIED,
                    count=len(value),
                )
            )
        return value


class SizingRequest(SubmissionWithWaivers):
    member = Member("The member to start from. It must be valid before any field is varied", required=True)
    vary = Vary("For the path of each field, a list of values or a range with `from`, `to` and `step`", required=True)
    minimize = Text("The quantity to minimise, or the path of an input", required=True)
    max_ratio = Number(
        "The largest ratio that is allowed. It does not apply to scope rules, which only have to pass",
        Bounds(at_most=1),
        load_default=1,
    )
    keep = Number("How many candidates to return", Bounds(at_least=1, at_most=100, whole=True), load_default=5)

    @ma.validates_schema
    def _varies_fields(self, request: Mapping[str, Any], **_: Any) -> None:
        member = request["member"]
        known = fields_by_path(kinds()[member["kind"]], member)
        for name, values in request["vary"].items():
            path = f"vary.{printable(name[:100])}"
            if name not in known:
                refuse(
                    Fault(
                        path,
                        Message(
                            "sizing.unknown_field",
                            "is not a field of this {kind}{suggestion}",
                            kind=member["kind"],
                            suggestion=suggestion(name, known),
                        ),
                    )
                )
            if fault := next(_axis_faults(known[name], values), None):
                refuse(Fault(join_path(path, fault.path), fault.message))


def _axis_faults(field: Field, values: Any) -> Iterator[Fault]:
    """A number outside its field's bounds is no fault: its candidates are counted as invalid."""
    numeric = isinstance(field, Input)
    if numeric and isinstance(values, dict):
        try:
            load(Span(), values)
        except InvalidInput as error:
            yield from error.faults
    elif not isinstance(values, list):
        yield Fault(
            "",
            Message("sizing.not_an_axis", "must be a list, or have from, to and step, not {value}", value=shown(values))
            if numeric
            else not_a_list(values),
        )
    elif not values:
        yield Fault("", Message("sizing.empty_axis", "must have at least one value"))
    else:
        for index, value in enumerate(values):
            if message := (ANY_NUMBER if numeric else field).fault(value):
                yield Fault(f"[{index}]", message)
            elif not numeric and value in values[:index]:  # each would cost a batch of its own
                yield Fault(f"[{index}]", Message("sizing.repeated_option", "must not repeat an option"))


class SizingResult(Result):
    """`members` holds the full check of each of `best`, or of `nearest`."""

    minimize: str
    max_ratio: float
    candidates: int
    invalid: int
    passing: int
    best: list[Candidate]
    nearest: Annotated[list[Candidate], "The candidates that come nearest to passing, if none passes"]
    blocking: Annotated[dict[str, int], "For each rule, the number of candidates that it rejects"]
    trade_off: list[TradeOff]
