"""Our property sets: one for each kind of brace, with a property for each field."""

from rules.engine import Kind
from rules.engine.behaviour import BraceBehaviour
from rules.engine.layout import Leaf
from rules.registry import kinds

PREFIX = "Kentei_"
BRACE_CLASSES = ("IfcMember", "IfcBeam", "IfcColumn", "IfcBuildingElementProxy", "IfcElementAssembly")
ANALYSIS_MEMBER = "IfcStructuralCurveMember"  # a line from node to node, as analysis programs export a bar


def set_name(kind: Kind) -> str:
    return PREFIX + kind.name


def is_design_set(name: object) -> bool:
    """Misspelt names count, so that they are reported. The results that an export wrote do not."""
    lowered = str(name or "").strip().lower()
    return "kentei" in lowered and not lowered.startswith(f"{PREFIX}result".lower())


def brace_kinds() -> list[Kind]:
    """A pack's kind may declare no behaviour, and is then taken for a brace."""
    return [kind for kind in kinds().values() if issubclass(kind.behaviour or BraceBehaviour, BraceBehaviour)]


def properties(kind: Kind) -> list[Leaf]:
    """Lists a set's properties. The set's name gives the kind, and the element its id and usual mark."""
    return [
        found._replace(required=False) if found.path == "mark" else found
        for found in kind.layout.leaves()
        if found.path not in ("kind", "external_id")
    ]
