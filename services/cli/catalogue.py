"""The commands that show what can be checked."""

import json
from pathlib import Path

import click

from api_spec.formats import LANGUAGES
from services.cli import options

FORMATS = ("json", "csv", "xlsx")


@click.command(short_help="Print an example request, or a template for a schedule.")
@click.argument("kind", metavar="KIND", required=False)
@click.option("--format", "file_format", type=click.Choice(FORMATS), help="[default: from --output, or json]")
@click.option("--output", "-o", type=click.Path(dir_okay=False, path_type=Path), help="Write to this new file.")
@click.option(
    "--lang", type=click.Choice(LANGUAGES), default="en", show_default=True, help="The language of a schedule."
)
def example(kind: str | None, file_format: str | None, output: Path | None, lang: str) -> None:
    """Print an example request that you can edit. KIND is a kind of member, or the name of a bundled example.

    In the formats csv and xlsx, the output is a schedule that shows the unit, default and limits of each column.
    """
    from rules.engine.values import choice_fault
    from rules.registry import kinds
    from services.foundations.examples import bundled, example_names
    from services.outputs.terminal.console import print_json

    if kind is None:
        raise click.UsageError(f"Name a kind ({', '.join(kinds())}) or an example ({', '.join(example_names())}).")
    if fault := choice_fault(kind, [*kinds(), *example_names()]):
        raise click.BadParameter(fault, param_hint="KIND")
    file_format = file_format or (output.suffix[1:].lower() if output else "json")
    if file_format not in FORMATS:
        raise click.BadParameter("must end in .json, .csv or .xlsx, unless --format is given", param_hint="--output")
    if file_format == "json":
        body = {"members": [kinds()[kind].example]} if kind in kinds() else bundled(kind)
        if not output:
            print_json(body)
            return
        content = json.dumps(body, indent=2, ensure_ascii=False).encode() + b"\n"
    elif kind not in kinds():
        raise click.BadParameter(f"must be one of {', '.join(kinds())} for a schedule", param_hint="KIND")
    elif file_format == "xlsx" and not output:
        raise click.UsageError("A workbook needs --output FILE.xlsx.")
    else:
        from services.files.schedules.template import template

        content = template(kinds()[kind], file_format, lang)
    if output:
        _write_new(output, content)
    else:
        click.echo(content, nl=False)


def _write_new(file: Path, content: bytes) -> None:
    """Refuse to overwrite a file, which may be a template that someone has filled in."""
    try:
        with file.open("xb") as out:
            out.write(content)
    except OSError as error:
        raise click.BadParameter(f"cannot write {file}: {error.strerror}", param_hint="--output") from None


@click.command()
@options.as_json
def rules(as_json: bool) -> None:
    """List the rules, and what they do not check."""
    from rules.catalogue import describe_rule
    from rules.registry import CAVEAT, all_kinds, all_rules
    from services.outputs.terminal.console import console, print_json, table

    if as_json:
        print_json({"items": [describe_rule(rule) for rule in all_rules().values()], "next": None, "caveat": CAVEAT})
        return
    out = console()
    for kind in all_kinds().values():
        out.print(f"{kind.name}: {kind.title}", style="bold")
        rows = table("Rule", "Version", "Failure mode", "Source")
        for rule in kind.rules:
            rows.add_row(rule.id, str(rule.version), f"{rule.title} *" if rule.quiet else rule.title, rule.source)
        out.print(rows, f"Not checked: {'; '.join(kind.not_checked)}.\n" if kind.not_checked else "", sep="\n")
    out.print("* A result lists this rule only when it does not pass. --json gives its conditions.\n")
    out.print(CAVEAT)


COMMANDS = [example, rules]
