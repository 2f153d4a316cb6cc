"""The commands that manage API keys."""

from pathlib import Path

import click

from services.cli import options
from services.foundations.settings import Settings


@click.group()
def keys() -> None:
    """Make, list and revoke API keys."""


@keys.command()
@click.option("--name", required=True, help="The person who will use the key, as the trail will name them.")
@click.option("--role", required=True, help="submitter, reviewer, auditor or admin.")
@click.option("--project", default="default", show_default=True)
@options.data_dir
def create(name: str, role: str, project: str, data_dir: Path | None) -> None:
    """Make a key and print it, this once. From the first key on, the service needs one."""
    from services.foundations.store.schema import open_database
    from services.use_cases.access.keys import create

    key, secret = create(open_database(Settings.from_environment(data_dir=data_dir)), name, role, project)
    click.echo(secret)
    click.echo(f"The key's id is {key.id}. Keep the key now: only its hash is stored.", err=True)


@keys.command("list")
@options.data_dir
@options.as_json
def list_keys(data_dir: Path | None, as_json: bool) -> None:
    """List the keys, revoked ones too: id, name, role, project and state."""
    from services.foundations.store.schema import open_database
    from services.outputs.terminal.console import plain, print_json
    from services.use_cases.access.keys import all_keys

    known = all_keys(open_database(Settings.from_environment(data_dir=data_dir), create=False))
    if as_json:
        print_json({"items": [vars(key) for key in known]})
        return
    for key in known:
        state = f"revoked {key.revoked_at}" if key.revoked_at else f"active since {key.created_at}"
        click.echo("\t".join(map(plain, (key.id, key.name, key.role, key.project, state))))


@keys.command()
@click.argument("id_or_name")
@options.data_dir
def revoke(id_or_name: str, data_dir: Path | None) -> None:
    """Revoke a key at once. A name serves if only one active key has it."""
    from services.foundations.store.schema import open_database
    from services.outputs.terminal.console import plain
    from services.use_cases.access.keys import revoke

    key = revoke(open_database(Settings.from_environment(data_dir=data_dir), create=False), id_or_name)
    click.echo(plain(f"The key {key.id} of {key.name} is revoked."))


COMMANDS = [keys]
