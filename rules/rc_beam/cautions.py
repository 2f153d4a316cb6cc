"""What the engineer should know about an RC beam, whatever its verdict."""

from rules.engine import Caution, Exceeded
from rules.rc_beam import bar_checks
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q

CAUTIONS = [
    Caution(
        "rc_beam.shear_rises_after_yield",
        q.recentres,
        "The shear goes on rising after yield. Design the beam, joints and columns for peak_shear_kn.",
    ),
    Caution(
        "rc_beam.top_bars_not_elastic",
        Exceeded(bar_checks.TopBarElastic),
        "The top bars pass their proportional limit, so the results for residual drift and self-centring do not hold.",
    ),
    Caution(
        "rc_beam.long_unbonded_length",
        i.S > 0.5 * i.D,
        "An unbonded length above the tested half depth delays yield, and bottom_bar_yield takes no account of it.",
    ),
]
