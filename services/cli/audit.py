"""The commands of an auditor."""

import sys
from pathlib import Path

import click

from services.cli import options
from services.cli.exits import Exit
from services.settings import Settings


@click.group()
def audit() -> None:
    """Work with the audit trail."""


@audit.command()
@options.data_dir
@click.option("--project", help="Verify this project only.")
@options.as_json
def verify(data_dir: Path | None, project: str | None, as_json: bool) -> None:
    """Verify the trail, and every job, input and result that it vouches for."""
    from services.audit.verify import verify
    from services.cli.terminal import plain, print_json
    from services.store.schema import open_database

    outcome = verify(open_database(Settings.from_environment(data_dir=data_dir), create=False), project)
    if as_json:
        print_json(outcome.as_json())
    elif broken := outcome.broken:
        place = {"project": broken.project, "event": broken.sequence, "job": broken.job}
        where = ", ".join(f"{name} {value}" for name, value in place.items() if value is not None)
        click.echo(plain(f"The trail is BROKEN at {where}: {broken.reason}."))
    else:
        click.echo(f"The trail is valid: {outcome.events:,} events.")
    sys.exit(Exit.FAIL if outcome.broken else Exit.PASS)


COMMANDS = [audit]
