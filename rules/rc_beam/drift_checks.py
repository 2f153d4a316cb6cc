"""Whether an RC beam comes back after the peak. Both rules take high-strength top bars as elastic."""

from calc import rc_beam as eq
from rules.engine import Formula, Role, Rule
from rules.rc_beam import bar_checks
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q


class ResidualDrift(Rule):
    id = "rc_beam.residual_drift"
    version = 1
    title = "Residual drift after free vibration"
    source = "Koga, Shioya and Takeya, section 7.2"
    rests_on = bar_checks.TopBarElastic
    demand = q.Rres
    capacity = i.Rlim
    unit = "rad"
    tested = (
        "The tests reached a drift of 1/40, with second stiffness ratios of 0 and 0.21 to 0.22. The analyses had "
        "ductilities of 1 to 8."
    )


class SelfCentring(Rule):
    id = "rc_beam.self_centring"
    version = 1
    title = "Return to zero drift"
    source = "Koga, Shioya and Takeya, eqs. 12 to 16"
    role = Role.ADVISORY
    rests_on = bar_checks.TopBarElastic
    applies = q.recentres
    demand = q.alpha_3
    capacity = Formula(eq.reloading_limit, q.alpha_0, q.g)
    unit = ""
    tested = "The tests had second stiffness ratios of 0.21 to 0.22. The analyses had ductilities of 1 to 8."
