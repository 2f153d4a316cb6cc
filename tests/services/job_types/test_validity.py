"""The checks on an analysis, a cyclic test or a list of members as a request, and the confirmation of a pass."""

import json
import math

import pytest

from rules.building.further_runs import Repeats, Trial, halve, of_repeats
from rules.building.listings import listings
from rules.building.runs import check_building
from rules.engine.cases import Governing
from rules.engine.paths import with_values
from rules.registry import kinds
from rules.waivers import Waivers
from services.files.directions import is_vertical_component, mentions_only_vertical
from services.foundations.examples import bundled
from services.foundations.settings import Settings
from services.job_types.analysis import ANALYSIS
from services.job_types.analysis.plan import plan
from services.scripting import analyze, check, cyclic
from services.scripting.local import Local
from tests.support.analyses import JOINT, READING, RECORD, SAMPLES, frame

SPRING = {"law": "bilinear", "stiffness_kn_per_mm": 40, "yield_shear_kn": 900}
STOREY = {"height_mm": 3600, "mass_t": 100, "spring": SPRING}
TIMBER = dict(kinds()["timber_brb"].example)


@pytest.fixture(autouse=True)
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wave.txt").write_bytes(RECORD)


def request(*scales, **fields):
    model = {} if "frame" in fields else {"shear_model": {"storeys": [STOREY]}}
    return model | {"motions": [{"file": "wave.txt", "scale": scale, **READING} for scale in scales or [2]]} | fields


def stopping(result):
    checks = [*result.get("checks", ()), *(check for member in result["members"] for check in member["checks"])]
    return {check["rule"]: check for check in checks if check["verdict"] in ("fail", "not_checked")}


def warnings(result):
    return {warning["id"].removeprefix("building.") for warning in result["warnings"]}


def test_the_figures_of_a_model_and_a_motion():
    brace = {"stiffness_kn_per_mm": 40, "yield_force_kn": 100, "count": 2, "angle_deg": 60}
    result = analyze(request(shear_model={"storeys": [STOREY | {"braces": [brace, {"damping_kn_s_per_mm": 0.1}]}]}))
    period = 2 * math.pi * math.sqrt(100 / 60_000)
    assert result["total_weight_kn"] == pytest.approx(980.665)
    assert result["period_over_height_s_per_m"] == pytest.approx(period / 3.6)
    assert result["yield_base_shear_ratio"] == pytest.approx(1000 / 980.665)
    ground = result["runs"][0]["ground"]
    assert (ground["duration_s"], ground["declared_pgv_cm_per_s"]) == (3, None)
    assert ground["computed_pgv_cm_per_s"] == ground["pgv_cm_per_s"] == pytest.approx(2 * 100 / (4 * math.pi), rel=0.03)
    # A slowly swelling sine of 0.5 s gives nearly the steady amplification.
    assert ground["spectral_acceleration_m_per_s2"] == pytest.approx(2 / (1 - (period / 0.5) ** 2), rel=0.03)
    assert analyze(request(frame=frame()))["yield_base_shear_ratio"] is None


def test_a_pass_is_confirmed_and_keeps_its_own_numbers():
    limits = {"peak_drift_rad": 0.003}
    result = analyze(request(1, 2, 2, limits=limits))
    assert (result["verdict"], len(result["checks"])) == ("pass", 7)
    weak, strong, _ = result["runs"]
    assert weak["largest_ratio"] < 0.5 < strong["largest_ratio"] == result["checks"][0]["ratio"]
    assert [further["purpose"] for further in weak["further_runs"]] == ["p_delta"]
    finer, with_p_delta = strong["further_runs"]
    direct = analyze(request(2, limits=limits, time_step_s=0.0025))
    assert (finer["time_step_s"], finer["largest_ratio"]) == (0.0025, direct["checks"][0]["ratio"])
    direct = analyze(request(2, limits=limits, shear_model={"storeys": [STOREY], "p_delta": True}))
    assert with_p_delta["largest_ratio"] == direct["checks"][0]["ratio"] > strong["largest_ratio"]
    assert [further["purpose"] for further in direct["runs"][0]["further_runs"]] == ["time_step"]


