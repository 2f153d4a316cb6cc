"""An analysis shows its key figures above its checks, and how its pass was confirmed."""

import copy
import dataclasses

import pytest

from services.foundations.examples import bundled
from services.foundations.settings import Settings
from services.job_types.analysis import ANALYSIS
from services.job_types.workspace import Workspace
from services.outputs.exports import export
from services.outputs.formats import number_text, ratio_text
from services.outputs.presenters import presenter_of
from services.outputs.reports.sheet import render_sheet
from services.outputs.reports.subject import Subject
from services.outputs.terminal.console import console
from tests.services.outputs.exports.test_spreadsheets import tables
from tests.services.outputs.reports.read_sheet import parse, text_of

FIGURES = ("total_weight_kn", "period_over_height_s_per_m", "yield_base_shear_ratio", "first_mode_damping_ratio")
GROUND = ("pga_m_per_s2", "computed_pgv_cm_per_s", "duration_s", "spectral_acceleration_m_per_s2")


def analysed(body):
    workspace = Workspace()
    return Subject("analysis", body, ANALYSIS.compute(body, workspace), workspace.files.__getitem__, workspace.record)


@pytest.fixture(scope="module")
def passing():
    """Its first run is near its limit, so it is repeated both at a finer step and with P-delta."""
    body = bundled("unbraced")
    body |= {"motions": body["motions"][:1], "shear_model": body["shear_model"] | {"p_delta": False}}
    peak = max(analysed(body).result["runs"][0]["peak_drift_rad"])
    return analysed(body | {"limits": {"peak_drift_rad": 1.7 * peak, "residual_drift_rad": 0.02}})


def printed(result, capsys):
    presenter_of("analysis", {}, result).print(console())
    return capsys.readouterr().out


def rows_of(section):
    return [[text_of(cell) for cell in row] for row in section.findall(".//tbody/tr")]


def test_the_key_figures_stand_above_the_checks(passing, capsys):
    result, sheet = passing.result, render_sheet(passing, "en")
    ground = result["runs"][0]["ground"]
    building, motion = rows_of(parse(sheet).find(".//section[@id='key-figures']"))
    assert set(building) == {number_text(result[name]) for name in (*FIGURES, "first_period_s")}
    assert motion[3:] == [number_text(ground[name]) for name in GROUND]
    assert sheet.index('id="key-figures"') < sheet.index('<table class="summary">')
    above = printed(result, capsys).partition("peak_drift")[0].split()
    assert all(number_text(result[name]) in above for name in FIGURES)
    assert all(number_text(ground[name], 3) in above for name in GROUND)


def test_a_declared_pgv_stands_beside_the_computed_one(passing, capsys):
    result = copy.deepcopy(passing.result)
    ground = result["runs"][0]["ground"]
    ground |= {"declared_pgv_cm_per_s": 777, "pgv_cm_per_s": 777}
    sheet = parse(render_sheet(dataclasses.replace(passing, result=result), "en"))
    computed = ground["computed_pgv_cm_per_s"]
    assert rows_of(sheet.find(".//section[@id='key-figures']"))[1][4:6] == [number_text(computed), "777"]
    assert f"{number_text(computed, 3)} (declared 777)" in printed(result, capsys)


def test_the_further_runs_are_listed(passing, capsys):
    (run,) = passing.result["runs"]
    assert {each["purpose"] for each in run["further_runs"]} == {"time_step", "p_delta"}
    *rows, spread = rows_of(parse(render_sheet(passing, "en")).find(".//section[@id='further-runs']"))
    assert [row[5] for row in rows] == [ratio_text(each["largest_ratio"]) for each in (run, *run["further_runs"])]
    assert " to ".join(map(number_text, run["residual_drift_spread_rad"])) in spread[1]
    (with_p_delta,) = (each for each in run["further_runs"] if each["purpose"] == "p_delta")
    assert f"1 with P-delta, largest ratio {ratio_text(with_p_delta['largest_ratio'])}" in printed(
        passing.result, capsys
    )


def test_a_pass_that_is_not_confirmed_says_why(passing):
    (run,) = passing.result["runs"]
    peaks = [max(run["peak_drift_rad"]), max(each["peak_drift_rad"] for each in run["further_runs"])]
    assert peaks[0] < peaks[1]
    subject = analysed(passing.request | {"limits": passing.request["limits"] | {"peak_drift_rad": sum(peaks) / 2}})
    failed = next(check for check in subject.result["checks"] if check["verdict"] == "fail")
    sheet = parse(render_sheet(subject, "en"))
    assert failed["reason"].replace("motions[0]", "motion 1 (jp_level_2 #1)") in text_of(
        sheet.find(".//div[@id='findings']")
    )
    worked = text_of(sheet.find(f".//div[@data-rule='{failed['rule']}']"))
    assert f"{number_text(failed['demand'], 6)} / 1 =" in worked
    assert "The current formula" not in worked


def test_an_export_has_the_figures_and_the_warnings_of_the_building(passing):
    found, result = tables(export(passing, "csv", Settings()), "csv"), passing.result
    assert [float(found["summary"][name]) for name in FIGURES] == [result[name] for name in FIGURES]
    assert float(found["summary"]["run_1.duration_s"]) == result["runs"][0]["ground"]["duration_s"]
    assert ("building", "building.few_motions") in [(row["kind"], row["warning"]) for row in found["warning"]]
