"""Strict fields for requests. They share their rules and their words with the fields of members."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any

import marshmallow as ma

from rules.engine.bounds import LARGEST, POSITIVE, Bounds
from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput, join_path
from rules.engine.messages import Message, verbatim
from rules.engine.quoting import NO_SUGGESTION, printable, shown, suggestion
from rules.engine.values import (
    LONGEST_NAME,
    REQUIRED,
    choice_fault,
    flag_fault,
    not_a_list,
    not_an_object,
    text_fault,
    unknown_field,
    wrong_count,
)

# marshmallow formats its own messages, which leaves plain text. So it is given keys, and `faults_of` looks them up.
ERROR_MESSAGES = {"required": "required", "null": "null"}
_BY_KEY = {
    "required": REQUIRED,
    "null": Message("null", "must not be null"),
    "type": Message("object_expected", "must be an object"),
    "unknown": unknown_field(NO_SUGGESTION),
}

ANY_NUMBER = Bounds(at_least=-LARGEST)


class Request(ma.Schema):
    """An object that a client sends."""

    error_messages = {"type": "type", "unknown": "unknown"}  # noqa: RUF012

    def on_bind_field(self, field_name: str, field_obj: ma.fields.Field[Any]) -> None:
        field_obj.error_messages.update(ERROR_MESSAGES)
        # marshmallow would take null for any field whose default is None.
        field_obj.allow_none = False

    def handle_error(self, error: ma.ValidationError, data: Any, *, many: bool, **kwargs: Any) -> None:
        known = [field.data_key or name for name, field in self.fields.items()]
        for key, messages in list(error.messages_dict.items())[:100]:
            if messages == [self.error_messages["unknown"]]:
                messages[0] = unknown_field(suggestion(key, known))


def load(schema: ma.Schema, body: Any) -> dict[str, Any]:
    try:
        loaded: dict[str, Any] = schema.load(body)
    except ma.ValidationError as error:
        raise InvalidInput(faults_of(error.messages)) from None
    return loaded


def faults_of(messages: Any, path: str = "") -> Iterator[Fault]:
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            step = f"[{key}]" if isinstance(key, int) else "" if key == "_schema" else printable(key[:200])
            yield from faults_of(inner, join_path(path, step))
    elif isinstance(messages, list):
        for inner in messages:
            yield from faults_of(inner, path)
    else:
        yield Fault(path, messages if isinstance(messages, Message) else _BY_KEY.get(messages) or verbatim(messages))


def refuse(*faults: Fault) -> None:
    """Raise the faults, if there are any, from a field or a schema's validator."""
    messages: dict[str, list[str]] = {}
    for path, message in faults:
        messages.setdefault(path or "_schema", []).append(message)
    if messages:
        raise ma.ValidationError(messages)


def at_most_one(given: Mapping[str, Any], *names: str) -> None:
    present = [name for name in names if name in given]
    refuse(
        *(
            Fault(name, Message("conflicting_fields", "cannot be given together with {other}", other=present[0]))
            for name in present[1:]
        )
    )


def one_of(given: Mapping[str, Any], *names: str) -> None:
    at_most_one(given, *names)
    if not any(name in given for name in names):
        others = names[1]
        for name in names[2:]:
            others = Message("either", "{first} or {second}", first=others, second=name)
        refuse(Fault(names[0], Message("required_one_of", "is required, unless {others} is given", others=others)))


def defaults_applied(given: Any, loaded: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """What loading has filled in, by path."""
    if isinstance(loaded, dict):
        for key, value in loaded.items():
            if key in given:
                yield from defaults_applied(given[key], value, join_path(path, key))
            else:
                yield join_path(path, key), value
    elif isinstance(loaded, list) and loaded is not given:
        for index, pair in enumerate(zip(given, loaded, strict=True)):
            yield from defaults_applied(*pair, f"{path}[{index}]")


def _accept(value: Any, fault: Message | None) -> Any:
    if fault:
        raise ma.ValidationError(fault)
    return value


def json_schema_of(bounds: Bounds) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "integer" if bounds.whole else "number"}
    schema |= {"exclusiveMinimum": 0} if bounds.at_least is None else {"minimum": bounds.at_least}
    if bounds.below is not None:
        return schema | {"exclusiveMaximum": bounds.below}
    return schema | {"maximum": bounds.interval[1]}


class Checked(ma.fields.Field[Any]):
    """A field that states its own JSON Schema."""

    json_schema: Mapping[str, Any]

    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(metadata={"description": description} if description else {}, **options)


class Text(Checked):
    def __init__(self, description: str = "", longest: int = LONGEST_NAME, **options: Any) -> None:
        super().__init__(description, **options)
        self.longest = longest
        self.json_schema = {"type": "string", "minLength": 1, "maxLength": longest}

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return _accept(value, text_fault(value, self.longest))


