"""The core that an inverse design found, or why there is none."""

from typing import cast

from rich.console import Console
from rich.text import Text

from api_spec.inverse_designs import InverseDesignResult
from rules.design.inverse import ANSWERS
from services.outputs.formats import number_text
from services.outputs.terminal.console import plain, table, verdict_line
from services.outputs.terminal.findings import print_not_checked

_OUTCOMES = {
    "pass": "use --json for all the dimensions of the core",
    "fail": "no core meets the target",
    "incomplete": "an input is not plausible",
}


def print_inverse_design(out: Console, result: InverseDesignResult) -> None:
    if result["feasible"]:
        rows = table("Size", "Value", "Unit", numbers=("Value",))
        for answer in ANSWERS:
            rows.add_row(answer.title, number_text(cast(float, result.get(answer.name)), 6), answer.unit.label)
        out.print(rows, "")
    else:
        out.print(plain(result["reason"]), end="\n\n")
    for warning in result["warnings"]:
        out.print(Text.assemble(("Warning: ", "yellow"), warning["message"]), end="\n\n")
    print_not_checked(out, result)
    out.print(verdict_line(result["verdict"], _OUTCOMES[result["verdict"]]))
