"""What the engineer should know about an RC beam, whatever its verdict."""

from rules.engine import Caution, Exceeded
from rules.rc_beam import bar_checks
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q

CAUTIONS = [
    Caution(
        "rc_beam.shear_rises_after_yield",
        q.recentres,
        "The shear force continues to rise after yield. Design the beam, the joints and the columns for peak_shear_kn.",
    ),
    Caution(
        "rc_beam.top_bars_not_elastic",
        Exceeded(bar_checks.TopBarElastic),
        "The top bars exceed their proportional limit, so the results for residual drift and self-centring are "
        "not valid.",
    ),
    Caution(
        "rc_beam.long_unbonded_length",
        i.S > 0.5 * i.D,
        "The unbonded length is over half the beam depth, which was the tested length. This delays yielding, and "
        "bottom_bar_yield does not allow for that.",
    ),
]
