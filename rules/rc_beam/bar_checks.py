"""Whether the bars of an improved beam behave as its mechanism needs."""

from rules.engine import Rule
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q


class TopBarElastic(Rule):
    id = "rc_beam.top_bar_elastic"
    version = 1
    title = "The top bars stay elastic"
    source = "Koga, Shioya and Takeya, eqs. 2 to 9"
    applies = i.improved
    demand = q.Rmax
    capacity = q.Rp
    unit = "rad"
    tested = (
        "Bars with a proportional limit of 820 MPa reached it at a drift near 1/50, and were still almost elastic "
        "at 1/40."
    )


class BottomBarYield(Rule):
    id = "rc_beam.bottom_bar_yield"
    version = 1
    title = "The bottom bars yield early"
    source = "Koga, Shioya and Takeya, section 4.2, with a derived yield drift"
    applies = i.improved
    demand = q.Rb
    capacity = q.Raim
    unit = "rad"
    tested = "The specimens yielded at drifts near 1/333 and 1/200."
