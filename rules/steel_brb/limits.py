"""What must hold between the fields of a steel-tube brace for it to exist."""

# The field at fault stands on the left, so the sides of a comparison must not be swapped.

from calc.arithmetic import larger
from rules.engine import Formula, Limit, rejected_if, required_if
from rules.engine.messages import Message
from rules.steel_brb import inputs as i

neck_size = Formula(larger, i.Bn, i.Dn)

LIMITS = [
    Limit(i.L0 >= i.Lp + 2 * (i.Lc + i.Lin)),
    Limit(i.Bc > i.tc),
    Limit(i.Br > neck_size + 2 * i.tr),
    Limit(i.Bn >= i.Bc),
    Limit(i.Dn > i.tn),
    Limit(i.tn < i.Bn),
    rejected_if(i.Mg, i.Kg <= 0),
    # With its connection's stiffness, a specimen that had a short insert would have passed, though it buckled.
    Limit(
        i.Lin >= neck_size,
        when=i.J.given,
        field=i.J,
        message=Message(
            "steel_brb.short_insert",
            "may be given only if ends.insert_length_mm is at least the neck's width and depth",
        ),
    ),
    required_if(i.m, i.C.given),
    required_if(i.C, i.m.given),
    *(
        Limit(
            needed.given,
            when=field.given,
            field=field,
            message=Message("needs_field", "needs {field}", field=needed.name),
        )
        for field, needed in ((i.drift, i.frame), (i.n, i.drift), (i.aisc, i.frame))
    ),
]
