"""Fields of a query string, where everything arrives as text, and the pages of a list."""

import re
from datetime import UTC, date, datetime, time
from typing import Any

import marshmallow as ma

from api_spec.base import Number, OneOf, Request, Text
from rules.engine.bounds import Bounds
from rules.engine.messages import Message


class QueryNumber(Number):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        try:
            number = value if "_" in value else float(value)
        except ValueError:
            number = value
        return super()._deserialize(number, attr, data, **kwargs)


class QueryFlag(OneOf):
    def __init__(self, description: str = "", **options: Any) -> None:
        super().__init__(("true", "false"), description, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return super()._deserialize(value, attr, data, **kwargs) == "true"


class QueryMoment(Text):
    """A date or a time in ISO 8601. It is loaded as an event writes it, so that the two compare as text."""

    def __init__(self, description: str, time_of_day: time) -> None:
        super().__init__(description)
        self.time_of_day = time_of_day  # of a date alone

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        text = super()._deserialize(value, attr, data, **kwargs).strip()
        text = re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d:?\d\d$)", r"\1+", text)  # a plus in a query arrives as a space
        try:
            if len(text) <= len("2026-01-31"):
                moment = datetime.combine(date.fromisoformat(text), self.time_of_day)
            elif (moment := datetime.fromisoformat(text)).tzinfo:
                moment = moment.astimezone(UTC).replace(tzinfo=None)
        except (ValueError, OverflowError):
            example = Message("not_a_moment", "must look like 2026-01-31 or 2026-01-31T09:00:00+09:00")
            raise ma.ValidationError(example) from None
        return moment.isoformat(timespec="microseconds") + "Z"


class PageQuery(Request):
    limit = QueryNumber("The number of items on a page", Bounds(at_least=1, at_most=1000, whole=True), load_default=100)
    cursor = Text("The value of `next` in the previous page")


def page_of(item: type[ma.Schema], **more: ma.fields.Field[Any]) -> type[ma.Schema]:
    fields: dict[str, ma.fields.Field[Any]] = {
        "items": ma.fields.List(ma.fields.Nested(item), required=True),
        "next": ma.fields.String(required=True, allow_none=True),
    }
    return ma.Schema.from_dict(fields | more, name=f"{item.__name__}Page")
