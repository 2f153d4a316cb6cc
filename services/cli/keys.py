"""The commands that manage API keys."""

from pathlib import Path

import click

from services.cli import options


@click.group()
def keys() -> None:
    """Make, list and revoke API keys."""


@keys.command()
@click.option("--name", required=True, help="The name of the key's user. The audit trail shows it.")
@click.option("--role", required=True, help="submitter, reviewer, auditor or admin.")
@click.option("--project", default="default", show_default=True, help="The only project that the key can use.")
@options.data_dir
def create(name: str, role: str, project: str, data_dir: Path | None) -> None:
    """Make a key and print it. It is shown only once.

    After the first key is made, every caller of the service needs a key.
    """
    from services.use_cases.access.keys import create

    key, secret = create(options.database_in(data_dir, create=True), name, role, project)
    click.echo(secret)
    click.echo(f"The key's id is {key.id}. Save the key now, because it cannot be shown again.", err=True)


@keys.command("list")
@options.data_dir
@options.as_json
def list_keys(data_dir: Path | None, as_json: bool) -> None:
    """List the active and the revoked keys.

    The columns are the id, name, role, project and state.
    """
    from services.outputs.terminal.console import plain, print_json
    from services.use_cases.access.keys import all_keys

    known = all_keys(options.database_in(data_dir))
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
    """Revoke a key immediately. Give its id, or its name if no other active key has that name."""
    from services.outputs.terminal.console import plain
    from services.use_cases.access.keys import revoke

    key = revoke(options.database_in(data_dir), id_or_name)
    click.echo(plain(f"The key {key.id} of {key.name} is revoked."))


COMMANDS = [keys]
