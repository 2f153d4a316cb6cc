"""A braced frame on the sheet, in the terminal and in an export."""

from xml.etree import ElementTree

import pytest

from services.foundations.examples import bundled
from services.job_types.analysis import ANALYSIS
from services.job_types.workspace import Workspace
from services.outputs.columns import governing_columns
from services.outputs.exports.tables import rows, summary
from services.outputs.reports.analysis import analysis_section
from services.outputs.reports.sketches import elevation
from services.outputs.reports.subject import Subject
from services.outputs.terminal.console import console
from tests.services.outputs.reports.read_sheet import text_of
from tests.services.outputs.reports.test_sheet import sheet_of, verify

RULES = [f"building.column_{name}" for name in ("compression", "tension", "interaction")] + ["building.braced_beam"]


@pytest.fixture(scope="module")
def subject():
    """The right-hand columns are the weaker, and the top storey has bilinear braces in a V."""
    body, workspace = bundled("chevron-braced"), Workspace()
    body |= {"motions": body["motions"][:1], "time_step_s": 0.01}
    for storey in body["frame"]["storeys"]:
        column = storey.pop("column")
        storey["columns"] = [column, column | {"yield_strength_mpa": 235, "hinge_axial_kn": 1000}]
    storey["braces"] = [{"bay": 1, "direction": "v", "stiffness_kn_per_mm": 100, "yield_force_kn": 300}]
    return Subject("analysis", body, ANALYSIS.compute(body, workspace), workspace.files.__getitem__, workspace.record)


def test_every_printed_formula_gives_the_stored_number(subject):
    sheet = sheet_of(subject)
    checks = [check for check in subject.result["checks"] if check["rule"] in RULES]
    assert list(verify(sheet.find(".//section[@id='building']"), {"checks": checks})) == RULES
    assert "upper bounds" not in text_of(sheet.find(".//section[@id='columns']"))


def test_the_columns_by_storey_agree_with_the_check_in_every_output(subject, capsys):
    [check] = (check for check in subject.result["checks"] if check["rule"] == RULES[0])
    worst = governing_columns(subject.result)[0].compression
    assert (worst["line"], worst["compression_kn"]) == (2, pytest.approx(check["demand"]))
    assert summary(subject)["storey_1.column_2.compressive_strength_kn"] == pytest.approx(check["capacity"])
    assert next(row["place"] for row in rows(subject, "check") if row["rule"] == RULES[0]) == "run 0, storey 1, line 2"
    subject.presenter.print(console())
    assert f"{check['demand']:.0f}" in capsys.readouterr().out.partition("Building")[0]


def test_a_leg_has_its_own_loop_and_each_column_line_its_own_row(subject):
    section = analysis_section(subject, "en")
    assert [(loop.of_storey, "leg" in loop.check) for loop in section["loops"]] == [(False, True)]
    [table] = (table for table in section["storey_tables"] if table.title == "Columns by line")
    assert [(storeys, cells[0].text) for storeys, cells in table.rows] == [("1–3", "1"), ("1–3", "2")]


def test_the_choices_of_a_model_are_in_the_language_of_the_sheet(subject):
    def cells(language):
        tables = analysis_section(subject, language)["storey_tables"]
        return {cell.text for table in tables for _, row in table.rows for cell in row if cell}

    assert cells("en") - cells("ja") == {"pinned", "chevron", "v", "brb", "bilinear"}


def test_the_sketch_has_two_legs_and_two_pins_in_each_storey(subject):
    sketch = ElementTree.fromstring(elevation(subject.request, "en"))
    legs = [line.get("points").split() for line in sketch.iter("polyline") if line.get("stroke-width") == "1.5"]
    (_, chevron_left), (_, chevron_right), *_, (v_left, _), (v_right, _) = legs
    assert (len(legs), chevron_left, v_left) == (6, chevron_right, v_right)
    assert len(list(sketch.iter("circle"))) == 6
