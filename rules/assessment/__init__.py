"""Members and drifts, judged on the results of another program."""

from rules.assessment import doubts
from rules.engine import Kind

KIND = Kind(
    name="assessment",
    title="Results of another program",
    source="The limits are assumed",
    not_checked=(
        "The other program's model, its ground motions and its time step",
        "Whether each member matches its position in the model of the building",
        "Beams, columns and all other elements that have no member assigned",
    ),
    example={},
    modules=(doubts,),
)