def test_an_analysis_that_does_not_pass_is_not_repeated():
    for result in (analyze(request(limits={"peak_drift_rad": 0.001})), analyze(request(free_vibration_s=1))):
        assert result["verdict"] != "pass"
        assert result["runs"][0]["further_runs"] == []


@pytest.mark.parametrize(("joint", "repeats"), [("slip", 1), ("wedge", 0)])
def test_a_model_with_slack_is_always_repeated(joint, repeats):
    [run] = analyze(request(0.5, frame=frame(base=JOINT | {"type": joint}, p_delta=True)))["runs"]
    assert run["largest_ratio"] < 0.5
    assert len(run["further_runs"]) == repeats
    assert (run["residual_drift_spread_rad"] is not None) == bool(repeats)


def test_a_limit_between_the_two_drifts_fails_p_delta_unless_that_rule_or_the_limit_is_waived():
    [run] = analyze(request())["runs"]
    limits = {"peak_drift_rad": (run["peak_drift_rad"][0] + run["further_runs"][-1]["peak_drift_rad"]) / 2}
    result = analyze(request(limits=limits))
    assert (result["verdict"], result["checks"][0]["verdict"]) == ("fail", "pass")
    assert stopping(result)["building.p_delta"]["ratio"] > 1
    for rule in ("building.p_delta", "building.peak_drift"):
        result = analyze(request(limits=limits, waivers=[{"rule": rule, "reason": "Agreed"}]))
        assert (result["verdict"], result["summary"]["waived"]) == ("pass", 1)


def test_a_placed_member_that_fails_only_in_a_further_run_fails_the_analysis():
    model = {"storeys": [STOREY | {"braces": [{"member": "TB1", "angle_deg": 40}]}]}
    body = request(shear_model=model, members=[TIMBER])
    without, with_p_delta = (
        analyze(with_values(body, {"shear_model.p_delta": on}))["members"][0]["checks"][0]["demand"]
        for on in (False, True)
    )
    assert without < with_p_delta
    body["members"] = [TIMBER | {"limits": {"core_strain": (without + with_p_delta) / 2}}]
    result = analyze(body)
    assert result["runs"][0]["further_runs"][-1]["governing"] == "timber_brb.core_strain"
    assert (result["members"][0]["verdict"], list(stopping(result))) == ("pass", ["building.p_delta"])


def test_a_structure_that_cannot_stand_with_p_delta_fails():
    soft = STOREY | {"spring": {"law": "elastic", "stiffness_kn_per_mm": 0.25}}
    result = analyze(request(0.5, shear_model={"storeys": [soft]}))
    assert result["verdict"] == "fail"
    assert stopping(result)["building.p_delta"]["reason"].startswith(
        "With the P-delta effect, the structure is unstable"
    )


@pytest.mark.parametrize(
    ("drifts", "steps", "verdict"),
    [
        ([1, 1.049], [2], None),
        ([1, 1.051, 1.06], [2, 4], None),
        ([1, 0.9, 0.8, 0.79], [2, 4, 8], None),
        ([1, 0.9, 0.8, 0.7], [2, 4, 8], "not_checked"),
        ([1, 1.7, 1.2, 1], [2, 4, 8], "fail"),
    ],
)
def test_the_step_is_halved_while_the_drift_moves(drifts, steps, verdict):
    trials = iter(Trial(0.005, True, Governing(0.6 * d, None, False), d, 0, False, True) for d in drifts)
    runs, divisors = [Repeats(next(trials))], []
    halve(runs, [0], lambda _, divisor: divisors.append(divisor) or [next(trials)])
    planned, described = plan(request(motions=[{"record": "any"}])), analyze(request())["runs"]
    listed = listings(of_repeats(runs))
    checks = check_building(planned.model, {}, planned.clock, 0.3, described, Waivers(), listed)["checks"]
    assert divisors == steps
    assert {check["rule"]: check["verdict"] for check in checks}.get("building.time_step") == verdict


