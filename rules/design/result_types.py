"""What a result says about the search for a design."""

from typing import Annotated, Any, NotRequired, TypedDict

from rules.engine.json_types import Json
from rules.engine.messages import Coded
from rules.engine.result_types import Defaults, Notice, Proposal


class Candidate(Proposal):
    objective: Annotated[float | None, "In the unit of its name"]
    member: Annotated[Any, "Whole, and ready to be checked", {"allOf": [{"$ref": "#/components/schemas/Member"}]}]
    governing: str | None
    ratio: Annotated[float | None, "Of the governing rule"]
    blocked_by: Annotated[list[str], "The rules that stop it"]


class TradeOff(TypedDict):
    objective: float
    ratio: float


class CoreDesign(Coded):
    """The sizes and `core` are there only if it is feasible. The code is that of its `reason`."""

    feasible: bool
    reason: NotRequired[Annotated[str, "Why there is no such core, or which input is not plausible"]]
    width_mm: NotRequired[float]
    plastic_length_mm: NotRequired[float]
    plastic_length_ratio: NotRequired[float]
    joint_length_mm: NotRequired[float]
    core: NotRequired[Annotated[Json, "The `core` of a `mortar_brb` member"]]
    quantities: dict[str, float | None]
    defaults: Defaults
    warnings: list[Notice]
