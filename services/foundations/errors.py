"""Why a use case refuses. The edges turn these into HTTP statuses and exit statuses."""

from collections.abc import Iterable

INVALID_INPUT = "The input is not valid:"


def invalid_input_text(faults: Iterable[tuple[str, str]]) -> str:
    """A job's `error`, with a line for each fault."""
    lines = [INVALID_INPUT, *(f"{path}: {message}" for path, message in faults)]
    return "\n".join(" ".join(line.replace("\0", " ").split()) for line in lines).encode(errors="replace").decode()


class Refusal(Exception):
    """Its message is a sentence for the user."""


class Unreadable(Refusal):
    """The bytes are not what they are said to be."""


class TooLarge(Refusal):
    pass


class Unauthenticated(Refusal):
    """The caller has no key, or a bad one."""


class Forbidden(Refusal):
    pass


class NotFound(Refusal):
    pass


class Conflict(Refusal):
    pass


class TooManyJobs(Refusal):
    pass


class Misconfigured(Refusal):
    pass


class Unavailable(Refusal):
    """Something that the service needs is down; trying again later may work."""


class CannotCompute(Refusal):
    """A valid request has no answer."""
