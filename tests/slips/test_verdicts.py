"""Requests that release 0.1.0 passed, and that must not pass or must not pass in silence."""

import json

import pytest

from services.scripting import analyze
from tests.slips.endings import HERE, cases_in, is_accepted, run
from tests.support.needs import shared_file

CASES = cases_in("verdicts")
STOPPED_BY = {
    "time_step_flip": ("building.time_step", "fail", "the largest ratio is 1.13"),
    "p_delta_default": ("building.column_compression", "not_checked", "Give gravity_kn"),
    "brace_half_its_diagonal": ("building.brace_length", "not_checked", "5,000 mm"),
    "E_in_kgf_cm2": ("building.plausible_inputs", "not_checked", "in kgf/cm², it would be 205,940 MPa"),
    "limit_in_percent": ("building.plausible_inputs", "not_checked", "in %, it would be 0.01 rad"),
    "zero_record": ("building.ground_motion", "not_checked", "PGV of 0 cm/s"),
    "g_read_as_gal": ("building.ground_motion", "not_checked", "read as gal"),
    "declared_pgv_slip": ("building.ground_motion", "not_checked", "declared PGV of 50"),
    "vertical_component": ("building.ground_motion", "not_checked", "vertical"),
    "k_in_kn_per_m": ("building.plausible_inputs", "not_checked", "kN/m"),
    "timber_200_cycles": ("timber_brb.fatigue", "fail", ""),
    "timber_stated_force": ("timber_brb.stated_force", "not_checked", "bilinear"),
    "history_in_metres": ("cyclic_test.moved", "not_checked", "in m, it would be 22.2 mm"),
    "columns_overloaded": ("building.column_compression", "fail", "Use a larger section"),
}
ALSO_STOPPED_BY = {
    "columns_overloaded": {"building.column_tension", "building.column_interaction"},
    "p_delta_default": {"building.column_interaction"},
    "E_in_kgf_cm2": {"building.column_interaction"},
}


@pytest.mark.parametrize("file", CASES)
def test_it_ends_rightly_and_for_the_right_reason(file, tmp_path, monkeypatch):
    outcome = run(CASES[file], tmp_path, monkeypatch)
    assert is_accepted(CASES[file], outcome), CASES[file]["right"]
    if outcome.exit_code:
        name = file.removeprefix("verdicts/").removesuffix(".json")
        rule, verdict, words = STOPPED_BY[name]
        result = json.loads(outcome.stdout)
        checks = [*result.get("checks", ()), *(check for member in result["members"] for check in member["checks"])]
        stopping = [check for check in checks if check["verdict"] in ("fail", "not_checked")]
        [check] = [check for check in stopping if check["rule"] not in ALSO_STOPPED_BY.get(name, ())]
        assert (check["rule"], check["verdict"]) == (rule, verdict)
        assert words in check.get("reason", "")


def test_p_delta_still_stops_the_frame_if_its_columns_are_waived():
    body = json.loads((HERE / "verdicts/p_delta_default.json").read_text("utf-8"))
    for motion in body["motions"]:
        motion["file"] = str(shared_file(motion["file"].removeprefix("../../")))
    waivers = [{"rule": f"building.column_{name}", "reason": "By hand"} for name in ("compression", "interaction")]
    [check] = [check for check in analyze(body | {"waivers": waivers})["checks"] if check["verdict"] == "fail"]
    assert check["rule"] == "building.p_delta"
    assert "motions[1] is run with the P-delta effect, the building collapses" in check["reason"]
