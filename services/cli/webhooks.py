"""The commands that manage webhooks."""

from pathlib import Path

import click

from services.cli import options
from services.foundations.settings import Settings

_in_project = click.option("--project", help="Look in this project only.")


@click.group()
def webhooks() -> None:
    """Add, list and remove webhooks."""


@webhooks.command()
@click.argument("url")
@click.option("--project", default="default", show_default=True)
@options.data_dir
def add(url: str, project: str, data_dir: Path | None) -> None:
    """Send each job that ends and each review to URL. Print the signing secret, this once."""
    from services.foundations.store.schema import open_database
    from services.use_cases.webhooks.manage import add

    webhook = add(open_database(Settings.from_environment(data_dir=data_dir)), url, project)
    click.echo(webhook.secret)
    click.echo(f"The webhook's id is {webhook.id}. Keep the secret now: it is not shown again.", err=True)


@webhooks.command("list")
@_in_project
@options.data_dir
@options.as_json
def list_webhooks(project: str | None, data_dir: Path | None, as_json: bool) -> None:
    """List the webhooks: id, project, URL, the events that wait, and why they failed."""
    from services.foundations.store.schema import open_database
    from services.outputs.terminal.console import plain, print_json
    from services.use_cases.webhooks.manage import summaries

    known = summaries(open_database(Settings.from_environment(data_dir=data_dir), create=False), project)
    if as_json:
        print_json({"items": [vars(each) for each in known]})
        return
    for each in known:
        state = f"{each.waiting} waiting" + (f": {each.error}" if each.error else "")
        click.echo("\t".join(map(plain, (each.id, each.project, each.url, state))))


@webhooks.command()
@click.argument("id_or_url")
@_in_project
@options.data_dir
def remove(id_or_url: str, project: str | None, data_dir: Path | None) -> None:
    """Remove a webhook, and drop the events that wait for it. A URL serves if only one webhook has it."""
    from services.foundations.store.schema import open_database
    from services.use_cases.webhooks.manage import remove

    webhook = remove(open_database(Settings.from_environment(data_dir=data_dir), create=False), id_or_url, project)
    click.echo(f"The webhook {webhook.id} is removed.")


COMMANDS = [webhooks]