def test_progress_rises_through_the_further_runs_which_keep_nothing_and_have_no_limit_of_steps():
    local, seen = Local(Settings(max_steps=4700)), []
    body = request(
        limits={"peak_drift_rad": 0.003}, motions=[{"record": local.upload(RECORD, "a", **READING), "scale": 2}]
    )
    assert len(local.run(ANALYSIS, body, seen.append)["runs"][0]["further_runs"]) == 2
    assert seen == sorted(seen)
    assert seen[1] == pytest.approx(0.25, abs=0.02)
    assert 0.9 < seen[-1] < 1


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("shear_model.storeys[1].height_mm", 36_000),
        ("shear_model.storeys[1].spring.stiffness_kn_per_mm", 100_000),
        ("shear_model.storeys[1].braces[0].damping_kn_s_per_mm", 500),
        ("limits.peak_drift_rad", 100),
        ("limits.residual_drift_rad", 0.25),
        ("frame.elastic_modulus_mpa", 2.05e8),
        ("frame.storeys[1].beam.yield_strength_mpa", 3000),
        ("frame.storeys[1].column.yield_strength_mpa", 3000),
        ("frame.storeys[1].column.plastic_modulus_mm3", 2e8),
        ("frame.base.outer_row_mm", 0.4),
        ("frame.base.bolt_length_mm", 60_000),
    ],
)
def test_one_slip_in_a_model_is_named(path, value):
    model = {"frame": frame()} if path.startswith("frame") else {"shear_model": {"storeys": [STOREY] * 2}}
    body = json.loads(json.dumps(request(1, **model)))
    assert analyze(body)["verdict"] == "pass"
    result = analyze(with_values(body, {path: value}))
    assert result["verdict"] == "incomplete"
    assert path in stopping(result)["building.plausible_inputs"]["reason"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pgv_cm_per_s": 1.99}, "computed PGV of 1.99"),
        ({"dt_s": 0.003, "pgv_cm_per_s": 5}, "lasts 0.9 s"),
        ({"declared_pgv_cm_per_s": 3.9}, "declared PGV"),
        ({"declared_pgv_cm_per_s": 16.5}, "declared PGV"),
        ({"dt_s": 1}, "time step of 1 s"),
        ({"component": "UD"}, "vertical"),
        ({"pgv_cm_per_s": 2}, None),
        ({"declared_pgv_cm_per_s": 15}, None),
        ({"component": "NS"}, None),
    ],
)
def test_a_motion_that_tests_nothing_is_named_among_sound_ones(options, words):
    body = request()
    body["motions"].append({"file": "wave.txt", **READING} | options)
    result = analyze(body)
    assert result["verdict"] == ("incomplete" if words else "pass")
    if words:
        reason = stopping(result)["building.ground_motion"]["reason"]
        assert reason.startswith("motions[1] ") and words in reason
    if component := options.get("component"):
        assert result["runs"][1]["ground"]["name"] == f"wave.txt ({component})"


@pytest.mark.parametrize(
    ("name", "head", "vertical"),
    [
        ("a.AT2", "PEER NGA\nKOBE, NISHI-AKASHI, UP (CUE)\nACCELERATION IN UNITS OF G\nNPTS= 300, DT= .01 SEC\n", True),
        (
            "a.AT2",
            "PEER NGA\nKOBE, NISHI-AKASHI, 090 (CUE)\nACCELERATION IN UNITS OF G\nNPTS= 300, DT= .01 SEC\n",
            False,
        ),
        ("a.txt", "JMA KOBE (UD)\n", True),
        ("kobe_ud.txt", "", True),
        ("scaled_up.txt", "JMA KOBE (NS)\n", False),
    ],
)
def test_a_title_or_a_name_tells_a_vertical_record(name, head, vertical, tmp_path):
    (tmp_path / name).write_text(head + "".join(f"{sample / 10:.6f}\n" for sample in SAMPLES))
    result = analyze(request(motions=[{"file": name, "unit": "g", "dt_s": 0.01}]))
    assert (result["runs"][0]["ground"]["vertical"], result["verdict"] == "incomplete") == (vertical, vertical)


def test_the_names_of_vertical_components():
    assert all(map(is_vertical_component, ["UD", "UD2", "U-D", "ＵＤ", "up", "DWN", "HNZ", "Z", "Vertical", "上下動"]))
    assert not any(map(is_vertical_component, ["NS", "EW1", "HNE", "90 DEG", "360", "1", "N021E", "X"]))
    assert not any(map(mentions_only_vertical, ["NS and UD peaks", "Sudbury", "converted", "mud site"]))


