"""A cyclic test: one member driven through a history, and checked on it."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np

from api_spec.base import defaults_applied, load
from api_spec.cyclic_tests import AMPLITUDES, SERIES, Cycle, CyclicTestRequest, CyclicTestResult, HistorySource, Loops
from calc.cycles import cycles_of
from calc.equation import Array
from calc.protocols import PROTOCOLS, STEPS_PER_CYCLE, Step, sines
from rules.building.braces import LAW_FIELDS, has_unused_fields, law_faults, law_of
from rules.building.elements import Members
from rules.cyclic import UNUSED_OVERSTRENGTH, Loop, check_on_loop, impose, names_of, with_loading_checked, yield_strain
from rules.cyclic_doubts import KIND
from rules.engine import BraceBehaviour
from rules.engine.behaviour import Behaviour
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.waivers import Waivers
from services.foundations.settings import Settings
from services.job_types.base import SHORT_JOBS, JobType, common_result
from services.job_types.cyclic_conditions import conditions
from services.job_types.workspace import Workspace

if TYPE_CHECKING:
    from services.files.imposed_history import History

_SCHEMA = CyclicTestRequest()


class Plan:
    """A valid request, with its defaults."""

    def __init__(self, body: Any, settings: Settings) -> None:
        self.request = request = load(_SCHEMA, body)
        member = request["member"]
        if (behaviour := Members([member]).behaviour(member["mark"])) is None:
            raise InvalidInput(
                [
                    Fault(
                        "member.kind",
                        Message("cyclic_test.no_law", "is {kind}, which has no law to drive", kind=member["kind"]),
                    )
                ]
            )
        self.behaviour: Behaviour = behaviour
        self.brace = behaviour if isinstance(behaviour, BraceBehaviour) else None
        self.names = names_of(behaviour)
        self.given_as = next(name for name in ("history", "sine", "protocol") if name in request)
        self.loading: Json = request[self.given_as]
        self.from_file = self._read_file(settings) if "text" in self.loading else None
        refuse_any(self._misfits(member["kind"]))
        self.law = law_of(request, self.brace) if self.brace else None
        self.steps = self._steps()
        self.steps_per_cycle: int = self.loading.get("steps_per_cycle", STEPS_PER_CYCLE)

    def _read_file(self, settings: Settings) -> "History":
        from services.files.imposed_history import read_history

        loading, is_damper = self.loading, bool(self.brace and self.brace.is_damper)
        options = {name: loading[name] for name in ("unit", "column", "dt_s") if name in loading}
        file = "history.file" if "file" in loading else "history.text"
        try:
            return read_history(loading["text"], self.names.imposed, settings, needs_time=is_damper, **options)
        except InvalidInput as error:
            raise InvalidInput(
                Fault(f"history.{option}" if option else file, reason) for option, reason in error.faults
            ) from None

    def _misfits(self, kind: str) -> Iterator[Fault]:
        given_as, loading, is_damper = self.given_as, self.loading, self.brace and self.brace.is_damper
        wanted = {"history": self.names.imposed, "sine": self.names.amplitude}.get(given_as)
        if wanted and wanted not in loading and not self.from_file:
            path = f"{given_as}.{wanted}"
            if others := [name for name in (*SERIES, *AMPLITUDES) if name in loading]:
                yield Fault(
                    path,
                    Message(
                        "cyclic_test.wrong_quantity",
                        "is required for a {kind}, in place of {other}",
                        kind=kind,
                        other=others[0],
                    ),
                )
            else:
                yield Fault(path, Message("cyclic_test.required_for_kind", "is required for a {kind}", kind=kind))
        time = "dt_s" if given_as == "history" else "period_s"
        if is_damper and time not in loading and not (self.from_file and self.from_file.dt_s):
            yield Fault(
                f"{given_as}.{time}",
                Message("cyclic_test.needs_time", "is required for a {kind}, whose force depends on rate", kind=kind),
            )
        if "name" in loading and not self.brace:
            yield Fault(
                "protocol.name",
                Message(
                    "cyclic_test.protocol_for_braces",
                    "is for braces and dampers; give a {kind} steps in radians",
                    kind=kind,
                ),
            )
        if self.brace and not is_damper:
            yield from law_faults("", self.request, self.brace)
        else:
            message = Message(
                "cyclic_test.own_hardening", "must be left out: the law of a {kind} has its own", kind=kind
            )
            yield from (Fault(name, message) for name in LAW_FIELDS if name in self.request)

    def _steps(self) -> list[Step]:
        """The amplitudes are in the unit of the imposed series. A history has none."""
        loading, brace = self.loading, self.brace
        if self.given_as == "sine":
            return [Step(loading[self.names.amplitude], loading["cycles"])]
        steps = [Step(step["strain"], step["cycles"]) for step in loading.get("steps", ())]
        if not brace:
            return steps
        if "name" in loading:
            *steps, last = PROTOCOLS[loading["name"]](yield_strain(brace))
            steps.append(Step(last.amplitude, loading.setdefault("final_cycles", last.cycles)))
        return [Step(brace.displacement_mm(strain), cycles) for strain, cycles in steps]

    @property
    def path(self) -> str:
        """Where the request gives the loading."""
        return f"history.{self.names.imposed}" if self.given_as == "history" else self.given_as

    @property
    def dt_s(self) -> float | None:
        if self.from_file:
            return self.from_file.dt_s
        period = self.loading.get("period_s")
        return self.loading.get("dt_s") if period is None else period / self.steps_per_cycle

    def series(self) -> Array:
        if self.from_file:
            return self.from_file.series
        if self.given_as == "history":
            return np.array(self.loading[self.names.imposed], float)
        return sines(self.steps, self.steps_per_cycle)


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
    summary="Drive one member through cycles",
    queue=SHORT_JOBS,
    requests=[CyclicTestRequest],
    results=[CyclicTestResult],
    validate=validate,
    compute=compute,
    conditions=conditions,
    is_judged_by=lambda rule, _: rule.id.startswith(f"{KIND.name}."),
)
