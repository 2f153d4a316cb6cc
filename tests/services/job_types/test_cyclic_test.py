import json
import re
from pathlib import Path

import numpy as np
import pytest

from calc.dynamics.trace import Trace
from calc.fatigue import miner_sum
from rules.building.elements import Members
from rules.cyclic import NOT_FINITE, Loop, check_on_loop
from rules.engine.faults import InvalidInput
from rules.registry import kinds
from rules.waivers import Waivers
from services.foundations.settings import Settings
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.workspace import Workspace
from tests.reference.cases import check_of, warning_ids

ROOT = Path(__file__).parents[3]
MORTAR, DAMPERS, FRAME = (
    json.loads((ROOT / f"tests/reference/{name}.json").read_text("utf-8"))
    for name in ("mortar-brb", "dampers", "frame")
)
BRACE = MORTAR["protocol_cases"][0]["member"]
STRAINS = {"timber_brb": 0.01, "mortar_brb": 0.01, "viscous_brb": 0.01, "rubber_damper": 1}
STRAINS |= {"wedge_joint": 0.02, "rc_beam": 0.015}
TIMBER, _, VISCOUS, RUBBER, JOINT, BEAM = (kinds()[name].example for name in STRAINS)
SINE = {"amplitude_mm": 10, "cycles": 2}


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.get("name") or case["type"])


def run(member, **fields):
    body, workspace = {"member": member, **fields}, Workspace()
    CYCLIC_TEST.validate(body, workspace)
    return CYCLIC_TEST.compute(body, workspace)


def cycled(member, strain, **fields):
    return run(member, protocol={"steps": [{"strain": strain, "cycles": 2}], "period_s": 1}, **fields)


def rule(result, name):
    member = result["members"][0]
    return check_of(member, f"{member['kind']}.{name}")


def unloaded(member):
    return {key: value for key, value in member.items() if key != "loading"}


def behaviour_of(member):
    return Members([member]).behaviour(member["mark"])


@each(MORTAR["damage_cases"])
def test_miner_sums(case):
    assert miner_sum(np.array(case["core_strain"], float)) == pytest.approx(case["value"], rel=case["rel_tol"])


@each(MORTAR["history_cases"])
def test_demands_of_a_recorded_loop(case):
    force = np.array(case["force_kn"], float)
    seen = behaviour_of(case["member"]).observe(Trace.of(np.array(case["displacement_mm"], float), force))
    quantities = check_on_loop(case["member"], Loop(force, 1e-3, seen), Waivers(()))["quantities"]
    for expected in case["expect"]:
        assert quantities[expected["quantity"]] == pytest.approx(expected["value"], rel=expected["rel_tol"])


@each(MORTAR["protocol_cases"])
def test_the_mortar_protocol(case):
    protocol = {"name": "mortar_brb", "final_cycles": case["final_cycles"]}
    result = run(case["member"], protocol=protocol, hardening_ratio=0)
    expected = [step["displacement_mm"] for step in case["steps"] for _ in range(step["cycles"])]
    assert [cycle["amplitude_mm"] for cycle in result["cycles"]] == pytest.approx(expected, rel=case["rel_tol"])
    # Back at zero displacement the ends are still stretched, so the core stops just short of zero strain.
    last = 0.03 - expected[-1] / case["member"]["core"]["plastic_length_mm"]
    strains = np.array([*MORTAR["damage_cases"][1]["core_strain"][:-1], last])
    assert rule(result, "fatigue")["demand"] == pytest.approx(miner_sum(strains), rel=case["rel_tol"])
    assert (result["verdict"], result["defaults"]) == ("fail", {})


def test_the_timber_protocol():
    result = run(VISCOUS, protocol={"name": "timber_brb", "period_s": 2})
    strains = [cycle["amplitude_mm"] / VISCOUS["core"]["plastic_length_mm"] for cycle in result["cycles"]]
    assert strains == pytest.approx(np.repeat([0.001, 0.005, 0.01, 0.02, 0.03], 3))
    assert (result["dt_s"], result["defaults"]) == (0.01, {"protocol.final_cycles": 3})


def test_the_mortar_protocol_starts_at_a_third_of_any_braces_yield():
    force = run(TIMBER, protocol={"name": "mortar_brb"})["force_kn"]
    assert max(force[:200]) == pytest.approx(behaviour_of(TIMBER).law(0).yield_force_kn / 3)


@each(DAMPERS["histories"])
def test_damper_histories(case):
    result = run(case["member"], history={key: case[key] for key in ("displacement_mm", "dt_s")})
    assert result["displacement_mm"] == case["displacement_mm"]
    tolerance = case["peak_rel_tol"] * np.abs(case["force_kn"]).max()
    assert result["force_kn"] == pytest.approx(case["force_kn"], abs=tolerance)


