"""Messages for people. Each has a stable code and arguments, so no program needs to read its English."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Self, TypeAlias, TypedDict

Argument: TypeAlias = (
    "str | int | float | Sequence[str]"  # a Message is translated in turn; a list is shown with commas
)
SENTENCES = "sentences"  # the code of several messages in a row, which are its argument `parts`


class Coded(TypedDict, total=False):
    """The code and the arguments of the one message that an object holds."""

    code: Annotated[str, "Names the message. It stays the same when the words change"]
    arguments: Annotated[dict[str, Any], "The values in the message. An object among them is itself a message"]


class Message(str):
    """The English text of a message. Write its code and its template as literals, so that they can be extracted.

    Without arguments the blanks of the template stay open, for `filled` to fill later.
    """

    code: str
    template: str
    arguments: dict[str, Argument]

    def __new__(cls, code: str, template: str, /, **arguments: Argument) -> Self:
        shown = {name: ", ".join(each) if isinstance(each, list | tuple) else each for name, each in arguments.items()}
        message = super().__new__(cls, template.format(**shown) if arguments else template)
        message.code, message.template, message.arguments = code, template, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (str(self), vars(self))

    def filled(self, **arguments: Argument) -> "Message":
        return Message(self.code, self.template, **arguments)

    def coded(self) -> Coded:
        """What a result or a problem document stores beside the English."""
        if not self.arguments:
            return {"code": self.code}
        return {"code": self.code, "arguments": {name: _stored(each) for name, each in self.arguments.items()}}


def put_code(holder: Coded, message: Message) -> None:
    """Stores the message's code and arguments, in place of any others."""
    holder.pop("arguments", None)
    holder.update(message.coded())


def sentences(messages: Iterable[Message]) -> Message:
    """Several whole sentences as one message."""
    parts = list(messages)
    if len(parts) == 1:
        return parts[0]
    return _restored(" ".join(parts), {"code": SENTENCES, "template": "{parts}", "arguments": {"parts": parts}})


def verbatim(text: str) -> Message:
    """Text that is not ours to translate, such as a library's or a rule pack's."""
    return text if isinstance(text, Message) else Message("verbatim", "{text}", text=text)


def _restored(text: str, attributes: dict[str, Any]) -> Message:
    message = str.__new__(Message, text)
    vars(message).update(attributes)
    return message


def _stored(argument: Argument) -> Any:
    if isinstance(argument, Message):
        return argument.coded()
    return [_stored(each) for each in argument] if isinstance(argument, list | tuple) else argument
