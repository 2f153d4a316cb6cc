"""The request and the result of an inverse design, which shares the route of sizings."""

from collections.abc import Mapping
from typing import Any

import marshmallow as ma
from marshmallow import fields

from api_spec.base import ListOf, Number, Request, Submission, refuse
from rules.design.result_types import CoreDesign
from rules.engine import Input
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.result_types import Result
from rules.mortar_brb import inputs, target


def _number(field: Input) -> Number:
    return Number(field.title, field.bounds, required=field.required)


class EndSegment(Request):
    length_mm = _number(inputs.li)
    area_mm2 = _number(inputs.Ai)


class TargetCore(Request):
    length_mm = _number(target.L)
    thickness_mm = _number(inputs.t)
    yield_strength_mpa = _number(inputs.sigma_y)
    joint_area_mm2 = _number(target.Aj)
    elastic_modulus_mpa = _number(inputs.E)
    # The joint becomes one more.
    end_segments = ListOf(
        EndSegment, "The segments of one end that have a fixed length", at_most=inputs.segments.at_most - 1
    )

    @ma.validates_schema
    def _holds_its_ends(self, core: Mapping[str, Any], **_: Any) -> None:
        ends = 2 * sum(segment["length_mm"] for segment in core.get("end_segments", ()))
        if core["length_mm"] <= ends:
            refuse(
                Fault(
                    "length_mm",
                    Message(
                        "inverse_design.too_short",
                        "must exceed the end segments of both ends, {length} mm",
                        length=f"{ends:g}",
                    ),
                )
            )


class InverseDesignRequest(Submission):
    yield_force_kn = _number(target.Py)
    stiffness_kn_per_mm = _number(target.K)
    core = fields.Nested(TargetCore, required=True)


class InverseDesignResult(Result, CoreDesign):
    """No member is checked, so `members` is empty."""
