import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from calc.dynamics import imposed_history
from calc.dynamics.imposed_history import drive, drive_joint
from calc.dynamics.kernels.force_laws.in_structure import try_law
from calc.dynamics.kernels.force_laws.row import LawRow
from calc.dynamics.kernels.force_laws.selection import commit_law
from calc.dynamics.kernels.tables import table
from calc.dynamics.law_parameters import law_parameters
from calc.dynamics.laws import Bilinear, Maxwell, MenegottoPinto, PeakOriented, ViscousBrace
from calc.dynamics.models import Joint
from rules.registry import kinds

REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "dampers.json").read_text(encoding="utf-8"))


def law_of(case):
    kind = kinds()[case["member"]["kind"]]
    return kind.behaviour(kind.batch_of(case["member"])).law(0.01)


def steel(yield_mpa=225, hardening_mpa=2050, exponent=3.0):
    """Its force in kN is its stress in MPa, and a millimetre is a strain of 0.001."""
    hysteretic = MenegottoPinto(
        initial_modulus_mpa=205000,
        post_yield_modulus_mpa=hardening_mpa,
        yield_strain=yield_mpa / 205000,
        transition_exponent=exponent,
    )
    return ViscousBrace(
        width_mm=100, thickness_mm=10, plastic_length_mm=1000, hysteretic=hysteretic, viscous=None, filler=None
    )


def joint(kind):
    return Joint(type=kind, stiffness_knm_per_rad=1e5, strength_knm=1000, outer_row_mm=500, bolt_length_mm=400)


def legs(points, steps):
    return np.linspace([0, *points[:-1]], points, steps + 1)[1:].T.ravel()


def with_exponent(law, exponent):
    return replace(law, viscous=replace(law.viscous, rate_exponent=exponent))


RUBBER, BRACE = law_of(REFERENCE["steady_loops"][0]), law_of(REFERENCE["histories"][-1])
RC = PeakOriented(stiffness_kn_per_mm=1, yield_force_kn=1, hardening_ratio=0.2)
BILINEAR = Bilinear(stiffness_kn_per_mm=100, yield_force_kn=200, hardening_ratio=0.02)
WITHOUT_RATE = {"bilinear": BILINEAR, "peak_oriented": RC, "steel": steel()}
LAWS = WITHOUT_RATE | {"rubber": RUBBER, "brace": BRACE}
LAWS |= {f"{name}_{a}": with_exponent(LAWS[name], a) for name in ("rubber", "brace") for a in (0.1, 1.0)}


@pytest.mark.parametrize("case", REFERENCE["histories"], ids=lambda case: case["name"])
def test_reference_histories(case):
    allowed = case["peak_rel_tol"] * np.abs(case["force_kn"]).max()
    assert drive(law_of(case), case["displacement_mm"], case["dt_s"]) == pytest.approx(case["force_kn"], abs=allowed)


@pytest.mark.parametrize("case", REFERENCE["steady_loops"], ids=lambda case: case["name"])
def test_steady_loops_have_the_closed_form_energy(case):
    steps, loading = case["steps_per_cycle"], case["member"]["loading"]
    u = loading["displacement_mm"] * np.sin(2 * np.pi * np.arange(steps * case["cycles"] + 1) / steps)
    force = drive(law_of(case), u, loading["period_s"] / steps)
    energy = np.trapezoid(force[-steps - 1 :], u[-steps - 1 :]) / 1e3
    assert energy == pytest.approx(case["last_loop_energy_knm"], rel=case["rel_tol"])


def test_the_peak_oriented_path():
    x = [0.5, 3, 2.5, 4, 0, 2, 1.8, 1, 2.5, -2, -1.5, -3, 0, 5]
    q = [0.5, 1.4, 0.9, 1.6, -0.6, 0.707692, 0.507692, -0.028571, 0.930769, -1.2, -0.7, -1.4, 0.266667, 1.8]
    assert drive(RC, x, None) == pytest.approx(q, abs=1e-6)
    scaled = replace(RC, stiffness_kn_per_mm=50, yield_force_kn=400)
    assert drive(scaled, 8 * np.array(x), None) / 400 == pytest.approx(q, abs=1e-6)


