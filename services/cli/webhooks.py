"""The commands that manage webhooks."""

from pathlib import Path

import click

from services.cli import options

_in_project = click.option("--project", help="Look in this project only.")


@click.group()
def webhooks() -> None:
    """Add, list and remove webhooks."""


@webhooks.command()
@click.argument("url")
@click.option("--project", default="default", show_default=True, help="The project whose events are sent.")
@options.data_dir
def add(url: str, project: str, data_dir: Path | None) -> None:
    """Notify URL whenever a job ends or is reviewed.

    The command prints the secret that signs the messages. It is shown only once.
    """
    from services.use_cases.webhooks.manage import add

    webhook = add(options.database_in(data_dir, create=True), url, project)
    click.echo(webhook.secret)
    click.echo(f"The webhook's id is {webhook.id}. Save the secret now, because it is not shown again.", err=True)


@webhooks.command("list")
@_in_project
@options.data_dir
@options.as_json
def list_webhooks(project: str | None, data_dir: Path | None, as_json: bool) -> None:
    """List the webhooks.

    The columns are the id, project and URL, the number of undelivered events, and the last error.
    """
    from services.outputs.terminal.console import plain, print_json
    from services.use_cases.webhooks.manage import summaries

    known = summaries(options.database_in(data_dir), project)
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
    """Remove a webhook. Its undelivered events are not sent.

    Give its id, or its URL if no other webhook has that URL.
    """
    from services.use_cases.webhooks.manage import remove

    webhook = remove(options.database_in(data_dir), id_or_url, project)
    click.echo(f"The webhook {webhook.id} is removed.")


COMMANDS = [webhooks]
