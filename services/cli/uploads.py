"""What `kentei check` takes besides a request in JSON: a schedule, a model, or both."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from services.cli.options import EXISTING_FILE

if TYPE_CHECKING:
    from services.files.uploads import Uploads
    from services.foundations.settings import Settings

_OPTIONS = (
    click.option("--schedule", type=EXISTING_FILE, help="Design data for the braces of the model in FILE."),
    click.option("--name-contains", metavar="TEXT", help="Check the model's elements with TEXT in their name."),
    click.option(
        "--id", "ids", metavar="ID", multiple=True, help="Check the model's element with this id. May be repeated."
    ),
    click.option("--waivers", type=EXISTING_FILE, help="A JSON file of waivers, for a schedule or a model."),
)


def upload_options(command: click.Command) -> click.Command:
    for option in _OPTIONS:
        command = option(command)
    return command


def content_of(file: Path, settings: "Settings") -> bytes:
    """Read enough of the file to tell that it is over a limit."""
    from services.foundations.settings import MB

    with click.open_file(file, "rb") as stream:
        return bytes(stream.read(max(settings.max_request_mb, settings.max_model_mb) * MB + 1))


def read_uploads(
    file: Path,
    content: bytes,
    settings: "Settings",
    schedule: Path | None,
    name_contains: str | None,
    ids: Sequence[str],
    waivers: Path | None,
) -> tuple[dict[str, Any], "Uploads"]:
    """Read the options and the files. There are no files if FILE is a request in JSON."""
    from services.files.strict_json import read_json
    from services.files.uploads import MODEL, SCHEDULE, Upload, limit_size, role_of

    upload = Upload(file.name, content)
    role = role_of(upload)
    if role != MODEL and (schedule or ids or name_contains is not None):
        raise click.UsageError("--schedule, --name-contains and --id need FILE to be an IFC or ST-Bridge model.")
    if role is None:
        if waivers:
            raise click.UsageError("--waivers is for a schedule or a model. In a JSON request, use the field waivers.")
        return {}, {}
    uploads = {role: upload} | ({SCHEDULE: Upload(schedule.name, content_of(schedule, settings))} if schedule else {})
    for role, upload in uploads.items():
        limit_size(role, upload.content, settings)
    options = {"name_contains": name_contains, "id": list(ids) or None}
    given = {name: value for name, value in options.items() if value is not None}
    return given | ({"waivers": read_json(content_of(waivers, settings), settings)} if waivers else {}), uploads
