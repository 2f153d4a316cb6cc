"""The elements of an assessment, in the orders in which they are shown."""

from collections.abc import Sequence

from api_spec.assessments import AssessedElement, AssessmentResult
from rules.engine.verdicts import severity


def worst_first(elements: Sequence[AssessedElement]) -> list[AssessedElement]:
    return sorted(elements, key=severity, reverse=True)  # type: ignore[arg-type]


def by_storey(result: AssessmentResult) -> dict[str | None, list[AssessedElement]]:
    """Group the elements from the ground up. Those with no storey come last."""
    named = [element["storey"] for element in result["elements"] if element["storey"]]
    groups: dict[str | None, list[AssessedElement]] = {name: [] for name in (*result["storeys"], *named, None)}
    for element in result["elements"]:
        groups[element["storey"]].append(element)
    return {name: elements for name, elements in groups.items() if elements}
