"""From the request of an assessment to its elements, each with its members and its results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from rules.assessment.demands import Demands, Times, peak_of
from rules.assessment.storeys import Drift
from rules.engine.faults import MOST_FAULTS, Fault, refuse_any
from rules.engine.json_types import Json
from services.files.results import Case, ElementResults
from services.job_types.assessment.cases import Imported, misfits, series_of
from services.job_types.assessment.members import Element, Roster, in_natural_order


def times_of(case: Case) -> Times:
    return Times(case.dt_s, case.free_vibration_s)


@dataclass
class Plan:
    request: Json
    roster: Roster
    imported: Imported

    def __post_init__(self) -> None:
        refuse_any(islice(dict.fromkeys(self._misfits()), MOST_FAULTS))

    @cached_property
    def cases(self) -> list[Case]:
        return list(self.imported.results.cases.values())

    @cached_property
    def _ids(self) -> set[str]:
        return {name for case in self.cases for name in case.elements}

    @cached_property
    def elements(self) -> list[Element]:
        listed = self.request.get("elements")
        found = self.roster.listed(listed) if listed else self.roster.matched(self._ids)
        in_tables = {name: each.storey for case in self.cases for name, each in case.elements.items() if each.storey}
        return [element._replace(storey=element.storey or in_tables.get(element.id)) for element in found]

    @cached_property
    def unmapped(self) -> list[str]:
        return in_natural_order(self._ids - {element.id for element in self.elements})

    @cached_property
    def storeys(self) -> list[str]:
        """The storeys that should have a drift in every case. There are none if the results hold no drift."""
        given = dict.fromkeys(name for case in self.cases for name in case.storeys)
        stated = [storey["name"] for storey in self.request.get("storeys", ())]
        of_elements = in_natural_order({element.storey for element in self.elements if element.storey})
        same_names = given.keys() & set(of_elements)  # or else the elements' storeys are only labels
        return list(dict.fromkeys([*stated, *given, *(of_elements if same_names else ())])) if given else []

    @cached_property
    def drifts(self) -> list[Drift]:
        found = []
        for case in self.cases:
            for name, storey in ((name, case.storeys[name]) for name in self.storeys if name in case.storeys):
                if (history := storey.drift_rad) is not None:
                    found.append(Drift(case.name, name, peak_of(history), times_of(case).residual(history)))
                elif storey.peak_drift_rad is not None:
                    residual = storey.residual_drift_rad
                    found.append(Drift(case.name, name, storey.peak_drift_rad, residual and abs(residual)))
        return found

    def results_of(self, element: Element) -> Iterator[tuple[Case, ElementResults]]:
        """Give the cases in which the element has any result."""
        for case in self.cases:
            if (results := case.elements.get(element.id)) and results.series:
                yield case, results

    def designed(self, element: Element) -> Sequence[int]:
        return [position for position in element.members if self.roster.has_design(position)]

    def demands(self, element: Element, position: int) -> dict[str, Demands]:
        """Give the element's demands on the member at this position, by case."""
        law = self.roster.law(position)
        return {
            case.name: law.demands(
                series_of(results, law.names.imposed), series_of(results, law.names.response), times_of(case)
            )
            for case, results in self.results_of(element)
        }

    def _misfits(self) -> Iterator[Fault]:
        paths = {case["name"]: f"cases[{index}]" for index, case in enumerate(self.request.get("cases", ()))}
        for element in self.elements:
            of_each_kind = {self.roster.members[position]["kind"]: position for position in self.designed(element)}
            for kind, position in of_each_kind.items():
                for case, _ in self.results_of(element):
                    law = self.roster.law(position)
                    yield from misfits(case, element.id, law, kind, paths.get(case.name, "results"))