@each(DAMPERS["steady_loops"])
def test_steady_loops(case):
    loading = case["member"]["loading"]
    sine = {"amplitude_mm": loading["displacement_mm"], "period_s": loading["period_s"]}
    cycles = run(case["member"], sine=sine | {key: case[key] for key in ("cycles", "steps_per_cycle")})["cycles"]
    assert len(cycles) == case["cycles"]
    assert cycles[-1]["energy_knm"] == pytest.approx(case["last_loop_energy_knm"], rel=case["rel_tol"])


@each(FRAME["springs"])
def test_joint_springs(case):
    """The reference path, scaled to the member's yield point."""
    member = JOINT | {"wedge": case["type"] == "wedge"}
    joint = behaviour_of(member).joint()
    moments = joint.strength_knm / case["strength_knm"]
    rotations = moments * case["stiffness_knm_per_rad"] / joint.stiffness_knm_per_rad
    result = run(member, history={"rotation_rad": [rotations * value for value in case["rotation_rad"]]})
    assert np.array(result["moment_knm"]) / moments == pytest.approx(case["moment_knm"], abs=case["abs_tol"])
    seen = next(check["observed"] for check in result["members"][0]["checks"] if "observed" in check)
    assert seen["cumulative_rotation_rad"] / rotations == pytest.approx(case["cumulative_rotation_rad"])


@pytest.mark.parametrize("kind", STRAINS)
def test_every_kind_absorbs_energy_and_is_checked_on_its_history(kind):
    result = cycled(kinds()[kind].example, STRAINS[kind])
    assert [len(result[key]) for key in result if key.endswith(("_mm", "_rad", "_kn", "_knm"))] == [401, 401]
    assert [cycle["finished"] for cycle in result["cycles"]] == [True, True]
    assert 0.02 < result["cycles"][0]["equivalent_damping"] < 0.7
    assert any("observed" in check for check in result["members"][0]["checks"])


def test_an_elastoplastic_loop_has_its_closed_form():
    result = run(BRACE, sine=SINE | {"steps_per_cycle": 4000}, hardening_ratio=0)
    force, reach = (result["members"][0]["quantities"][name] for name in ("yield_force_kn", "yield_displacement_mm"))
    assert result["cycles"][1]["energy_knm"] == pytest.approx(4 * force * (10 - reach) / 1e3, rel=1e-5)
    assert result["cycles"][1]["equivalent_damping"] == pytest.approx(2 / np.pi * (1 - reach / 10), rel=1e-5)


def test_a_beam_gives_its_shear_and_its_own_residual():
    result = cycled(unloaded(BEAM), 0.015)
    assert max(result["force_kn"]) == pytest.approx(result["members"][0]["quantities"]["peak_shear_kn"])
    work = np.trapezoid(result["force_kn"], result["drift_rad"]) * BEAM["clear_span_mm"] / 1e3
    assert sum(cycle["energy_knm"] for cycle in result["cycles"]) == pytest.approx(work)
    assert rule(result, "residual_drift")["demand"] > 0


def test_a_stated_demand_is_kept_when_larger_and_a_default_gives_way():
    brace = BRACE | {"limits": {"energy_ratio": 200}}
    result = run(brace, sine=SINE)
    measured = result["members"][0]["quantities"]["energy_ratio"]
    assert rule(result, "cumulative_energy")["demand"] == measured < 200
    for stated in (1, 250):
        result = run(brace | {"loading": {"energy_ratio": stated}}, sine=SINE)
        assert rule(result, "cumulative_energy")["demand"] == max(stated, measured)


@pytest.mark.parametrize("member", [TIMBER, JOINT | {"wedge": False}, BEAM], ids=lambda member: member["kind"])
def test_a_demand_beyond_its_range_fails_without_a_ratio(member):
    result = cycled(member, 2)
    fed = [check for check in result["members"][0]["checks"] if "observed" in check and "reason" in check]
    assert {(check["verdict"], check["ratio"]) for check in fed} == {("fail", None)}
    assert result["verdict"] == "fail"


@pytest.mark.parametrize("member", [TIMBER, BRACE, RUBBER, VISCOUS], ids=lambda member: member["kind"])
def test_a_force_that_is_not_finite_fails(member):
    force = np.array([1, np.nan])
    seen = behaviour_of(member).observe(Trace.of(np.array([0.1, 0.2]), force))
    result = check_on_loop(member, Loop(force, 1e-3, seen), Waivers(()))
    assert result["verdict"] == "fail"
    assert NOT_FINITE in [check.get("reason") for check in result["checks"]]


