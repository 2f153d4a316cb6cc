"""Labels where they are written as `name=value`: in a query, a form or a command."""

from collections.abc import Iterable
from typing import Any

import marshmallow as ma

from api_spec.base import Text
from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from rules.engine.quoting import shown


def _not_a_pair(text: Any) -> Message:
    return Message("label_without_value", "must look like revision=B, not {value}", value=shown(text))


class LabelFilter(Text):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not all(super()._deserialize(value, attr, data, **kwargs).partition("=")):
            raise ma.ValidationError(_not_a_pair(value))
        return value


def with_labels(request: Any, pairs: Iterable[Any], path: str = "label") -> Any:
    """Add labels to a request. One replaces the request's own of the same name, and validation judges them all."""
    added: dict[str, str] = {}
    for pair in pairs:
        if not isinstance(pair, str) or "=" not in pair:
            raise InvalidInput([Fault(path, _not_a_pair(pair))])
        name, _, value = pair.partition("=")
        if name in added:
            raise InvalidInput([Fault(path, Message("label_repeated", "gives {name} twice", name=shown(name)))])
        added[name] = value
    if not (added and isinstance(request, dict) and isinstance(own := request.get("labels", {}), dict)):
        return request
    return request | {"labels": own | added}
