"""Requests that release 0.1.0 passed, and that must not pass or must not pass in silence."""

import json

import pytest

from tests.slips.endings import cases_in, is_accepted, run

CASES = cases_in("verdicts")
STOPPED_BY = {
    "time_step_flip": ("building.time_step", "fail", "motions[0] is 1.13"),
    "p_delta_default": ("building.p_delta", "fail", "motions[1] collapses"),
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
}


@pytest.mark.parametrize("file", CASES)
def test_it_ends_rightly_and_for_the_right_reason(file, tmp_path, monkeypatch):
    outcome = run(CASES[file], tmp_path, monkeypatch)
    assert is_accepted(CASES[file], outcome), CASES[file]["right"]
    if outcome.exit_code:
        rule, verdict, words = STOPPED_BY[file.removeprefix("verdicts/").removesuffix(".json")]
        result = json.loads(outcome.stdout)
        checks = [*result.get("checks", ()), *(check for member in result["members"] for check in member["checks"])]
        [check] = [check for check in checks if check["verdict"] in ("fail", "not_checked")]
        assert (check["rule"], check["verdict"]) == (rule, verdict)
        assert words in check.get("reason", "")
