"""The warning for a mark that stands for two different things."""

from collections.abc import Hashable, Iterable
from typing import Any

from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import MemberResult, notice

TWO_DESIGNS = notice(
    Message(
        "repeated_mark.designs",
        "This mark is used for more than one design. A waiver for the mark covers all of them, but a drawing "
        "shows only one.",
    ),
    "repeated_mark",
)
TWO_SECTIONS = notice(
    Message(
        "repeated_mark.sections",
        "The model uses this mark for more than one section. Check that the design data is correct for each of them.",
    ),
    "repeated_mark",
)
_PLACE = ("external_id", "loading", "frame")  # these say where a member stands, not how it is made


def warn_of_two_designs(results: Iterable[MemberResult], members: Iterable[Json], *, from_model: bool) -> None:
    """Warn where members of one mark differ in more than their place. In a model, they may also differ in length."""
    blank = dict.fromkeys((*_PLACE, "length_mm") if from_model else _PLACE)
    repeated = with_two((member["mark"], member | blank) for member in members)
    for result in results:
        if result["mark"] in repeated:
            result["warnings"].append(TWO_DESIGNS)


def with_two(values_by_mark: Iterable[tuple[Hashable, Any]]) -> set[Hashable]:
    first: dict[Hashable, Any] = {}
    return {mark for mark, value in values_by_mark if first.setdefault(mark, value) != value}
