"""Judges the elements of an assessment, and each member on its elements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import orjson

from api_spec.assessments import AssessedElement
from rules.assessment import doubts
from rules.assessment.elements import check_element
from rules.assessment.scope import Entry, checks_of, checks_of_member, waived_for
from rules.engine.cases import worst_of
from rules.engine.messages import Message
from rules.engine.result_types import Check, Judged, MemberResult, Place, notice
from rules.engine.verdicts import severity, with_checks
from rules.members import check_members, member_result
from rules.registry import kinds
from rules.waivers import Waivers
from services.job_types.assessment import entries
from services.job_types.assessment.members import Element
from services.job_types.assessment.plan import Plan
from services.job_types.workspace import Progress

NO_RESULTS = notice(
    Message(
        "assessment.member_without_results",
        "No element has results for this member, so it is checked only against its own inputs.",
    )
)
FEWER_ELEMENTS = notice(
    Message(
        "assessment.fewer_elements",
        "There are more members with this mark than elements assigned to it. Check that the results include all of "
        "these members.",
    )
)


@dataclass
class Judging:
    plan: Plan
    waivers: Waivers
    entries: list[Entry] = field(default_factory=list)
    judged: dict[str, dict[int, Judged]] = field(default_factory=dict)  # by element, and by the position of its member
    _largest_case: dict[tuple[str, int], str] = field(default_factory=dict)  # likewise: where it deforms most

    def run(self, progress: Progress) -> None:
        plan, reaches = self.plan, dict[tuple[str, str], float]()
        self.entries += entries.of_results(plan)
        for done, element in enumerate(plan.elements):
            progress(done / len(plan.elements))
            self._judge(element, reaches)
        self.entries += entries.of_movement(plan, reaches)
        self._unused = dict(entries.of_unused(plan))
        self._of_element: dict[str, list[Entry]] = {element.id: [] for element in plan.elements}
        for entry in self.entries:
            for name in entry.elements:
                self._of_element[name].append(entry)

    def _judge(self, element: Element, reaches: dict[tuple[str, str], float]) -> None:
        members, found = self.plan.roster.members, []
        self.judged[element.id] = {}
        for first, *others in self._alike(self.plan.designed(element)):
            if not (demands := self.plan.demands(element, first)):
                continue
            found.append(demands)
            law = self.plan.roster.law(first)
            least = doubts.least_movement(law.names.imposed, law.yield_deformation)
            for case, each in demands.items():
                reaches[case, element.id] = each.deformation / least
            # Of cases with equal ratios a check names the first, which should not be a mild one.
            names = sorted(demands, key=lambda case: -demands[case].deformation)
            cases = [(Place(case=case, element=element.id), demands[case]) for case in names]
            judged = check_element(members[first], cases, self.waivers)
            for position in (first, *others):
                self.judged[element.id][position], self._largest_case[element.id, position] = judged, names[0]
        self.entries += entries.of_forces(element, found)

    def _alike(self, positions: Sequence[int]) -> Iterable[list[int]]:
        """Group the members that differ only in their ids, so that each design is judged once."""
        groups: dict[bytes, list[int]] = {}
        for position in positions:
            design = self.plan.roster.members[position] | {"external_id": None}
            groups.setdefault(orjson.dumps(design, option=orjson.OPT_SORT_KEYS), []).append(position)
        return groups.values()

    def members(self) -> list[MemberResult]:
        """Give a result for each member that has design data."""
        roster, elements = self.plan.roster, dict[int, list[Element]]()
        for element in self.plan.elements:
            for position in element.members:
                elements.setdefault(position, []).append(element)
        positions = [position for position in range(len(roster.members)) if roster.has_design(position)]
        found = {
            position: [self.judged[e.id][position] for e in elements.get(position, ()) if position in self.judged[e.id]]
            for position in positions
        }
        alone = iter(check_members([roster.members[each] for each in positions if not found[each]], self.waivers))
        results = []
        for position in positions:
            member, own = roster.members[position], elements.get(position, [])
            if found[position]:
                result = member_result(member, worst_of(kinds()[member["kind"]], found[position]))
            else:
                result = next(alone)
                result["warnings"].append(NO_RESULTS)
            if any(len(element.members) > len(own) for element in own):
                result["warnings"].append(FEWER_ELEMENTS)
            concerning = [entry for element in own for entry in self._of_element[element.id]]
            concerning += [self._unused[position]] if position in self._unused else []
            results.append(with_checks(result, checks_of_member(concerning, self.waivers, member["mark"])))
        return results

    def elements(self) -> list[AssessedElement]:
        return [self._described(element) for element in self.plan.elements]

    def worst_member(self, element: Element) -> int:
        """Give its position. An element has several members if they share the mark that it names."""
        found = self.judged[element.id]
        return max(found, key=lambda each: severity(found[each]), default=element.members[0])

    def _described(self, element: Element) -> AssessedElement:
        found, position = self.judged[element.id], self.worst_member(element)
        mark = self.plan.roster.members[position]["mark"]
        described: AssessedElement = {
            "id": element.id, "member": mark, "storey": element.storey, "verdict": "incomplete", "governing": None,
            "ratio": None, "case": None,
        }  # fmt: skip
        if found:
            judged = with_checks(found[position], checks_of_member(self._of_element[element.id], self.waivers, mark))
            governing = (check for check in judged["checks"] if check["rule"] == judged["governing"])
            described["governing"], described["ratio"] = judged["governing"], judged["ratio"]
            described["case"] = next(
                (check["case"] for check in governing if "case" in check), self._largest_case[element.id, position]
            )
            if len(found) == len(element.members) or judged["verdict"] == "fail":
                described["verdict"] = judged["verdict"]
        return described

    def largest_measured_ratio(self, element: Element) -> float:
        checks = (check for judged in self.judged[element.id].values() for check in judged["checks"])
        return max((severity(check)[1] for check in checks if "case" in check), default=-1.0)

    def checks(self) -> list[Check]:
        """Give the checks of the results as a whole. What is waived for a mark is listed with its members."""
        members, for_all = self.plan.roster.members, waived_for(self.waivers, None)
        waived = {member["mark"]: waived_for(self.waivers, member["mark"]) for member in members}
        marks = {each.id: {members[position]["mark"] for position in each.members} for each in self.plan.elements}
        concerned = [(entry, {mark for name in entry.elements for mark in marks[name]}) for entry in self.entries]
        concerned += [(entry, {members[position]["mark"]}) for position, entry in self._unused.items()]
        remaining = (
            entry
            for entry, own in concerned
            if entry.rule.id in for_all or not own or any(entry.rule.id not in waived[mark] for mark in own)
        )
        return checks_of(remaining, self.waivers)
