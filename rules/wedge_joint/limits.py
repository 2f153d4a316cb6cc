"""What must hold between the fields of a wedge joint for it to exist."""

from calc import wedge_joint as eq
from rules.engine import Limit, Procedure, rejected_if, required_if
from rules.engine.messages import Message
from rules.wedge_joint import inputs as i

LIMITS = [
    Limit(
        Procedure(eq.earlier_repeats, i.d) < 1,
        field=i.d,
        message=Message("wedge_joint.repeated_row", "must differ from that of every other row"),
    ),
    required_if(i.L, i.splice),
    rejected_if(i.L, ~i.splice),
    required_if(i.bracket, i.splice),
    rejected_if(i.bracket, ~i.splice),
    Limit(i.a <= i.L / 4, when=i.splice),
    required_if(i.theta_c, i.wedge & i.theta.given),
    Limit(i.theta_c >= i.theta),
]
