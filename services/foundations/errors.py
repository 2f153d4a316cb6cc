"""Why a use case refuses. The edges turn these into HTTP statuses and exit statuses."""

from rules.engine.messages import Message, verbatim


class Refusal(Exception):
    """Its message is a sentence for the user."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = verbatim(message)  # a rule pack may give plain text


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