def test_an_angle_in_radians_is_doubted():
    storey = STOREY | {"braces": [{"stiffness_kn_per_mm": 10, "angle_deg": 0.7}]}
    reason = stopping(analyze(request(shear_model={"storeys": [storey]})))["building.plausible_inputs"]["reason"]
    assert reason.startswith("shear_model.storeys[0].braces[0].angle_deg is 0.7")
    assert "in rad, it would be 40.1" in reason


def test_the_warnings_of_a_building():
    assert warnings(analyze(request(2, 2, 2))) == {"p_delta_off"}
    assert warnings(analyze(request(2, 0.9))) == {"p_delta_off", "few_motions", "weak_motion"}
    strong = request(shear_model={"storeys": [STOREY | {"spring": SPRING | {"yield_shear_kn": 1500}}]})
    assert "very_strong" in warnings(analyze(strong))


@pytest.mark.parametrize(
    ("place", "verdict", "warned"),
    [({}, "pass", True), ({"angle_deg": 0}, "pass", False), ({"angle_deg": 26}, "pass", False),
     ({"angle_deg": 25}, "incomplete", False)],
)  # fmt: skip
def test_a_brace_spans_its_diagonal(place, verdict, warned):
    storey = STOREY | {"braces": [{"member": "TB1", **place}]}
    result = analyze(request(shear_model={"storeys": [storey]}, members=[TIMBER]))
    assert (result["verdict"], "brace_angle" in warnings(result)) == (verdict, warned)
    assert set(stopping(result)) <= {"building.brace_length"}


@pytest.mark.parametrize(
    ("member", "loading", "moved"),
    [
        (TIMBER, {"sine": {"amplitude_mm": 0.2, "cycles": 1}}, False),
        (TIMBER, {"sine": {"amplitude_mm": 0.3, "cycles": 1}}, True),
        (TIMBER, {"history": {"displacement_mm": [0.3, -0.49]}}, False),
        (TIMBER, {"history": {"displacement_mm": [0.3, -0.5]}}, True),
        (TIMBER, {"protocol": {"steps": [{"strain": 2e-5, "cycles": 1}]}}, False),
        (bundled("wedge-joints")["members"][0], {"history": {"rotation_rad": [1e-5]}}, False),
        (bundled("wedge-joints")["members"][0], {"history": {"rotation_rad": [0.01]}}, True),
        (bundled("rc-improved")["members"][0], {"sine": {"amplitude_rad": 1e-4, "cycles": 1}}, False),
        (bundled("rc-improved")["members"][0], {"sine": {"amplitude_rad": 0.005, "cycles": 1}}, True),
        (bundled("rubber-0c")["members"][0], {"sine": {"amplitude_mm": 0.001, "cycles": 1, "period_s": 1}}, False),
    ],
)
def test_a_cyclic_test_must_move_its_member(member, loading, moved):
    result = cyclic({"member": member} | loading)
    assert ("cyclic_test.moved" not in stopping(result)) == moved
    assert moved or (result["verdict"], result["summary"]["pass"]) == ("incomplete", 0)
    waiver = {"rule": "cyclic_test.moved", "mark": member["mark"], "reason": "Wind"}
    waived = cyclic({"member": member, "waivers": [waiver]} | loading)
    assert ("cyclic_test.moved" in stopping(waived), waived["summary"]["waived"]) == (False, int(not moved))


def repeated(result):
    return [any(warning["id"] == "repeated_mark" for warning in member["warnings"]) for member in result["members"]]


def test_a_mark_with_two_designs_is_warned_of():
    other_place = TIMBER | {"external_id": "2", "loading": {"max_strain": 0.02}}
    other_design = with_values(TIMBER, {"core.width_mm": 110})
    assert repeated(check({"members": [TIMBER, other_place, other_design | {"mark": "TB2"}]})) == [False] * 3
    assert repeated(check({"members": [TIMBER, TIMBER | {"mark": "TB2"}, other_design]})) == [True, False, True]
