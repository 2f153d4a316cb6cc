"""The vocabulary in which a kind and its rules are declared."""

from rules.engine.behaviour import BraceBehaviour, JointBehaviour, Observations, SpringBehaviour
from rules.engine.bounds import NOT_NEGATIVE, Bounds
from rules.engine.conditions import ALWAYS
from rules.engine.covered import OnlyIf
from rules.engine.design import Dimension, Override, Strength
from rules.engine.doubts import DoubtRule
from rules.engine.fields import Choice, Flag, Group, Input, Lookup, Rows
from rules.engine.findings import Finding
from rules.engine.kind import Kind
from rules.engine.listed import Listed
from rules.engine.observed import Demand, Observed
from rules.engine.plausible import Implausible
from rules.engine.rule import Caution, Exceeded, Limit, Role, Rule, rejected_if, required_if
from rules.engine.terms import Choose, Constant, Formula, Procedure, Quantity

__all__ = [
    "ALWAYS", "NOT_NEGATIVE", "Bounds", "BraceBehaviour", "Caution", "Choice", "Choose", "Constant", "Demand",
    "Dimension", "DoubtRule", "Exceeded", "Finding", "Flag", "Formula", "Group", "Implausible", "Input",
    "JointBehaviour", "Kind", "Limit", "Listed", "Lookup", "Observations", "Observed", "OnlyIf", "Override",
    "Procedure", "Quantity", "Role", "Rows", "Rule", "SpringBehaviour", "Strength", "rejected_if", "required_if",
]  # fmt: skip
