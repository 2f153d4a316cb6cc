"""Lists what the rules on an assessment's results examine."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from rules.assessment import doubts
from rules.assessment.demands import Demands
from rules.assessment.doubts import AllMapped, Complete, Moved, SameMember
from rules.assessment.scope import Entry, of_histories
from rules.engine.findings import MOST_FINDINGS
from rules.engine.messages import Message
from services.files.results import Case, Envelope, History, histories_of
from services.job_types.assessment.cases import Piece
from services.job_types.assessment.members import Element
from services.job_types.assessment.plan import Plan, times_of

MOST_NAMED = 20  # of the elements that no member covers; the result lists them all


def _element_in(element_id: str, case: str) -> Message:
    return Message("assessment.element_in_case", "element {id} in case {case}", id=element_id, case=case)


def _storey_in(name: str, case: str) -> Message:
    return Message("assessment.storey_in_case", "storey {name} in case {case}", name=name, case=case)


def _place_of(piece: Piece) -> Message:
    if piece.file is None:
        return Message("assessment.case", "case {case}", case=piece.case)
    return Message("assessment.case_in_file", "case {case} in {file}", case=piece.case, file=piece.file)


def of_results(plan: Plan) -> Iterator[Entry]:
    """These need no member's law."""
    yield Entry(Complete, "cases", {doubts.cases: len(plan.cases)}, [element.id for element in plan.elements])
    yield from _absent(plan)
    for case in plan.cases:
        yield from _of_case(plan, case)
    if unmapped := plan.unmapped:
        names = [*unmapped[:MOST_NAMED], "…"] if len(unmapped) > MOST_NAMED else unmapped
        yield Entry(AllMapped, ", ".join(names), {doubts.unmapped: len(unmapped)})
    peaks = {(drift.case, drift.storey): drift.peak_rad for drift in plan.drifts}
    for piece in plan.imported.pieces:
        if found := [peaks[piece.case, name] for name in piece.storeys if (piece.case, name) in peaks]:
            yield Entry(Moved, _place_of(piece), {doubts.largest_drift: max(found)})


def _absent(plan: Plan) -> Iterator[Entry]:
    """No more are listed than a reason can show, so that many empty cases cost little."""
    for element in plan.elements:
        given = {case.name for case, _ in plan.results_of(element)}
        for name in islice((case.name for case in plan.cases if case.name not in given), MOST_FINDINGS + 1):
            yield Entry(Complete, _element_in(element.id, name), {doubts.absent: 1}, [element.id])
    known = {(drift.storey, drift.case) for drift in plan.drifts}
    wanted = ((name, case.name) for case in plan.cases for name in plan.storeys)
    for pair in islice((pair for pair in wanted if pair not in known), MOST_FINDINGS + 1):
        yield Entry(Complete, _storey_in(*pair), {doubts.absent: 1})


def _of_case(plan: Plan, case: Case) -> Iterator[Entry]:
    times = max(map(len, histories_of(case)), default=0), times_of(case), case.duration_s
    for element in (element for element in plan.elements if element.id in case.elements):
        place, own = _element_in(element.id, case.name), [element.id]
        series = case.elements[element.id].series.values()
        if histories := [each.values for each in series if isinstance(each, History)]:
            yield Entry(Complete, place, of_histories(histories, *times), own)
        if any(math.isnan(each.least + each.most) for each in series if isinstance(each, Envelope)):
            yield Entry(Complete, place, {doubts.one_sided: 1}, own)
    for name, storey in case.storeys.items():
        if storey.drift_rad is not None:
            yield Entry(Complete, _storey_in(name, case.name), of_histories([storey.drift_rad], *times))


def of_unused(plan: Plan) -> Iterator[tuple[int, Entry]]:
    """Give each member that no element uses, by its position."""
    used = {position for element in plan.elements for position in element.members}
    for position, member in enumerate(plan.roster.members):
        if position not in used:
            name = f"{member['mark']} ({member['external_id']})" if "external_id" in member else member["mark"]
            yield position, Entry(Complete, name, {doubts.unused: 1})


def of_forces(element: Element, demands: Sequence[Mapping[str, Demands]]) -> Iterator[Entry]:
    """`demands` holds those on each of the element's members, by case. The farthest from its own law is listed."""
    by_case: dict[str, list[tuple[float, float]]] = {}
    for name, each in (pair for of_member in demands for pair in of_member.items()):
        if each.forces:
            by_case.setdefault(name, []).append(each.forces)
    for name, forces in by_case.items():
        given, own = max(forces, key=lambda pair: (max(pair) > 0.5, max(pair) / (min(pair) or 1e-300)))
        values = {doubts.given_force: given, doubts.own_force: own}
        yield Entry(SameMember, _element_in(element.id, name), values, [element.id])


def of_movement(plan: Plan, reaches: Mapping[tuple[str, str], float]) -> Iterator[Entry]:
    """`reaches` is by case and element. A file of forces counts only for elements that have no deformation."""
    cases = plan.imported.results.cases
    for piece in plan.imported.pieces:
        ids = [
            name
            for name, series in piece.series.items()
            if (piece.case, name) in reaches
            and (_deforms(series) or (series and not _deforms(list(cases[piece.case].elements[name].series))))
        ]
        if ids:
            yield Entry(Moved, _place_of(piece), {doubts.reach: max(reaches[piece.case, name] for name in ids)}, ids)


def _deforms(series: Sequence[str]) -> bool:
    return any(name in doubts.LEAST_DEFORMATION for name in series)
