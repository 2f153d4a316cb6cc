"""The command that compares two revisions."""

import sys
import uuid
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from services.cli import options
from services.cli.exits import Exit
from services.cli.uploads import content_of, read_uploads
from services.foundations.settings import Settings

if TYPE_CHECKING:
    from api_spec.comparisons import Comparison
    from services.cli.remote import Remote
    from services.files.uploads import Uploads
    from services.job_types.base import JobType
    from services.job_types.conditions import Finished
    from services.scripting.local import Local


class _Request(NamedTuple):
    type: "JobType"
    body: Any
    uploads: "Uploads"
    file: Path


@click.command()
@click.argument("earlier")
@click.argument("later")
@click.option("--server", metavar="URL", help="Read the jobs from this server. A LATER file is submitted to it.")
@click.option("--label", "labels", metavar="NAME=VALUE", multiple=True, help="Label the job of LATER. May be repeated.")
@options.data_dir
@click.option(
    "--strict",
    is_flag=True,
    help="Also exit with 1 if a pass was made easier (by a lower demand, a higher limit or a new waiver), "
    "or if a member that did not pass was removed.",
)
@click.option("--details", is_flag=True, help="Show the full lists, and every ratio that changed.")
@options.as_json
def diff(
    earlier: str,
    later: str,
    server: str | None,
    labels: tuple[str, ...],
    data_dir: Path | None,
    strict: bool,
    details: bool,
    as_json: bool,
) -> None:
    """Show what changed between two revisions.

    The exit status is 1 if a member or the job has become `fail` or `incomplete`. Otherwise it is 0, even if a member
    still fails as it did before.

    EARLIER and LATER are each the id of a job, or a file: a request in JSON, a schedule or a model.
    Without --server, jobs are read from the local store, and files are computed but not stored.
    """
    from api_spec.labels import with_labels
    from services.job_types.comparison import refuse_unlike
    from services.outputs.terminal.comparison import comparison_lines
    from services.outputs.terminal.console import plain, print_json

    if server is not None and data_dir:
        raise click.UsageError("Give either --server or --data-dir, not both.")
    settings = Settings.from_environment(data_dir=data_dir)
    old, new = _read(earlier, settings), _read(later, settings)
    if isinstance(new, _Request):
        new = new._replace(body=with_labels(new.body, labels, "--label"))
    elif labels:
        raise click.UsageError("--label needs a file as LATER, since a stored job's labels cannot change.")
    if isinstance(old, _Request) and isinstance(new, _Request):
        refuse_unlike(old.type, new.type)
    comparison = _here(old, new, settings) if server is None else _on_server(old, new, server, settings)
    if as_json:
        print_json(comparison)
    else:
        click.echo("\n".join(map(plain, comparison_lines(comparison, details))))
    dropped = any(each["before"] and each["before"]["verdict"] != "pass" for each in comparison["removed"])
    sys.exit(Exit.FAIL if comparison["newly_failing"] or (strict and (comparison["relaxed"] or dropped)) else Exit.PASS)


def _read(argument: str, settings: Settings) -> _Request | str:
    """Give the request in a file, or the id of a job."""
    from services.files.strict_json import read_json
    from services.job_types.registry import JOB_TYPES
    from services.scripting.result_files import with_result_files

    try:
        return str(uuid.UUID(argument))
    except ValueError:
        file = Path(argument)
    try:
        content = content_of(file, settings)
    except OSError as error:
        raise click.UsageError(
            f"{argument} is not a job's id, and cannot be read as a file: {error.strerror}."
        ) from None
    body, uploads = read_uploads(file, content, settings, None, None, (), None)
    if uploads:
        return _Request(next(each for each in JOB_TYPES.values() if each.takes_files), body, uploads, file)
    body = read_json(content, settings)
    job_type = max(JOB_TYPES.values(), key=lambda each: _fields_known(each, body))
    if job_type.takes_results:
        body, uploads = with_result_files(body, file.parent, settings)
    return _Request(job_type, body, uploads, file)


def _fields_known(job_type: "JobType", body: Any) -> int:
    """A request does not name its type. It is taken to be of the first type that knows the most of its fields."""
    given = body.keys() if isinstance(body, dict) else set()
    return max(len(given & schema().fields.keys()) for schema in job_type.requests)


def _run(runner: "Local | Remote", request: _Request, settings: Settings) -> None:
    from rules.engine.faults import InvalidInput
    from services.outputs.terminal.console import plain, progress_bar
    from services.scripting.motions import with_records

    try:
        body = with_records(request.body, request.file.parent, settings, runner.upload)
        with progress_bar("Computing") as progress:
            runner.run(request.type, body, progress, request.uploads)
    except InvalidInput:
        click.echo(plain(f"In {request.file}:"), err=True)
        raise


def _here(earlier: _Request | str, later: _Request | str, settings: Settings) -> "Comparison":
    from services.job_types.comparison import compare

    return compare(_finished(earlier, settings), _finished(later, settings))


def _finished(source: _Request | str, settings: Settings) -> "Finished":
    from services.scripting.local import Local

    if isinstance(source, _Request):
        _run(local := Local(settings), source, settings)
        return local.finished()

    from services.foundations.store.schema import open_database
    from services.use_cases.context import LOCAL, Service
    from services.use_cases.jobs.comparison import finished
    from services.use_cases.jobs.find import get_job

    service = Service(settings, open_database(settings, create=False), wake=lambda *_: False)
    return finished(service, LOCAL, get_job(service, LOCAL, source))


def _on_server(earlier: _Request | str, later: _Request | str, server: str, settings: Settings) -> "Comparison":
    """An earlier file is computed here. Once stored, its old verdicts would be the latest in the register."""
    from services.cli.remote import Remote
    from services.job_types.comparison import compare

    remote = Remote(server, settings.api_key)
    before = earlier if isinstance(earlier, str) else _finished(earlier, settings)
    if isinstance(later, _Request):
        _run(remote, later, settings)
        later = str(remote.job["id"])
    if not isinstance(before, str):
        return compare(before, remote.finished(later, settings))
    comparison: Comparison = remote.client.get(f"/v1/jobs/{later}/comparison", **{"with": before})
    return comparison


COMMANDS = [diff]
