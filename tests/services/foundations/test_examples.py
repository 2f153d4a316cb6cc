"""Each bundled building shows what it is there for, whatever the time step."""

from functools import cache

import numpy as np
import orjson
import pytest

from services.foundations.examples import bundled, example_names
from services.job_types.analysis import ANALYSIS
from services.job_types.workspace import Workspace

ANALYSES = [name for name in example_names() if "motions" in bundled(name)]
WORKSPACES = {}  # by motions, which are then generated once


@cache
def result(name, **changes):
    body = bundled(name) | changes
    workspace = WORKSPACES.setdefault(str([motion["synthetic"] for motion in body["motions"]]), Workspace())
    ANALYSIS.validate(body, workspace)
    return orjson.loads(orjson.dumps(ANALYSIS.compute(body, workspace)))


def peaks(name, quantity="peak_drift_rad", **changes):
    return np.abs([run[quantity] for run in result(name, **changes)["runs"]])


def verdicts(name):
    """Of the peak drift, the residual drift and each member."""
    return [judged["verdict"] for judged in (*result(name)["checks"][:2], *result(name)["members"])]


@pytest.mark.slow
@pytest.mark.parametrize("name", ANALYSES)
def test_half_the_time_step_moves_peak_drifts_by_under_two_per_cent(name):
    assert peaks(name) == pytest.approx(peaks(name, time_step_s=result(name)["time_step_s"] / 2), rel=0.02)
    assert peaks(name, "energy_balance_error").max() < 0.01


@pytest.mark.parametrize("name", ["timber-braced", "mortar-braced"])
def test_braces_yield_and_bring_the_drift_within_its_limit(name):
    assert (verdicts("unbraced")[0], verdicts(name)) == ("fail", ["pass"] * 3)
    [brace] = result(name)["members"]
    assert next(check["demand"] for check in brace["checks"] if check["rule"].endswith("core_strain")) > 0.003


def test_warm_rubber_lets_the_building_drift_further():
    assert (peaks("rubber-40c").max(axis=1) > 1.3 * peaks("rubber-0c").max(axis=1)).all()
    assert (verdicts("rubber-0c"), verdicts("rubber-40c")[0]) == (["pass"] * 3, "fail")


def test_wedges_bring_the_frame_back_at_the_cost_of_longer_bolts():
    assert (verdicts("slip-joints"), verdicts("wedge-joints")) == (["fail", "fail", "pass", "pass"], ["pass"] * 4)
    for slip, wedge in zip(result("slip-joints")["members"], result("wedge-joints")["members"], strict=True):
        assert wedge["checks"][2]["demand"] > slip["checks"][2]["demand"]


def test_improved_beams_leave_little_drift():
    assert (verdicts("rc-conventional"), verdicts("rc-improved")) == (["fail"] * 3, ["pass"] * 3)
    assert peaks("rc-improved", "residual_drift_mm").max() < peaks("rc-conventional", "residual_drift_mm").max() / 3
