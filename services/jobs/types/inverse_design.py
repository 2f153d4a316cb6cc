"""An inverse design: the second form of a sizing, told from a grid by the fields of its body."""

from dataclasses import replace
from typing import Any

from api_spec.base import load
from api_spec.inverse_designs import InverseDesignRequest, InverseDesignResult
from rules.design.inverse import design_core
from rules.engine.results import Json
from rules.members import summarise
from services.jobs.types.base import JobType
from services.jobs.workspace import Workspace

_SCHEMA = InverseDesignRequest()
_OWN_FIELDS = {name for name, field in _SCHEMA.fields.items() if field.required}


def _has_target(body: Any) -> bool:
    return isinstance(body, dict) and "member" not in body and not _OWN_FIELDS.isdisjoint(body)


def or_inverse_design(grid: JobType) -> JobType:
    def validate(body: Any, workspace: Workspace) -> None:
        if _has_target(body):
            load(_SCHEMA, body)
        else:
            grid.validate(body, workspace)

    def compute(body: Json, workspace: Workspace) -> Json:
        if not _has_target(body):
            return grid.compute(body, workspace)
        design = design_core(load(_SCHEMA, body))
        return {"verdict": "pass" if design["feasible"] else "fail", "summary": summarise([]), "members": [], **design}

    return replace(
        grid,
        validate=validate,
        compute=compute,
        other_requests=(InverseDesignRequest,),
        other_results=(InverseDesignResult,),
    )
