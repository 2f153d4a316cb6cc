"""The doubt about an input that may be zero on purpose, so that its plausible range has no lower end."""

from rules.engine import Implausible, Input, Quantity
from rules.engine.messages import Message
from rules.engine.terms import Term, as_term


def nearly_zero(field: Input, least: Term | float) -> Implausible:
    """A number for `least` is in the field's own unit."""
    floor = least if isinstance(least, Term) else as_term(least * field.unit.factor)
    return Implausible(
        (field > 0) & (field < floor),
        Message(
            "implausible.nearly_zero",
            "{field} is {value}, but is usually 0 or at least {least}. Check its unit and its digits.",
        ),
        at=field,
        value=field,
        least=Quantity(field.name, field.symbol, field.title, floor),  # named so as to print in the field's unit
    )
