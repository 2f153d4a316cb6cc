"""The building's rules on given responses. These values hold for the versions named; a change must raise them."""

import pytest

from calc.dynamics.models import Clock
from rules.building.runs import check_building
from rules.waivers import Waivers

MODEL = {"storeys": [{"height_mm": 4000}, {"height_mm": 2000}], "p_delta": True}


def run(**changes):
    return {
        "collapsed": False,
        "converged": True,
        "ended_at_s": 7.5,
        "peak_drift_rad": [0.01, 0.004],
        "residual_drift_mm": [5, -4],
        "energy_balance_error": 0.0,
        "base": {"bolt_elongation": 0.02},
        "beam_joint": [{"bolt_elongation": 0.05}, None],
        "column_head_joint": {"bolt_elongation": 0.03},
    } | changes


def checked(*runs, free_vibration_s=10):
    """Nothing is measured on columns or beams here, so their rules do not apply, and are left out."""
    result = check_building(MODEL, {}, Clock(0.005, free_vibration_s), 1.0, runs, Waivers())
    assert [check["verdict"] for check in result["checks"][3:]] == ["not_applicable"] * 4
    return result | {"checks": result["checks"][:3]}


def test_results_change_only_with_the_version():
    checks = checked(run(), run(column_head_joint={"bolt_elongation": 0.11}, peak_drift_rad=[0, 0]))["checks"]
    assert [(c["rule"], c["version"], c["verdict"], c["ratio"], c["run"], c["storey"]) for c in checks] == [
        ("building.peak_drift", 1, "pass", 1.0, 0, 1),
        ("building.residual_drift", 1, "pass", pytest.approx(0.8, rel=1e-9), 0, 2),
        ("building.bolt_elongation", 1, "fail", pytest.approx(1.1, rel=1e-9), 1, 2),
    ]


@pytest.mark.parametrize("free_vibration_s", [1, 10])
def test_a_run_that_did_not_converge_fails_every_rule(free_vibration_s):
    result = checked(run(), run(converged=False, residual_drift_mm=None), free_vibration_s=free_vibration_s)
    assert result["verdict"] == "fail"
    assert [(c["verdict"], c["ratio"], c["reason"]) for c in result["checks"]] == [
        ("fail", None, "runs[1] did not converge at 7.5 s")
    ] * 3


@pytest.mark.parametrize(("error", "warnings"), [(0.01, []), (-0.011, ["building.energy_balance"])])
def test_a_poor_energy_balance_gives_a_warning(error, warnings):
    result = checked(run(), run(energy_balance_error=error))
    assert (result["verdict"], [warning["id"] for warning in result["warnings"]]) == ("pass", warnings)


@pytest.mark.parametrize(("time_step_s", "warnings"), [(0.01, []), (0.0101, ["building.coarse_time_step"])])
def test_fewer_than_20_steps_in_a_period_give_a_warning(time_step_s, warnings):
    result = check_building(MODEL, {}, Clock(time_step_s, 10), 0.2, [run()], Waivers())
    assert [warning["id"] for warning in result["warnings"]] == warnings


def test_a_collapse_is_charged_to_the_storey_that_had_drifted_most():
    for drifts, storey in (([0.01, 0.2], 2), ([0.2, 0.01], 1)):
        checks = checked(run(collapsed=True, peak_drift_rad=drifts, residual_drift_mm=None))["checks"]
        assert {(check["verdict"], check["storey"]) for check in checks} == {("fail", storey)}


def test_the_most_stretched_bolts_of_a_storey_decide():
    bolts = checked(run(beam_joint=[{"bolt_elongation": 0.12}, None]))["checks"][-1]
    assert (bolts["verdict"], bolts["demand"], bolts["storey"]) == ("fail", 0.12, 1)
