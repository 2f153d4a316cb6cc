"""The command that lists a model's braces."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from services.cli import options
from services.cli.exits import Exit


@click.command()
@click.argument("model", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--name-contains", metavar="TEXT", help="Choose the elements with TEXT in their name.")
@click.option("--id", "ids", metavar="ID", multiple=True, help="Choose an element by its GlobalId. May be repeated.")
@options.as_json
def inspect(model: Path, name_contains: str | None, ids: Sequence[str], as_json: bool) -> None:
    """List the braces in an IFC or ST-Bridge MODEL.

    With none found, the exit status is 3.
    """
    from services.files.elements import Selection
    from services.files.models import nothing_found, read_model
    from services.foundations.settings import MB, Settings
    from services.outputs.terminal.console import print_json

    settings = Settings.from_environment()
    with click.open_file(model, "rb") as stream:
        content = stream.read(settings.max_model_mb * MB + 1)
    selection = Selection(name_contains, ids)
    elements = [
        {name: getattr(element, name) for name in ("external_id", "name", "mark", "length_mm")}
        | ({"notes": notes} if (notes := [*element.notes, *map(": ".join, element.faults)]) else {})
        for element in read_model(content, selection, settings)
    ]
    if as_json:
        print_json({"elements": elements} | ({} if elements else {"hint": nothing_found(selection)}))
    elif elements:
        _print_elements(elements)
    if not elements:
        click.echo(nothing_found(selection), err=True)
        raise click.exceptions.Exit(Exit.INCOMPLETE)


def _print_elements(elements: list[dict[str, Any]]) -> None:
    from services.outputs.terminal.console import console, plain, table

    rows = table("Id", "Name", "Mark", "Length (mm)", numbers=("Length (mm)",))
    for element in elements:
        length = "unknown" if element["length_mm"] is None else f"{element['length_mm']:.1f}"
        rows.add_row(*(plain(element[name] or "") for name in ("external_id", "name", "mark")), length)
    notes = [plain(f"{element['external_id']}: {note}") for element in elements for note in element.get("notes", ())]
    console().print(rows, *notes, f"\nElements: {len(elements):,}", sep="\n")


COMMANDS = (inspect,)