def peak_oriented_by_list(path):
    """The rule as specified, with a plain list of turning points."""
    x, z, peaks, turns = 0.0, 0.0, {1: 1.0, -1: -1.0}, []
    for goal in path:
        s = 1 if goal > x else -1
        while x != goal:
            ahead = [index for index, (_, force) in enumerate(turns) if s * force > 0]
            if s * z < 0:
                if not turns or turns[-1][1] * z < 0:
                    turns.append((x, z))
                target, kept = (x - z, 0.0), len(turns)
            elif ahead:
                target, kept = turns[ahead[-1]], ahead[-1]
            else:
                peaks[s] = goal if x == peaks[s] else peaks[s]
                target, kept = (peaks[s], s), 0
            if s * (goal - target[0]) >= 0:
                (x, z), turns = target, turns[:kept]
            else:
                x, z = goal, z + (target[1] - z) * (goal - x) / (target[0] - x)
        yield 0.2 * x + 0.8 * z


@pytest.mark.parametrize("grid", [1e-9, 0.25])  # the coarse one lands on targets exactly
def test_the_peak_oriented_law_on_random_paths(grid):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        path = np.round(rng.normal(size=200) * rng.uniform(0.2, 3, 200) / grid) * grid
        assert drive(RC, path, None) == pytest.approx(list(peak_oriented_by_list(path)), abs=1e-9)


@pytest.mark.parametrize(
    ("kind", "expected", "cumulative"),
    [
        ("slip", [500, 1000, 500, 0, 0, 1000, 0, -500, -1000, 0, 500, 1000], 0.045),
        ("wedge", [500, 1000, 500, 0, 500, 1000, 0, -500, -1000, 500, 1000, 1000], 0.08),
    ],
)
def test_the_joint_paths(kind, expected, cumulative):
    path = [0.005, 0.03, 0.025, 0.015, 0.02, 0.04, 0, -0.005, -0.02, 0.005, 0.035, 0.045]
    for steps in (1, 5, 500):
        moment, peaks = drive_joint(joint(kind), legs(path, steps))
        assert moment[steps - 1 :: steps] == pytest.approx(expected, abs=1e-6)
        assert peaks == pytest.approx((0.045, cumulative, cumulative * 1.25))


@pytest.mark.parametrize("name", WITHOUT_RATE)
def test_the_force_does_not_depend_on_the_step(name):
    points = np.random.default_rng(1).normal(size=60) * 4
    coarse, fine = (drive(LAWS[name], legs(points, steps), None)[steps - 1 :: steps] for steps in (5, 500))
    assert coarse == pytest.approx(fine, rel=1e-6)


@pytest.mark.parametrize(
    ("law", "plain", "dipped"),
    [
        (steel(235, 4100, 20), [10, -10, -5], [10, -10, -7, -7.1, -5]),
        (steel(), [10, 7], [10, 8, 8.25, 7]),
    ],
)
def test_a_small_loop_leaves_no_mark(law, plain, dipped):
    assert drive(law, legs(dipped, 50), None)[-1] == pytest.approx(drive(law, legs(plain, 50), None)[-1], rel=1e-12)


@pytest.mark.parametrize("law", [steel(), RC], ids=["steel", "peak_oriented"])
def test_thousands_of_nested_loops_are_all_remembered(law):
    inwards = np.linspace(30, 10, 5000) * (-1) ** np.arange(5000)
    force = drive(law, inwards, None)
    for turn in (4998, 3001, 40, 17, 2):
        assert drive(law, [*inwards, inwards[turn]], None)[-1] == pytest.approx(force[turn], rel=1e-9)


