"""The commands that show what can be checked."""

import click

from services.cli import options


@click.command()
@click.argument("kind")
def example(kind: str) -> None:
    """Print a request for a KIND of member, to start from."""
    from rules.engine.values import choice_fault
    from rules.registry import kinds
    from services.cli.terminal import print_json

    if fault := choice_fault(kind, kinds()):
        raise click.BadParameter(fault, param_hint="KIND")
    print_json({"members": [kinds()[kind].example]})


@click.command()
@options.as_json
def rules(as_json: bool) -> None:
    """List the rules, and what is not checked."""
    from rules.catalogue import describe_rule
    from rules.registry import CAVEAT, all_rules, kinds
    from services.cli.terminal import console, print_json, table

    if as_json:
        print_json({"items": [describe_rule(rule) for rule in all_rules().values()], "next": None, "caveat": CAVEAT})
        return
    out = console()
    for kind in kinds().values():
        out.print(f"{kind.name}: {kind.title}", style="bold")
        rows = table("Rule", "Version", "Failure mode", "Source")
        for rule in kind.rules:
            rows.add_row(rule.id, str(rule.version), rule.title, rule.source)
        out.print(rows, f"Not checked: {'; '.join(kind.not_checked)}.\n", sep="\n")
    out.print(CAVEAT)


COMMANDS = [example, rules]
