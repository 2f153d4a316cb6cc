"""The working of one member or building: its inputs, and each quantity and rule as formula, numbers and result."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypedDict

from rules import building
from rules.catalogue import steps_to
from rules.engine import Constant, DoubtRule, Input, Kind, Listed, Observed, Quantity, Rule
from rules.engine.json_types import Json
from rules.engine.layout import LABELS, flatten
from rules.engine.observed import observed_in
from rules.engine.result_types import Check, Defaults
from rules.engine.terms import Named, Term
from rules.engine.units import BY_LABEL, NO_UNIT, Unit, unit_of
from rules.registry import all_rules, in_use
from services.outputs.reports.stored import Formula, Stored


class Numbers(TypedDict):
    """A working explains these parts of a result."""

    checks: list[Check]
    defaults: Defaults
    quantities: dict[str, float | None]


@dataclass(frozen=True)
class Line:
    """A line shows a value in `unit`. Without a declaration, only its name is known."""

    name: str
    value: Any
    unit: Unit
    title: str = ""
    symbol: str = ""
    source: str = ""
    formula: Formula | None = None
    note: str = ""  # an input's default or constant; or why there is no formula: changed, differs, unknown_case


@dataclass(frozen=True)
class WorkedCheck:
    stored: Check
    rule: type[Rule] | None  # today's, if there still is one
    sides: list[Line] = field(default_factory=list)  # demand and capacity
    measured: list[Line] = field(default_factory=list)
    steps: list[Line] = field(default_factory=list)  # quantities that are not stored for this rule's case

    @property
    def changed(self) -> bool:
        return self.rule is None or self.rule.version != self.stored["version"]


def _line(term: Named, value: Any, **more: Any) -> Line:
    return Line(term.name, value, term.unit, term.title, term.symbol, **more)


class Working:
    """`kind` is None if its rule pack is no longer installed."""

    def __init__(self, kind: Kind | None, member: Json, result: Numbers) -> None:
        self.kind = kind or Kind(name="", title="", source="", not_checked=(), example={}, modules=())
        self._member, self._result = member, result
        self._constants: dict[Constant, None] = {}
        # A member may also carry the doubts of another kind, such as those about its cyclic test.
        doubts = (rule for rule in all_rules().values() if issubclass(rule, DoubtRule))
        rules = {rule.id: rule for rule in (*doubts, *self.kind.rules)}
        checks = [WorkedCheck(check, rules.get(check["rule"])) for check in result["checks"]]
        changed = [side for c in checks if c.rule and c.changed for side in (c.rule.demand, c.rule.capacity)]
        self._changed = set(steps_to(*changed))
        self._case = self._case_of_quantities()
        self.quantities = list(self._quantities())
        self.checks = [self._worked(check) for check in checks]
        self.inputs = list(self._inputs())
        self.measured = self._measured(self._case, *(q for q in self.kind.quantities if self._explained(q, self._case)))

    def _stored(self, observed: Json, quantities: Json) -> Stored:
        return Stored(self.kind, self._member, self._result["defaults"], quantities, observed)

    def _case_of_quantities(self) -> Stored:
        """Each rule has its own worst case, and the result does not say to which of them its quantities belong."""
        seen: dict[str, Json] = {
            str(check["observed"]): check["observed"] for check in self._result["checks"] if "observed" in check
        }
        cases = [self._stored(observed, self._result["quantities"]) for observed in [*seen.values()] or [{}]]
        if len(cases) == 1:
            return cases[0]
        return max(cases, key=lambda case: sum(self._explained(quantity, case) for quantity in self.kind.quantities))

    def _explained(self, quantity: Quantity, case: Stored) -> bool:
        stored = self._result["quantities"]
        return quantity.name in stored and case.gives(quantity.definition, stored[quantity.name], quantity.unit.factor)

    def _quantities(self) -> Iterator[Line]:
        stored, case = self._result["quantities"], self._case
        ordered = dict.fromkeys(step for quantity in self.kind.quantities for step in steps_to(quantity))
        declared = [quantity for quantity in ordered if quantity.name in stored]
        shown = set(declared)
        for quantity in declared:
            if quantity in self._changed:
                yield _line(quantity, stored[quantity.name], note="changed")
            elif self._explained(quantity, case):
                yield from self._steps(quantity.definition, case, shown)
                yield self._step(quantity, stored[quantity.name], case)
            else:
                note = "unknown_case" if any(observed_in(quantity, case)) else "differs"
                yield _line(quantity, stored[quantity.name], note=note)
        for name in sorted(stored.keys() - {quantity.name for quantity in declared}):
            yield Line(name, stored[name], unit_of(name))

    def _step(self, quantity: Quantity, value: float | None, case: Stored) -> Line:
        return _line(quantity, value, source=quantity.source, formula=self._formula(quantity.definition, case))

    def _steps(self, term: Term, case: Stored, shown: set[Quantity]) -> Iterator[Line]:
        """Work the quantities behind `term` that the reader has not met."""
        for named in term.names(case):
            if isinstance(named, Quantity) and named not in shown:
                shown.add(named)
                yield from self._steps(named.definition, case, shown)
                yield self._step(named, case.value(named) / named.unit.factor, case)

    def _formula(self, term: Term, case: Stored) -> Formula:
        self._constants.update((named, None) for named in term.names(case) if isinstance(named, Constant))
        return case.formula(term)

    def _worked(self, check: WorkedCheck) -> WorkedCheck:
        stored, rule, unit = check.stored, check.rule, BY_LABEL.get(check.stored["unit"], NO_UNIT)
        if stored["verdict"] == "not_applicable" or (rule and issubclass(rule, DoubtRule)):
            return check
        values = {"demand": stored["demand"], "capacity": stored["capacity"]}
        if rule is None or check.changed:
            check.sides.extend(Line(side, values[side], unit) for side in ("demand", "capacity"))
            return check
        case, shown = self._case_of(stored)
        for side, term in (("demand", rule.demand), ("capacity", rule.capacity)):
            if case.gives(term, values[side], unit.factor):
                check.steps.extend(self._steps(term, case, shown))
                check.sides.append(Line(side, values[side], unit, formula=self._formula(term, case)))
            elif values[side] is None or any(isinstance(named, Listed) for named in term.names()):
                check.sides.append(Line(side, values[side], unit))  # a check does not store the entries of a list
            else:
                check.sides.append(Line(side, values[side], unit, note="differs"))
        check.measured.extend(self._measured(case, rule.demand, rule.capacity))
        return check

    def _case_of(self, check: Check) -> tuple[Stored, set[Quantity]]:
        """Give the check's own case, and the stored quantities that hold in it."""
        stored = self._result["quantities"]
        shown = {quantity for quantity in self.kind.quantities if quantity.name in stored}
        if "observed" not in check:
            return self._case, shown
        own = self._stored(check["observed"], {})
        moved = (quantity for quantity in shown if any(observed_in(quantity, own)))
        shown -= {q for q in moved if not own.gives(q, stored[q.name], q.unit.factor)}
        return self._stored(check["observed"], {quantity.name: stored[quantity.name] for quantity in shown}), shown

    def _measured(self, case: Stored, *terms: Term) -> list[Line]:
        used: dict[Observed, None] = dict.fromkeys(seen for term in terms for seen in observed_in(term, case))
        return [Line(seen.path, case.observed[seen.name], seen.unit, seen.title, seen.symbol) for seen in used]

    def _inputs(self) -> Iterator[Line]:
        given, defaults = flatten(self._member), self._result["defaults"]
        values = {**defaults, **given}
        for each in self.kind.fields:
            if each.name in values:
                value, note = values.pop(each.name), "" if each.name in given else "default"
                if isinstance(each, Input):
                    yield _line(each, value, note=note, source=each.origin if note else "")
                else:
                    yield Line(each.name, value, NO_UNIT, each.title, note=note)
        for name, value in values.items():
            is_part = any(
                path.startswith((f"{name}.", f"{name}[")) for path in (*given, *(f.name for f in self.kind.fields))
            )
            if not is_part and name not in (label.name for label in LABELS):
                yield Line(name, value, unit_of(name), note="" if name in given else "default")
        for constant in self._constants:
            yield _line(constant, constant.value, note="constant")


def building_working(request: Json, checks: list[Check], defaults: Defaults) -> Working:
    """Work a building's checks against the limits of its request."""
    of_limits = {name: value for name, value in defaults.items() if name.startswith("limits.")}
    numbers: Numbers = {"checks": checks, "defaults": of_limits, "quantities": {}}
    return Working(in_use(building.KIND), {"limits": request.get("limits", {})}, numbers)
