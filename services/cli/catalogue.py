"""The commands that show what can be checked."""

import click

from services.cli import options


@click.command()
@click.argument("kind")
def example(kind: str) -> None:
    """Print a request to start from: a check of a KIND of member, or a bundled example by its name."""
    from rules.engine.values import choice_fault
    from rules.registry import kinds
    from services.cli.terminal import print_json
    from services.examples import bundled, example_names

    if fault := choice_fault(kind, [*kinds(), *example_names()]):
        raise click.BadParameter(fault, param_hint="KIND")
    print_json({"members": [kinds()[kind].example]} if kind in kinds() else bundled(kind))


@click.command()
@options.as_json
def rules(as_json: bool) -> None:
    """List the rules, and what is not checked."""
    from rules.catalogue import describe_rule
    from rules.registry import CAVEAT, all_kinds, all_rules
    from services.cli.terminal import console, print_json, table

    if as_json:
        print_json({"items": [describe_rule(rule) for rule in all_rules().values()], "next": None, "caveat": CAVEAT})
        return
    out = console()
    for kind in all_kinds().values():
        out.print(f"{kind.name}: {kind.title}", style="bold")
        rows = table("Rule", "Version", "Failure mode", "Source")
        for rule in kind.rules:
            rows.add_row(rule.id, str(rule.version), rule.title, rule.source)
        out.print(rows, f"Not checked: {'; '.join(kind.not_checked)}.\n", sep="\n")
    out.print(CAVEAT)


COMMANDS = [example, rules]
