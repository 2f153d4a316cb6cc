"""Keeps the loops of the governing elements for the sheet, which then need not read the files again."""

from collections.abc import Sequence

import numpy as np

from api_spec.assessments import AssessedElement
from rules.engine.verdicts import BY_WORD
from services.files.histories import Table, pack_histories
from services.job_types.assessment.cases import series_of
from services.job_types.assessment.judging import Judging

MOST_LOOPS = 6
GIVEN = "given"  # the column of the given force, after those of the deformation and the member's own force


def packed_loops(judging: Judging, described: Sequence[AssessedElement]) -> list[memoryview]:
    """Each table is named by its element's position in the result. The worst element of each mark comes first."""
    elements = judging.plan.elements

    def rank(index: int) -> tuple[int, float]:
        return BY_WORD[described[index]["verdict"]], judging.largest_measured_ratio(elements[index])

    worst_first = sorted(range(len(elements)), key=rank, reverse=True)
    leaders: dict[str, int] = {}
    for index in worst_first:
        leaders.setdefault(described[index]["member"], index)
    tables: dict[str, Table] = {}
    for index in dict.fromkeys([*leaders.values(), *worst_first]):
        if len(tables) < MOST_LOOPS and (table := _loop(judging, index, described[index]["case"])):
            tables[str(index)] = table
    return pack_histories(0.0, tables)


def _loop(judging: Judging, index: int, case_name: str | None) -> Table | None:
    plan = judging.plan
    element = plan.elements[index]
    if case_name is None:
        return None
    law, case = plan.roster.law(judging.worst_member(element)), plan.imported.results.cases[case_name]
    deformation, force = (
        series_of(case.elements[element.id], name) for name in (law.names.imposed, law.names.response)
    )
    if not isinstance(deformation, np.ndarray):
        return None
    columns = {law.names.imposed: deformation, law.names.response: law.loop(deformation, case.dt_s).response}
    if isinstance(force, np.ndarray):
        columns[GIVEN] = np.full(len(deformation), np.nan)
        columns[GIVEN][: len(force)] = force[: len(deformation)]
    with np.errstate(over="ignore"):
        return Table(list(columns), np.column_stack(list(columns.values())).astype(np.float32))
