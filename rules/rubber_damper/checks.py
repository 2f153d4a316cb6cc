"""The checks of a rubber damper."""

from calc import dampers as eq
from rules.engine import Constant, Formula, Role, Rule
from rules.rubber_damper import inputs as i
from rules.rubber_damper import quantities as q


class TemperatureRange(Rule):
    id = "rubber_damper.temperature_range"
    version = 1
    title = "Temperature within the range of the shift factors"
    source = "Kasai laboratory summary (attributed), eqs. 3, 8a"
    role = Role.SCOPE
    demand = Formula(eq.temperature_offset, i.theta)
    capacity = Constant(
        "tested_offset_c", r"\Delta\theta", "Temperature range of the source's tests, on each side of 20 °C", 20
    )
    unit = "°C"
    tested = (
        "The source covers one rubber from 0 to 40 °C. No test supports the model outside this range, although "
        "the damper itself may be adequate."
    )


class ShearStrain(Rule):
    id = "rubber_damper.shear_strain"
    version = 1
    title = "Shear strain of the rubber"
    source = "The maker's allowable strain"
    demand = q.a
    capacity = i.strain_limit
    unit = ""
    tested = "The source states no strain limit."
