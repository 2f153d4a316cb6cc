"""A sizing: the member of a grid that passes with the least of something, or the core that meets a target."""

import math
from typing import Any

from api_spec.base import load
from api_spec.inverse_designs import InverseDesignRequest, InverseDesignResult
from api_spec.sizings import SizingRequest, SizingResult
from rules.design.grid import Grid, span, span_length
from rules.design.inverse import design_core
from rules.design.notices import notices
from rules.design.result_types import Candidate
from rules.design.sizing import NUMBER, OBJECTIVE, Search, grid_faults
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.members import check_members, member_faults
from rules.registry import kinds
from rules.waivers import Waivers
from services.job_types.base import LONG_JOBS, JobType, common_result
from services.job_types.workspace import Workspace

_GRID, _TARGET = SizingRequest(), InverseDesignRequest()
_TARGET_FIELDS = {name for name, field in _TARGET.fields.items() if field.required}


def has_target(body: Any) -> bool:
    return isinstance(body, dict) and "member" not in body and not _TARGET_FIELDS.isdisjoint(body)


def _grid(request: Json) -> Grid:
    axes = {path: v if isinstance(v, list) else span(*_ends(v)) for path, v in request["vary"].items()}
    return Grid(kinds()[request["member"]["kind"]], request["member"], axes)  # type: ignore[arg-type]


def _ends(given: Json) -> tuple[float, float, float]:
    return given["from"], given["to"], given["step"]


def validate(body: Any, workspace: Workspace) -> None:
    if has_target(body):
        load(_TARGET, body)
        return
    request = load(_GRID, body)
    count = math.prod(len(v) if isinstance(v, list) else span_length(*_ends(v)) for v in request["vary"].values())
    if count > workspace.settings.max_candidates:
        limit = workspace.settings.describe("max_candidates")
        raise InvalidInput(
            [
                Fault(
                    "vary",
                    Message(
                        "sizing.too_many_candidates",
                        "gives {count:,} candidates, over the limit of {limit}",
                        count=count,
                        limit=limit,
                    ),
                )
            ]
        )
    refuse_any(grid_faults(_grid(request), request["minimize"]))


def compute(body: Json, workspace: Workspace) -> SizingResult | InverseDesignResult:
    if not has_target(body):
        return _search(body, workspace)
    verdict, design = design_core(load(_TARGET, body))
    return {**common_result([]), **design, "verdict": verdict}


def _search(body: Json, workspace: Workspace) -> SizingResult:
    request, waivers = load(_GRID, body), Waivers.of(body)
    grid, max_ratio = _grid(request), request["max_ratio"]
    search = Search(grid, request["minimize"], max_ratio, waivers, request["keep"]).run(workspace.progress)
    points = search.best if search.passing else search.nearest
    members = [grid.candidate(int(number)) for number in points[NUMBER]]
    results = check_members(members, waivers)
    noticed = notices([grid.member] * len(members), check_members([grid.member]) * len(members), members, results)
    candidates: list[Candidate] = [
        {
            "objective": objective if math.isfinite(objective) else None,
            "member": member,
            "governing": result["governing"],
            "ratio": result["ratio"],
            "blocked_by": search.blocked_by(result),
            **notice,
        }
        for objective, member, result, notice in zip(points[OBJECTIVE].tolist(), members, results, noticed, strict=True)
    ]
    stopped = any(c["blocked_by"] or r["verdict"] != "pass" for c, r in zip(candidates, results, strict=True))
    if search.passing and (stopped or member_faults(members)):
        raise AssertionError("a candidate passed in the grid, but not when checked alone")
    return {
        **common_result(results),
        "verdict": "pass" if search.passing else "fail",
        "minimize": request["minimize"],
        "max_ratio": max_ratio,
        "candidates": math.prod(grid.shape),
        "invalid": search.invalid,
        "passing": search.passing,
        "best": candidates if search.passing else [],
        "nearest": [] if search.passing else candidates,
        "blocking": dict(+search.blocking),
        "trade_off": search.trade_off(),
    }


SIZING = JobType(
    name="sizing",
    route="/v1/sizings",
    summary="Size a member",
    queue=LONG_JOBS,
    requests=[SizingRequest, InverseDesignRequest],
    results=[SizingResult, InverseDesignResult],
    validate=validate,
    compute=compute,
    conditions=None,  # its members are candidates
)
