"""What a result says about the search for a design."""

from typing import Annotated, Any, NotRequired, TypedDict

from rules.engine.json_types import Json
from rules.engine.messages import Coded
from rules.engine.result_types import Defaults, Notice, Proposal


class Candidate(Proposal):
    objective: Annotated[float | None, "The value of the minimised quantity, in the unit that its name gives"]
    member: Annotated[
        Any,
        "The complete member, which you can submit for a check",
        {"allOf": [{"$ref": "#/components/schemas/Member"}]},
    ]
    governing: str | None
    ratio: Annotated[float | None, "The ratio of the governing rule"]
    blocked_by: Annotated[list[str], "The rules that reject the candidate"]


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
