"""Writes the details of the event that ends a job in error."""

from collections.abc import Sequence

from rules.engine.faults import Fault
from rules.engine.messages import Message, put_code
from services.foundations.store.jobs import Failure
from services.foundations.wording import storable

INVALID_INPUT = Message("invalid_input", "The input is not valid:")


def failure(message: Message) -> Failure:
    details: Failure = {"error": message}
    put_code(details, message)
    return storable(details)


def invalid_input(faults: Sequence[Fault]) -> Failure:
    """The `error` has a line for each fault."""
    lines = [INVALID_INPUT, *(f"{path}: {message}" for path, message in faults)]
    text = "\n".join(" ".join(line.replace("\0", " ").split()) for line in lines).encode(errors="replace").decode()
    return {"error": text, "code": INVALID_INPUT.code, "errors": [storable(fault.described()) for fault in faults]}