class Remark(Text):
    """Words that name nothing, and so may be empty."""

    def __init__(self, description: str) -> None:
        super().__init__(description, 500)
        self.json_schema = {"type": "string", "maxLength": self.longest}

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return value if value == "" else super()._deserialize(value, attr, data, **kwargs)


class OneOf(Checked):
    def __init__(self, choices: Collection[str], description: str = "", **options: Any) -> None:
        super().__init__(description, **options)
        self.choices = choices
        self.json_schema = {"type": "string", "enum": list(choices)}

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return _accept(value, choice_fault(value, self.choices))


class Number(Checked):
    def __init__(self, description: str = "", bounds: Bounds = POSITIVE, **options: Any) -> None:
        super().__init__(description, **options)
        self.bounds = bounds
        self.json_schema = json_schema_of(bounds)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        _accept(value, self.bounds.fault(value))
        return int(value) if self.bounds.whole else value


class Boolean(Checked):
    json_schema = {"type": "boolean"}  # noqa: RUF012

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return _accept(value, flag_fault(value))


class AnyOf(ma.fields.Field[Any]):
    """An object of one of several shapes. `choose` tells which from its content, so faults have their full paths."""

    def __init__(
        self,
        shapes: Iterable[type[Request]],
        choose: Callable[[dict[str, Any]], type[Request]],
        names: Collection[str] = (),
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.shapes, self.choose = {shape: shape() for shape in shapes}, choose
        self.names = names  # that may stand in place of an object

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if self.names and not isinstance(value, dict):
            return _accept(value, choice_fault(value, self.names))
        if not isinstance(value, dict):
            raise ma.ValidationError(not_an_object(value))
        return self.shapes[self.choose(value)].load(value)


class Labels(Checked):
    MOST, LONGEST_NAME, LONGEST_VALUE = 10, 50, 100
    # Canonical JSON sorts names beyond the basic plane in another order than their bytes.
    _NOT_IN_A_NAME = re.compile(r"[=\x00-\x1f\x7f\U00010000-\U0010ffff]|^\s|\s$")
    json_schema = {  # noqa: RUF012
        "type": "object",
        "maxProperties": MOST,
        "additionalProperties": {"type": "string", "minLength": 1, "maxLength": LONGEST_VALUE},
    }

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, dict):
            raise ma.ValidationError(not_an_object(value))
        if len(value) > self.MOST:
            raise ma.ValidationError(wrong_count(0, self.MOST, len(value)))
        for name, text in value.items():
            if text_fault(name, self.LONGEST_NAME) or self._NOT_IN_A_NAME.search(name):
                bad_name = Message(
                    "bad_label_name",
                    "has the name {name}, but a name has 1 to {most} characters, with no =, no control character, "
                    "no emoji and no space at either end",
                    name=shown(name),
                    most=self.LONGEST_NAME,
                )
                raise ma.ValidationError(bad_name)
            if fault := text_fault(text, self.LONGEST_VALUE):
                refuse(Fault(name, fault))
        return value


class ListOf(ma.fields.List[Any]):
    """Its length is judged before any entry is looked at, so an overlong list is refused quickly."""

    def __init__(
        self,
        item: type[ma.Schema] | ma.fields.Field[Any],
        description: str = "",
        at_least: int = 0,
        at_most: int = 50_000,
        **options: Any,
    ) -> None:
        metadata = {"minItems": at_least, "maxItems": at_most} | ({"description": description} if description else {})
        inner = item if isinstance(item, ma.fields.Field) else ma.fields.Nested(item)
        inner.error_messages.update(ERROR_MESSAGES)
        super().__init__(inner, metadata=metadata, **options)
        self.at_least, self.at_most = at_least, at_most

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list):
            raise ma.ValidationError(not_a_list(value))
        if not self.at_least <= len(value) <= self.at_most:
            raise ma.ValidationError(wrong_count(self.at_least, self.at_most, len(value)))
        entries, messages, faults = [], {}, 0
        for index, entry in enumerate(value):
            try:
                entries.append(self.inner.deserialize(entry, **kwargs))
            except ma.ValidationError as error:
                messages[index] = error.messages
                faults += sum(1 for _ in faults_of(error.messages))
                if faults >= MOST_FAULTS:
                    break
        if messages:
            raise ma.ValidationError(messages)
        return entries


class Submission(Request):
    """What the request of every type of job has."""

    project = Text(
        "The jobs of one project share an audit trail. The default is the project of the API key, or else `default`"
    )
    title = Remark("A title that helps you to find the job again")
    labels = Labels('Short texts to search by, such as `{"revision": "B"}`')
