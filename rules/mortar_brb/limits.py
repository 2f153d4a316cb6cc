"""What must hold between the fields of a mortar brace for it to exist."""

# The field at fault stands on the left, so the sides of a comparison must not be swapped.

from rules.engine import Limit
from rules.engine.messages import Message
from rules.mortar_brb import inputs as i

LIMITS = [
    Limit(i.B >= i.t),
    Limit(i.Ai > i.B * i.t),
    *(
        Limit(
            size.given | i.I.given,
            field=size,
            message=Message("required_unless", "is required unless {other} is given", other=i.I.name),
        )
        for size in (i.b, i.h, i.ts)
    ),
    Limit(i.b > i.B + 2 * i.ts),
    Limit(i.h > i.ts),
    Limit(
        i.frame.given,
        when=i.drift.given,
        field=i.drift,
        message=Message("needs_field", "needs {field}", field=i.frame.name),
    ),
    Limit(
        i.drift.given, when=i.n.given, field=i.n, message=Message("needs_field", "needs {field}", field=i.drift.name)
    ),
    Limit(
        i.frame.given,
        when=i.drift_limit.given,
        field=i.drift_limit,
        message=Message("needs_field", "needs {field}", field=i.frame.name),
    ),
]