def test_a_history_of_peaks_does_not_hide_its_energy():
    brace = BRACE | {"limits": {"energy_ratio": 100}}
    coarse = run(brace, history={"displacement_mm": [10, -10] * 5 + [0]})
    fine = run(brace, sine=SINE | {"cycles": 5, "steps_per_cycle": 4000})
    assert rule(coarse, "cumulative_energy")["ratio"] == pytest.approx(rule(fine, "cumulative_energy")["ratio"], 1e-5)
    assert coarse["verdict"] == "fail"
    assert set(warning_ids(coarse["members"][0])) - set(warning_ids(fine["members"][0])) == {
        "cyclic_test.coarse_history"
    }


@pytest.mark.parametrize(("last", "warned"), [(0, True), (0.001, False)])
def test_a_history_that_does_not_move_is_warned_of(last, warned):
    [member] = run(BRACE, history={"displacement_mm": [0, 0, last]})["members"]
    assert ("cyclic_test.not_moved" in warning_ids(member)) == warned


def test_a_waiver_applies():
    result = cycled(BRACE, 0.04, waivers=[{"rule": "mortar_brb.core_strain", "reason": "Tested to 5 %"}])
    assert (rule(result, "core_strain")["verdict"], result["summary"]["waived"]) == ("waived", 1)


def test_the_manuals_example():
    page = (ROOT / "docs/guide/cyclic-tests.md").read_text("utf-8")
    body = json.loads(re.search("<<'END'(.*?)END", page, re.S)[1])
    assert round(rule(run(**body), "fatigue")["demand"], 2) == 0.96


@pytest.mark.parametrize(
    ("member", "fields", "path"),
    [
        (BRACE, {}, "history"),
        ([], {"sine": SINE}, "member"),
        (BRACE | {"core": BRACE["core"] | {"width_mm": -1}}, {"sine": SINE}, "member.core.width_mm"),
        (BRACE, {"sine": SINE, "protocol": {"name": "mortar_brb"}}, "protocol"),
        *[
            (BRACE, {"history": {"displacement_mm": [0, bad]}}, "history.displacement_mm[1]")
            for bad in ("1", True, None, [1], float("nan"), -1e300, 10**400)
        ],
        (BRACE, {"history": {"displacement_mm": []}}, "history.displacement_mm"),
        (BRACE, {"history": {"displacement_mm": [0] * 1001}}, "history.displacement_mm"),
        (JOINT, {"history": {"displacement_mm": [1]}}, "history.rotation_rad"),
        (BEAM, {"sine": SINE}, "sine.amplitude_rad"),
        (RUBBER, {"history": {"displacement_mm": [1]}}, "history.dt_s"),
        (RUBBER, {"sine": SINE}, "sine.period_s"),
        (VISCOUS, {"protocol": {"name": "timber_brb"}}, "protocol.period_s"),
        (RUBBER, {"sine": SINE | {"period_s": 1}, "hardening_ratio": 0.1}, "hardening_ratio"),
        (BRACE, {"sine": SINE | {"cycles": 1e15}}, "sine"),
        (BRACE, {"sine": SINE | {"cycles": 1.5}}, "sine.cycles"),
        (BEAM, {"protocol": {"name": "timber_brb"}}, "protocol.name"),
        (BRACE, {"protocol": {"steps": [{"strain": 0, "cycles": 1}]}}, "protocol.steps[0].strain"),
        (BRACE, {"protocol": {"steps": [{"strain": 1, "cycles": 1}], "final_cycles": 1}}, "protocol.final_cycles"),
    ],
)
def test_bad_input_is_named(member, fields, path):
    with pytest.raises(InvalidInput) as raised:
        CYCLIC_TEST.validate({"member": member, **fields}, Workspace(Settings(max_steps=1000)))
    assert [fault.path for fault in raised.value.faults] == [path]


@pytest.mark.parametrize("wedge", [True, False])
@pytest.mark.parametrize(("peak", "verdict"), [(0.2, "pass"), (0.21, "fail")])
def test_a_joint_turned_past_its_range_fails_however_long_its_bolts(wedge, peak, verdict):
    joint = {name: value for name, value in JOINT.items() if name != "loading"}
    joint |= {"wedge": wedge, "bolts": JOINT["bolts"] | {"effective_length_mm": 2000}}
    body = {"member": joint, "history": {"rotation_rad": [0, peak]}}
    check = check_of(CYCLIC_TEST.compute(body, Workspace())["members"][0], "wedge_joint.bolt_elongation")
    assert (check["verdict"], check["ratio"] is None) == (verdict, verdict == "fail")
    assert verdict == "pass" or "rotation_rad reached 0.21" in check["reason"]
