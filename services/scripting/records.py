"""A record that is read from the user's own file."""

from collections.abc import Mapping
from typing import IO

from api_spec.base import load
from api_spec.records import RecordUploadQuery
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.record_summary import peaks_of, spectrum_of
from services.foundations.errors import Refusal, TooLarge
from services.foundations.settings import MB, Settings


def unreadable(path: str, error: OSError | Refusal) -> Fault:
    """The fault of a field that names a file."""
    cause = error.message if isinstance(error, Refusal) else str(error)
    return Fault(path, Message("motion_file_unreadable", "cannot be read: {cause}", cause=cause))


def content_of(stream: IO[bytes], settings: Settings) -> bytes:
    if len(content := stream.read(settings.max_request_mb * MB + 1)) > settings.max_request_mb * MB:
        limit = settings.describe("max_request_mb")
        raise TooLarge(
            Message("record_file_too_large", "The file is too large. The limit in MB is {limit}.", limit=limit)
        )
    return content


def describe_record(stream: IO[bytes], options: Mapping[str, object]) -> Json:
    """Give a record's peaks and spectrum. The options are those of an upload; None stands for one not given."""
    from services.files.records import read_record

    settings = Settings.from_environment()
    given = load(RecordUploadQuery(), {name: str(value) for name, value in options.items() if value is not None})
    periods_s, declared_pgv = given.pop("periods_s", None), given.pop("declared_pgv_cm_per_s", None)
    reading = read_record(content_of(stream, settings), settings, **given)
    return peaks_of(reading, declared_pgv) | {"spectrum": spectrum_of(reading.motion, periods_s)}
