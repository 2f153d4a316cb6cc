"""A rule pack whose one kind ends the process that computes it."""

import os
import sys

from calc.equation import Num, equation
from rules.engine import Formula, Input, Kind, Rule
from rules.packs import RulePack


def sqrt(_):
    """Named so because an equation may call only functions that can be printed."""
    os._exit(1)


@equation
def crash(N: Num) -> Num:
    return sqrt(N)


N = Input("force_kn", "N", "Force")


class Crash(Rule):
    id = "fatal.crash"
    version = 1
    title = source = "A crash"
    demand = Formula(crash, N)
    capacity = N
    unit = "kN"


EXAMPLE = {"kind": "fatal", "mark": "F1", "force_kn": 1}
KIND = Kind(
    name="fatal", title="Fatal", source="None", not_checked=(), example=EXAMPLE, modules=[sys.modules[__name__]]
)
PACK = RulePack(kinds=[KIND])
