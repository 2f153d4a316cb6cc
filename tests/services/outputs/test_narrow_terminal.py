"""Tables in a terminal of 80 columns, which is the usual default."""

import io

import pytest
from rich.console import Console

from services.outputs.terminal.console import table

ROWS = [
    ("connection_buckling", "0.0004797", "1485", "kN", "0.79", "PASS", "governs; run 1 (jp_level_2 #1), storey 1"),
    ("plate_bolt_bearing", "–", "–", "kN", "–", "not applicable", ""),
]


def printed(width):
    rows = table("Rule", "Demand", "Capacity", "Unit", "Ratio", "Verdict", "")
    for row in ROWS:
        rows.add_row(*row)
    Console(file=(out := io.StringIO()), width=width).print(rows)
    return out.getvalue()


@pytest.mark.parametrize("width", [72, 80, 100])
def test_no_word_is_broken_or_lost(width):
    text = printed(width)
    assert {word for row in ROWS for cell in row for word in cell.split()} <= set(text.split())
    assert max(map(len, text.splitlines())) <= width


def test_a_terminal_too_narrow_for_the_words_still_shows_every_letter():
    narrow, wide = (sorted("".join(printed(width).replace("─", "").split())) for width in (50, 200))
    assert narrow == wide
