"""A cyclic test: one member driven through a history, and checked on it."""

import math
from typing import Any, Literal, cast

import numpy as np

from api_spec.base import defaults_applied
from api_spec.cyclic_tests import Cycle, CyclicTestRequest, CyclicTestResult, HistorySource, Loops
from calc.cycles import cycles_of
from calc.equation import Array
from rules.building.braces import has_unused_fields
from rules.cyclic import UNUSED_OVERSTRENGTH, Loop, check_on_loop, impose, with_loading_checked
from rules.cyclic_doubts import KIND
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.waivers import Waivers
from services.job_types.base import SHORT_JOBS, JobType, common_result
from services.job_types.cyclic_test.conditions import conditions
from services.job_types.cyclic_test.plan import Plan
from services.job_types.workspace import Workspace


def validate(body: Any, workspace: Workspace) -> None:
    plan, settings = Plan(body, workspace.settings), workspace.settings
    if plan.given_as == "history":
        count = len(plan.series())
    else:
        count = plan.steps_per_cycle * sum(step.cycles for step in plan.steps)
    if count > settings.max_steps:
        raise InvalidInput(
            [
                Fault(
                    plan.path,
                    Message(
                        "cyclic_test.too_many_steps",
                        "has {count:,} steps, over the limit of {limit}",
                        count=count,
                        limit=settings.describe("max_steps"),
                    ),
                )
            ]
        )


def compute(body: Json, workspace: Workspace) -> CyclicTestResult:
    plan = Plan(body, workspace.settings)
    request, series = plan.request, plan.series()
    with np.errstate(invalid="ignore", over="ignore"):  # a force that is not finite fails the checks
        loop = impose(plan.behaviour, series, plan.dt_s, workspace.progress, plan.law)
        cycles = _cycles(series, loop, plan.names.amplitude, plan.loading.get("dead_band_ratio", 0.0))
    waivers = Waivers.of(body)
    member = check_on_loop(request["member"], loop, waivers)
    member = with_loading_checked(member, plan.behaviour, plan.path, series, waivers)
    if has_unused_fields(request, plan.brace, in_frame=False):
        member["warnings"].append(UNUSED_OVERSTRENGTH)
    loops = cast(Loops, {plan.names.imposed: series.tolist(), plan.names.response: _listed(loop.response)})
    read = plan.from_file
    source: HistorySource = {"history_file": {"column": read.column, "unit": read.unit}} if read else {}
    return {
        **common_result([member], KIND.name),
        **loops,
        **source,
        "defaults": dict(defaults_applied(body, request)),
        "dt_s": plan.dt_s,
        "cycles": cycles,
    }


def _cycles(
    series: Array, loop: Loop, amplitude: Literal["amplitude_mm", "amplitude_rad"], dead_band_ratio: float
) -> list[Cycle]:
    found, cycles = cycles_of(series, loop.response, dead_band_ratio), list[Cycle]()
    energies, dampings = _listed(found.energy * loop.metres), _listed(found.equivalent_damping)
    for index, (size, energy, damping) in enumerate(zip(found.amplitude.tolist(), energies, dampings, strict=True)):
        cycles.append({"energy_knm": energy, "equivalent_damping": damping, "finished": index < found.finished})
        cycles[-1][amplitude] = size
    return cycles


def _listed(values: Array) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


CYCLIC_TEST = JobType(
    name="cyclic_test",
    route="/v1/cyclic-tests",
    summary="Simulate a cyclic loading test of one member",
    queue=SHORT_JOBS,
    requests=[CyclicTestRequest],
    results=[CyclicTestResult],
    validate=validate,
    compute=compute,
    conditions=conditions,
    is_judged_by=lambda rule, _: rule.id.startswith(f"{KIND.name}."),
)
