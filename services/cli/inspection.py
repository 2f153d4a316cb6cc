"""The command that lists a model's braces, or what a file of results holds."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from services.cli import options
from services.cli.exits import Exit

if TYPE_CHECKING:
    from services.files.results import Contents
    from services.foundations.settings import Settings

_MOST_SHOWN = 50  # names in a list; `--json` gives them all
_FORMATS = {"opensees": "OpenSees recorder", "csi": "ETABS or SAP2000 tables", "plain": "plain table"}


@click.command()
@click.argument("model", metavar="FILE", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--name-contains", metavar="TEXT", help="Choose the elements with TEXT in their name.")
@click.option("--id", "ids", metavar="ID", multiple=True, help="Choose an element by its GlobalId. May be repeated.")
@options.as_json
def inspect(model: Path, name_contains: str | None, ids: Sequence[str], as_json: bool) -> None:
    """List what a BIM model or a results file contains.

    For a model (IFC or ST-Bridge), its braces are listed. If there are none, the exit status is 3.
    """
    from services.files.models import is_model
    from services.files.results import is_recorder_xml
    from services.foundations.settings import MB, Settings

    settings = Settings.from_environment()
    with click.open_file(model, "rb") as stream:
        content = stream.read(max(settings.max_model_mb, settings.max_import_mb) * MB + 1)
    is_meant_as_model = name_contains or ids or model.suffix.lower() in (".ifc", ".ifczip", ".stb")
    if is_meant_as_model or (is_model(content) and not is_recorder_xml(content)):
        _inspect_model(content, name_contains, ids, as_json, settings)
    else:
        _inspect_results(content, model.name, as_json, settings)


def _inspect_results(content: bytes, name: str, as_json: bool, settings: "Settings") -> None:
    from rules.engine.faults import InvalidInput
    from rules.engine.messages import Message
    from rules.engine.quoting import printable
    from services.files.results import contents_of
    from services.files.results.sheets import EMPTY, NOT_UNDERSTOOD
    from services.foundations.errors import Unreadable
    from services.outputs.terminal.console import console, plain, print_json

    name = printable(name)
    try:
        found = contents_of(content, name, settings)
    except InvalidInput as error:
        place, message = error.faults[0]
        if message in (EMPTY, NOT_UNDERSTOOD) and place in (name, f"{name}, line 1"):
            raise Unreadable(
                Message(
                    "inspect.unknown_format",
                    "The file is not a model or a file of results. Give IFC, ST-Bridge, the output of an OpenSees "
                    "recorder, tables of ETABS or SAP2000, or a table with a time column.",
                )
            ) from None
        raise
    if as_json:
        print_json({"results": found})
        return
    for contents in found:
        console().print(*map(plain, _lines(contents)), "", sep="\n")


def _lines(contents: "Contents") -> Iterator[str]:
    yield f"{contents['file']}: {_FORMATS[contents['format']]}"
    for case in contents["cases"]:
        held = "envelopes" if case["samples"] is None else f"{case['samples']:,} samples"
        step = f" at {case['dt_s']:g} s" if case["dt_s"] else ""
        yield f"Case {case['name'] or '(not named)'}: {held}{step}"
    for each in contents["quantities"]:
        yield f"Quantity: {each['quantity'] or 'not stated'}, unit: {each['unit'] or 'not stated'}"
    if contents["columns"]:
        yield f"Columns of values: {contents['columns']:,}"
    for title, names in (
        ("Elements", contents["elements"]),
        ("Storeys", contents["storeys"]),
        ("Skipped cases", contents["skipped_cases"]),
    ):
        if names:
            more = ", ..." if len(names) > _MOST_SHOWN else ""
            yield f"{title} ({len(names):,}): {', '.join(names[:_MOST_SHOWN])}{more}"
    if contents["needs"]:
        yield f"Options needed: {', '.join(contents['needs'])}"


def _inspect_model(
    content: bytes, name_contains: str | None, ids: Sequence[str], as_json: bool, settings: "Settings"
) -> None:
    from services.files.elements import Selection
    from services.files.models import nothing_found, read_model
    from services.outputs.terminal.console import print_json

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