@pytest.mark.parametrize("exponent", [0.1, 0.2, 0.7, 1.0])
def test_the_maxwell_element_solves_its_step(exponent):
    rng = np.random.default_rng(2)
    u = np.cumsum(rng.normal(size=300) * 10 ** rng.uniform(-6, 1, 300))
    law = replace(steel(), viscous=Maxwell(unit_rate_stress_mpa=60, rate_exponent=exponent, series_modulus_mpa=1e5))
    expected = [0.0]
    for step in np.diff(u, prepend=0):
        locked = expected[-1] + 100 * step
        size = brentq(lambda s, p: s + 1e3 * (s / 60) ** (1 / exponent) - p, 0, abs(locked), (abs(locked),), 1e-13)
        expected.append(math.copysign(size, locked))
    assert drive(law, u, 0.01) - drive(steel(), u, None) == pytest.approx(expected[1:], abs=1e-9)


def test_a_law_with_rate_needs_the_time_step():
    viscous = replace(BILINEAR, damping_kn_s_per_mm=2)
    assert drive(viscous, [1, 1], 0.1) == pytest.approx([120, 100])
    for law in (viscous, RUBBER, BRACE, replace(BRACE, viscous=None), replace(BRACE, filler=None)):
        with pytest.raises(ValueError, match="dt_s"):
            drive(law, [1], None)


def test_chunks_change_nothing_and_report_progress(monkeypatch):
    u, seen = 10 * np.sin(np.arange(100) / 5), []
    force, (moment, peaks) = drive(BRACE, u, 0.01), drive_joint(joint("wedge"), u / 300)
    monkeypatch.setattr(imposed_history, "CHUNK", 40)
    assert (drive(BRACE, u, 0.01, seen.append) == force).all()
    chunked = drive_joint(joint("wedge"), u / 300, seen.append)
    assert (chunked[0] == moment).all()
    assert chunked[1] == peaks
    assert seen == [0.4, 0.8, 1.0] * 2


class Element:
    """One law as the solver uses it, run as plain Python."""

    def __init__(self, law, support_kn_per_mm=math.inf):
        self.row = table(LawRow, [law_parameters(law, support_kn_per_mm)])[0]
        self.turns, self.deformation = np.zeros((64, 2)), 0.0

    def trial(self, increment):
        return try_law(self.row, self.turns, self.deformation + increment, increment, 0.0, 0.01)

    def step(self, increment):
        force, _ = self.trial(increment)
        commit_law(self.row, self.turns)
        self.deformation += increment
        return force


@pytest.mark.parametrize("support", [math.inf, 80])
@pytest.mark.parametrize("name", LAWS)
def test_trials_leave_no_mark_and_give_the_slope(name, support):
    rng = np.random.default_rng(3)
    tried, plain = Element(LAWS[name], support), Element(LAWS[name], support)
    for increment in rng.normal(size=20) * 2e-3:
        wild = rng.normal() * 0.01
        (below, _), (_, tangent), (above, _) = (tried.trial(wild + change) for change in (-1e-8, 0, 1e-8))
        assert tangent == pytest.approx((above - below) / 2e-8, rel=1e-3)
        assert tried.step(increment) == pytest.approx(plain.step(increment), rel=1e-9)


@pytest.mark.parametrize("support", [0.5, 80, 1e6])
@pytest.mark.parametrize("name", LAWS)
def test_a_support_carries_the_force_of_the_member(name, support):
    rng, element = np.random.default_rng(4), Element(LAWS[name], support)
    increments = rng.normal(size=60) * 10 ** rng.uniform(-12, -2, 60) * (rng.random(60) > 0.1)
    force, own = np.array([(element.step(increment), element.row.increment) for increment in increments]).T
    assert np.cumsum(own) + force / support / 1e3 == pytest.approx(np.cumsum(increments), abs=1e-12)
    alone = Element(LAWS[name])
    assert force == pytest.approx([alone.step(increment) for increment in own], abs=1e-8)


def test_the_elastic_stiffness_is_the_hysteretic_element_with_its_support():
    cold = replace(RUBBER, temperature_c=0)
    assert law_parameters(cold)["stiffness"] == pytest.approx(56e3)
    assert law_parameters(cold, 56)["stiffness"] == pytest.approx(28e3)
    assert law_parameters(BRACE)["stiffness"] == pytest.approx(205000 * 176 * 16 / 2000)
