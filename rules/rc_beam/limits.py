"""What must hold between the fields of an RC beam for the method to describe it."""

# The field at fault stands on the left, so the sides of a comparison must not be swapped.

from rules.engine import Limit, rejected_if
from rules.engine.messages import Message
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q

most_steel = 0.04 * i.b * i.D
IMPROVED_ONLY = Message("rc_beam.improved_only", "must be 0 unless {condition}", condition=i.improved.words)
YIELDS_ON_CRACKING = Message("rc_beam.yields_on_cracking", "is too small: the section would yield as soon as it cracks")

LIMITS = [
    Limit(i.L >= 2 * i.D),
    Limit(i.S <= i.L / 4),
    Limit(i.at <= most_steel),
    Limit(i.ct <= i.D / 4),
    Limit(i.sigma_p > i.sigma_b),
    Limit(i.sigma_p <= i.sigma_t),
    Limit(i.ab <= most_steel),
    Limit(i.cb <= i.D / 4),
    Limit(i.ak <= most_steel),
    Limit(
        i.sigma_t <= 1.5 * i.sigma_b,
        when=~i.improved,
        field=i.sigma_p,
        message=Message(
            "rc_beam.required_proportional_limit",
            "is required when {top} is more than 1.5 × {bottom}",
            top=i.sigma_t.name,
            bottom=i.sigma_b.name,
        ),
    ),
    Limit(i.S <= 0, when=~i.improved, message=IMPROVED_ONLY),
    Limit(i.ak <= 0, when=~i.improved, message=IMPROVED_ONLY),
    rejected_if(i.alpha_e, ~i.improved),
    Limit(q.Mc < q.Mb, field=i.ab, message=YIELDS_ON_CRACKING, computed=True),
    Limit(q.Mc < q.Mt, field=i.at, message=YIELDS_ON_CRACKING, computed=True),
    Limit((q.phi_c < q.phi_b) & (q.phi_c < q.phi_t), field=i.Ec, message=YIELDS_ON_CRACKING, computed=True),
    # A negative yield drift would read as a beam that never yields.
    Limit(
        q.Ry > 0,
        field=i.ab,
        message=Message(
            "rc_beam.no_yield_drift", "is too large for the top bars: the calculated yield drift is not positive"
        ),
        computed=True,
    ),
    Limit(
        q.K1 * q.Rp > q.Qp,
        when=i.improved,
        field=i.sigma_p,
        message=Message(
            "rc_beam.no_second_stiffness",
            "is reached at too small a drift, so the second stiffness is not between 0 and the initial stiffness",
        ),
        computed=True,
    ),
    Limit(
        q.mu <= q.LARGEST_DUCTILITY,
        field=i.Rmax,
        message=Message(
            "rc_beam.ductility_too_large",
            "must be at most {ductility} times the yield drift",
            ductility=q.LARGEST_DUCTILITY,
        ),
        computed=True,
    ),
]
