"""A round steel bar in tension."""

import sys

from calc.equation import Num, equation, pi
from rules.engine import NOT_NEGATIVE, Dimension, Formula, Input, Kind, Quantity, Rule, Strength


@equation
def bar_area(d: Num) -> Num:
    return pi * d**2 / 4


d = Input("diameter_mm", "d", "Diameter of the bar", plausible=(5, 200))
sigma_y = Input(
    "yield_strength_mpa", r"\sigma_y", "Yield strength", default=235, origin="assumed", plausible=(70, 1500)
)
N = Input(
    "loading.tension_kn", "N", "Design tension", NOT_NEGATIVE, optional=True, plausible=(0, 50_000), easier="lower"
)
A = Quantity("area_mm2", "A", "Area of the bar", Formula(bar_area, d))
Ny = Strength("yield_force_kn", "N_y", "Yield force", A * sigma_y)
stock = Dimension(d, (12, 16, 20, 24, 30, 36))  # what a hint may offer


class Yielding(Rule):
    id = "tie_rod.yielding"
    version = 1
    title = "Yielding of the bar"
    source = "Elementary mechanics"
    demand = N
    capacity = A * sigma_y
    unit = "kN"


KIND = Kind(
    name="tie_rod",
    title="Steel tie rod",
    source="Elementary mechanics",
    not_checked=("Threads, turnbuckles and end connections",),
    example={"kind": "tie_rod", "mark": "T1", "diameter_mm": 24, "loading": {"tension_kn": 80}},
    modules=[sys.modules[__name__]],
)
