"""What the readers of models and schedules give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message

BODY_TOLERANCE = 0.05  # by which a body may be longer than its axis, as with a square cut at a sloping end; assumed


class Whole(NamedTuple):
    """The assembly or the device that an element belongs to. A schedule's row may name it in the element's place."""

    external_id: str
    mark: str | None = None


@dataclass(frozen=True)
class Element:
    """A brace in a model."""

    external_id: str
    name: str | None
    mark: str | None
    length_mm: float | None  # from the geometry
    design: Json = field(default_factory=dict)  # a member's fields, `kind` included, as far as the model has them
    faults: Sequence[Fault] = ()  # in its design data
    notes: Sequence[Message] = ()  # what the engineer should know, such as a length property that disagrees
    length_is_of_body: bool = False  # and so may fall short of the pins or nodes
    section: str | None = None  # the same for elements of the same section
    axis_disagrees: bool = False  # with the body. The length is then the longer of the two
    whole: Whole | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Selection:
    """The user's own choice of elements. An empty one means those that the model marks as braces."""

    name_contains: str | None = None
    external_ids: Sequence[str] = ()


@dataclass(frozen=True)
class Row:
    """A row of a schedule, read but not yet validated."""

    fields: Json  # nested like a member's, in the fields' own units
    locate: Callable[[str], str]  # the sheet, row and column of a field's path
