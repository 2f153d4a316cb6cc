"""From the request of a cyclic test to the member's law and the series to impose on it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from api_spec.base import load
from api_spec.cyclic_tests import AMPLITUDES, SERIES, CyclicTestRequest
from calc.equation import Array
from calc.protocols import PROTOCOLS, STEPS_PER_CYCLE, Step, sines
from rules.building.braces import LAW_FIELDS, law_faults, law_of
from rules.building.elements import Members
from rules.cyclic import NEEDS_TIME, names_of, yield_strain
from rules.engine import BraceBehaviour
from rules.engine.behaviour import Behaviour
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.settings import Settings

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
                        Message(
                            "cyclic_test.no_law", "is {kind}, but that kind has no hysteresis law", kind=member["kind"]
                        ),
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
            yield Fault(f"{given_as}.{time}", NEEDS_TIME.filled(kind=kind))
        if "name" in loading and not self.brace:
            yield Fault(
                "protocol.name",
                Message(
                    "cyclic_test.protocol_for_braces",
                    "is only for braces and dampers. For a {kind}, give steps in radians",
                    kind=kind,
                ),
            )
        if self.brace and not is_damper:
            yield from law_faults("", self.request, self.brace)
        else:
            message = Message(
                "cyclic_test.own_hardening", "must be left out, because a {kind} has its own hysteresis law", kind=kind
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
