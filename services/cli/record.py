"""The command that reads a ground-motion record."""

from pathlib import Path
from typing import Any

import click

from services.cli import options


@click.command()
@options.file
@click.option("--unit", metavar="UNIT", help="The unit, if the file has none: g, gal, cm/s2, m/s2 or mm/s2.")
@click.option("--dt", "dt_s", metavar="SECONDS", help="The time step, if the file does not state it.")
@click.option("--component", metavar="NAME", help="The component to read: NS, EW, UD, a column heading or a channel.")
@click.option("--declared-pgv", "declared_pgv_cm_per_s", metavar="CM_PER_S", help="The published peak ground velocity.")
@click.option("--periods", "periods_s", metavar="0.2,1.0", help="The periods of the response spectrum, in seconds.")
@options.as_json
def record(file: Path, as_json: bool, **typed: str | None) -> None:
    """Print a ground motion's peak values and response spectrum."""
    from rules.engine.faults import Fault, InvalidInput
    from services.outputs.terminal.console import print_json
    from services.scripting.records import describe_record

    try:
        with click.open_file(file, "rb") as stream:
            summary = describe_record(stream, typed)
    except InvalidInput as error:
        flags = {option.name: f"{option.name} ({option.opts[0]})" for option in record.params}
        raise InvalidInput([Fault(flags.get(path, path), reason) for path, reason in error.faults]) from None
    (print_json if as_json else _print_summary)(summary)


def _print_summary(summary: dict[str, Any]) -> None:
    from services.outputs.terminal.console import console, plain, table

    facts = table("Record", "")
    for name, label in (
        ("format", "Format"),
        ("component", "Component"),
        ("points", "Points"),
        ("dt_s", "Time step (s)"),
        ("pga_m_per_s2", "PGA (m/s2)"),
        ("pgv_cm_per_s", "PGV (cm/s)"),
        ("declared_pgv_cm_per_s", "Declared PGV (cm/s)"),
    ):
        if (value := summary[name]) is not None:
            facts.add_row(label, f"{value:.5g}" if isinstance(value, float) else plain(str(value)))
    spectrum = summary["spectrum"]
    headers = ("Period (s)", f"PSA at {spectrum['damping_ratio']:.0%} damping (m/s2)")
    ordinates = table(*headers, numbers=headers)
    for period, psa in zip(spectrum["periods_s"], spectrum["psa_m_per_s2"], strict=True):
        ordinates.add_row(f"{period:g}", f"{psa:#.4g}")
    console().print(facts, "", ordinates, "", spectrum["method"], sep="\n")
    for warning in summary.get("warnings", ()):
        console().print("", plain(f"Warning: {warning['message']}"), sep="\n")


COMMANDS = (record,)
