"""Shear models, and the traces of their elements."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from calc.dynamics import run, trace_collector
from calc.dynamics.imposed_history import drive
from calc.dynamics.laws import Bilinear, PeakOriented
from calc.dynamics.models import Clock, ShearBrace, ShearModel, ShearStorey
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from calc.motion import Motion
from calc.rainflow import turning_points
from calc.rc_beam import free_vibration_residual
from tests.support.frames import noise, record
from tests.support.models import load_shear_model

CASES = json.loads((Path(__file__).parents[2] / "reference" / "shear-model.json").read_text(encoding="utf-8"))["cases"]
CLOCK = Clock(0.005, 2)
STEEL = Bilinear(stiffness_kn_per_mm=50, yield_force_kn=200, hardening_ratio=0.02)


def building(*braces, storeys=3, spring=STEEL, damping_ratio=0.02):
    storey = ShearStorey(height_mm=4000, mass_t=50, spring=spring, braces=braces, traced=True)
    return assemble(ShearModel(storeys=[storey] * storeys, damping_ratio=damping_ratio, p_delta=False))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    structure = assemble(load_shear_model(case["shear_model"]))
    response = shake(structure, record(case["record"]).scaled(case["scale"]), Clock(0.005, 20))
    assert response.energy_balance_error < 1e-8
    assert (response.base, response.column_head_joint, *set(response.beam_joint)) == (None, None, None)
    for expected in case["expect"]:
        name = expected["quantity"]
        value = getattr(structure if name == "periods_s" else response, name)
        np.testing.assert_allclose(
            value, expected["value"], expected.get("rel_tol", 0), expected.get("abs_tol", 0), err_msg=name
        )


@pytest.mark.parametrize("hardening", [0.05, 0.1, 0.2])
@pytest.mark.parametrize("ductility", [2, 4, 8])
def test_stepping_the_peak_oriented_law_gives_the_closed_form_residual(ductility, hardening):
    """The ground leans slowly each way and lets go. ω is 1, and the yield drift 1 mm."""
    law = PeakOriented(stiffness_kn_per_mm=0.05, yield_force_kn=0.05, hardening_ratio=hardening)
    damping, step = 0.03, 0.002
    # The closed form's damping is constant, so a dashpot stands in for the tangent's.
    dashpot = ShearBrace(law=Bilinear(damping_kn_s_per_mm=2 * damping * 0.05), count=1, angle_deg=0)
    time = np.linspace(0, 1, 20_001)[1:]
    ease = time - np.sin(2 * np.pi * time) / (2 * np.pi)
    drift = ductility * np.r_[-ease, 2 * ease - 1, np.ones(10)]
    speed = np.gradient(drift, step)
    push = np.gradient(speed, step) + 2 * damping * speed + drive(law, drift, None, lambda _: None) / 0.05
    structure = building(dashpot, storeys=1, spring=law, damping_ratio=0)
    response = shake(structure, Motion(-push / 1e3, step), Clock(step, 1200))
    assert response.traces[0, "spring"].peak_displacement_mm == pytest.approx(ductility, abs=1e-4)
    expected = float(free_vibration_residual(ductility, hardening, damping))
    assert response.residual_drift_mm[0] == pytest.approx(expected, abs=2e-6)


def test_count_and_angle_act_as_one_level_brace_and_the_trace_is_of_one():
    sloped = ShearBrace(law=STEEL, count=4, angle_deg=60, traced=True)
    level = ShearBrace(law=replace(STEEL, yield_force_kn=400), count=1, angle_deg=0, traced=True)
    four, one = (shake(building(brace), noise(1, 12), CLOCK) for brace in (sloped, level))
    assert four.peak_shear_kn == pytest.approx(one.peak_shear_kn)
    assert four.traces[0, 0].peak_force_kn == pytest.approx(one.traces[0, 0].peak_force_kn / 2)
    assert four.traces[0, 0].peak_displacement_mm == pytest.approx(four.peak_drift_rad[0] * 4000 / 2)
    assert 4 * four.traces[0, 0].work_knm + four.traces[0, "spring"].work_knm == pytest.approx(
        four.storey_energy_knm[0]
    )


def test_braces_stiffen_the_period_but_add_no_damping():
    elastic = Bilinear(stiffness_kn_per_mm=50)
    structure = building(ShearBrace(law=elastic, count=1, angle_deg=0), storeys=1, spring=elastic)
    period = 2 * math.pi * math.sqrt(50 / 100e3)
    assert structure.periods_s == pytest.approx([period])
    drift = shake(structure, Motion(np.array([1.0, 0]), 0.001), Clock(period / 200, 2)).histories.drift_rad[:, 0]
    assert drift[2000:2200].min() / drift[:200].min() == pytest.approx(math.exp(-20 * math.pi * 0.01), rel=0.01)


def test_a_trace_leaves_out_the_support():
    brace = ShearBrace(law=STEEL, count=1, angle_deg=0, support_stiffness_kn_per_mm=80, traced=True)
    histories = shake(building(brace), noise(1, 12), CLOCK).histories
    displacement, force = histories.members[1, 0]
    np.testing.assert_allclose(displacement + force / 80, histories.drift_rad[:, 1] * 4000, atol=1e-4)


def test_traces_hold_every_reversal_however_the_run_is_cut_and_thinned(monkeypatch):
    structure = building(ShearBrace(law=STEEL, count=2, angle_deg=30, traced=True))
    whole = shake(structure, noise(1, 12), CLOCK)
    monkeypatch.setattr(trace_collector, "REVERSALS", 3)
    monkeypatch.setattr(run, "HISTORY_VALUES", 1000)
    thinned = shake(structure, noise(1, 12), CLOCK)
    assert set(whole.traces) == {(storey, slot) for storey in range(3) for slot in (0, "spring")}
    for slot, (displacement, force) in whole.histories.members.items():
        trace = thinned.traces[slot]
        assert len(trace.turning_force_kn) < len(force) / 10
        assert len(thinned.histories.members[slot][0]) == len(thinned.histories.drift_rad) < 50
        np.testing.assert_allclose(turning_points(trace.turning_displacement_mm), turning_points(displacement), 1e-6)
        assert trace.peak_force_kn == pytest.approx(np.abs(force).max(), rel=1e-6)
        assert trace.work_knm == pytest.approx(np.trapezoid(force, displacement) / 1e3, rel=1e-4)


def test_a_collapse_keeps_its_traces():
    response = shake(building(spring=replace(STEEL, yield_force_kn=5, hardening_ratio=0)), noise(1, 80), CLOCK)
    assert response.ending is Ending.COLLAPSED
    assert max(trace.peak_displacement_mm for trace in response.traces.values()) > 400


@pytest.mark.parametrize("seed", range(20))
def test_linear_steps_change_nothing(seed):
    rng = np.random.default_rng(seed)

    def storey():
        spring = rng.choice([Bilinear, PeakOriented])(
            stiffness_kn_per_mm=rng.uniform(50, 400), yield_force_kn=rng.uniform(200, 2000), hardening_ratio=0.1
        )
        return ShearStorey(height_mm=4000, mass_t=rng.uniform(20, 100), spring=spring)

    model = ShearModel(storeys=[storey() for _ in range(1 + seed)], damping_ratio=0.03, p_delta=seed % 2 == 1)
    fast, general = (shake(assemble(model), noise(seed, 10), CLOCK, linear_steps=on) for on in (True, False))
    assert fast.ending is general.ending is not Ending.NOT_CONVERGED
    assert fast.energy_balance_error < 1e-8
    np.testing.assert_allclose(fast.histories.drift_rad, general.histories.drift_rad, atol=1e-8)
