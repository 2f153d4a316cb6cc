import copy
import io
import json

import numpy as np
import pytest

from tests.support.analyses import JOINT, READING, RECORD, SAMPLES, analysis, frame, upload

RULES = ["building.peak_drift", "building.residual_drift", "building.bolt_elongation"]
RULES += [f"building.column_{name}" for name in ("compression", "tension", "interaction")]
BRACKET = JOINT | {"bracket_length_mm": 600, "bracket_second_moment_mm4": 5e8}


@pytest.fixture
def record(http):
    return upload(http)["id"]


@pytest.fixture
def run(http):
    def finished(body):
        response = http.post("/v1/analyses", json=body, headers={"Prefer": "wait=100"})
        assert response.json().get("status") == "done", response.text
        return response.json()

    return finished


def verdicts(result):
    """The last rule is that of braced beams, which these frames do not have."""
    return [check["verdict"] for check in result["checks"][:-1]]


def test_each_rule_names_the_worst_storey_of_the_worst_run(run, record):
    job = run(analysis(record, {"scale": 1}, {"scale": 12}, {"scale": 2}))
    result, worst = job["result"], job["result"]["runs"][1]
    drift, residual, bolts, *_ = result["checks"]
    assert [check["rule"] for check in result["checks"][:-1]] == RULES
    assert [check["capacity"] for check in result["checks"][:3]] == [0.01, 0.0025, 0.1]
    assert (drift["run"], drift["storey"]) == (1, np.argmax(worst["peak_drift_rad"]) + 1)
    assert drift["demand"] == max(worst["peak_drift_rad"])
    assert residual["demand"] == pytest.approx(max(map(abs, worst["residual_drift_mm"])) / 3500)
    assert bolts["demand"] == pytest.approx(worst["base"]["cumulative_rotation_rad"] * 400 / 600)
    assert job["verdict"] == result["verdict"] == drift["verdict"] == "fail"


def test_a_motion_is_scaled_by_factor_pgv_or_pga(http, run):
    plain, declared = upload(http), upload(http, **READING, declared_pgv_cm_per_s=10)
    body = analysis(plain["id"], {}, {"scale": 0.5}, {"pgv_cm_per_s": 4}, {"pga_m_per_s2": 0.3})
    body["motions"].append({"record": declared["id"], "pgv_cm_per_s": 4})
    result = run(body)["result"]
    scales = [1, 0.5, 4 / plain["pgv_cm_per_s"], 0.3 / abs(SAMPLES).max(), 0.4]
    assert [each["scale"] for each in result["runs"]] == pytest.approx(scales)
    drifts = np.array([each["peak_drift_rad"][0] for each in result["runs"]])
    assert drifts / drifts[0] == pytest.approx(scales, rel=1e-6)  # the frame stays elastic
    assert (result["verdict"], result["free_vibration_s"], result["time_step_s"]) == ("pass", 20, 0.005)


def test_a_collapse_fails_every_rule_and_no_waiver_excuses_it(run, record):
    alone = run(analysis(record))["result"]["runs"]
    waivers = [{"rule": rule, "reason": "Agreed"} for rule in RULES]
    job = run(analysis(record, {}, {"scale": 500}, {}, waivers=waivers))
    first, fallen, last = job["result"]["runs"]
    unconfirmed = {"further_runs": [], "residual_drift_spread_rad": None, "largest_ratio": 0}  # every rule is waived
    assert [first] == [last] == [alone[0] | unconfirmed]
    assert (fallen["collapsed"], fallen["residual_drift_mm"], fallen["residual_roof_mm"]) == (True, None, None)
    assert 0 < fallen["ended_at_s"] < 3
    assert (job["verdict"], job["waived"]) == ("fail", 0)
    for check in job["result"]["checks"][:-1]:
        assert (check["verdict"], check["ratio"], check["run"]) == ("fail", None, 1)
        assert check["reason"] == f"runs[1] collapsed at {fallen['ended_at_s']:g} s"


@pytest.mark.parametrize("scale", [1e9, 1e15])
def test_an_absurd_motion_fails_in_valid_json(http, run, record, scale):
    job = run(analysis(record, {"scale": scale}, free_vibration_s=1))
    assert verdicts(job["result"]) == ["fail"] * 6
    assert http.get(job["links"]["histories"]).status_code == 200


def test_residual_drift_is_not_checked_until_the_building_has_settled(run, record):
    result = run(analysis(record, free_vibration_s=1))["result"]
    assert (result["verdict"], verdicts(result)) == ("incomplete", ["pass", "not_checked", *["pass"] * 4])
    assert "free_vibration_s" in result["checks"][1]["reason"]
    enough = 10 * result["first_period_s"]
    assert run(analysis(record, free_vibration_s=enough))["verdict"] == "pass"
    assert run(analysis(record, free_vibration_s=enough * 0.999))["verdict"] == "incomplete"


def test_a_slow_building_gets_ten_periods_by_default(run, record):
    result = run(analysis(record, frame=frame(10, base={"type": "fixed"})))["result"]
    assert result["free_vibration_s"] == result["defaults"]["free_vibration_s"] == 10 * result["first_period_s"] > 20
    assert verdicts(result) == ["pass", "pass", "not_applicable", *["pass"] * 3]


def test_limits_and_waivers_apply_to_the_building(run, record):
    strict = analysis(record, limits={"peak_drift_rad": 1e-4})
    assert run(strict)["verdict"] == "fail"
    job = run(strict | {"waivers": [{"rule": RULES[0], "mark": "F1", "reason": "No cladding"}]})
    check = job["result"]["checks"][0]
    assert (job["verdict"], job["waived"], check["verdict"], check["reason"]) == ("pass", 1, "waived", "No cladding")
    assert check["ratio"] > 1


def test_warnings_change_no_verdict(run, record):
    def warned(**fields):
        result = run(analysis(record, *[{"scale": 1.1}] * 3, **fields))["result"]
        assert result["verdict"] == "pass"
        return {warning["id"] for warning in result["warnings"]} - {"building.out_of_plane_buckling"}

    assert warned() == {"building.p_delta_off"}
    assert warned(frame=frame(p_delta=True)) == set()
    assert "building.coarse_time_step" in warned(frame=frame(1, p_delta=True), time_step_s=0.02)


def test_histories_have_the_peaks_of_the_result(running, http, run, record):
    job = run(analysis(record, {}, {"scale": 10}, free_vibration_s=2))
    link, second = job["links"]["histories"], job["result"]["runs"][1]
    for quantity in ("drift_rad", "shear_kn", "absolute_acceleration_m_per_s2"):
        query = {"run": 1, "quantity": quantity}
        history = http.get(link, params=query).json()
        series = np.array([history["series"]["storey_1"], history["series"]["storey_2"]])
        assert abs(series).max(axis=1) == pytest.approx(second[f"peak_{quantity}"], rel=1e-6)
        assert history["time_s"] == pytest.approx(np.arange(1003) * 0.005)
        text = running.http.get(link, params=query | {"format": "csv"}).text
        assert text == running.http.get(link, params=query, headers={"Accept": "text/csv"}).text
        assert text.startswith("time_s,storey_1,storey_2\r\n")
        assert np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T.tolist() == [
            history["time_s"],
            *series.tolist(),
        ]
    for query, path in (({"run": 2}, "run"), ({"run": -1}, "run"), ({"quantity": "drift"}, "quantity")):
        assert [fault["path"] for fault in http.get(link, params=query).json()["errors"]] == [path]


def test_a_generated_motion_is_stored_with_the_job(http, run):
    job = run({"frame": frame(), "motions": [{"synthetic": {"spectrum": "jp_level_1"}, "pgv_cm_per_s": 5}]})
    assert job["result"]["runs"][0]["ground"]["pgv_cm_per_s"] == pytest.approx(5)
    finished = http.get("/v1/audit/events", params={"job": job["id"]}).json()["items"][-1]
    assert set(finished["details"]["files"]) == {"runs/0/histories.npz", "runs/0/motion.f8"}


def changed(body, path, value):
    body = place = json.loads(json.dumps(body))
    *parents, last = (
        int(step) if step.isdigit() else step for step in path.replace("[", ".").replace("]", "").split(".")
    )
    for step in parents:
        place = place[step]
    if value is None:
        del place[last]
    else:
        place[last] = copy.deepcopy(value)
    return body


BRACE = {"bay": 1, "stiffness_kn_per_mm": 50}
TABLE = {"periods_s": [1, 0.5], "psa_m_per_s2": [1, 1]}


@pytest.mark.parametrize(
    ("path", "value", "inner"),
    [
        ("frame", None, ""),
        ("frame.bays_mm", [], ""),
        ("frame.bays_mm", [6000] * 21, ""),
        ("frame.bays_mm[0]", 0, ""),
        ("frame.storeys", frame(61)["storeys"], ""),
        ("frame.storeys[1].mass_t", "30", ""),
        ("frame.storeys[1].column.area_mm2", None, ""),
        ("frame.storeys[0].beam_joint", JOINT | {"bracket_length_mm": 600}, ".bracket_second_moment_mm4"),
        ("frame.storeys[0].beam_joint", BRACKET | {"bracket_length_mm": 1501}, ".bracket_length_mm"),
        ("frame.storeys[1].beam_joint", BRACKET | {"strength_knm": 601}, ".strength_knm"),
        ("frame.storeys[0].braces", [BRACE | {"bay": 2}], "[0].bay"),
        ("frame.storeys[0].braces", [BRACE, {"bay": 1}], "[1]"),
        ("frame.storeys[0].braces", [BRACE | {"hardening_ratio": 0.6}], "[0].hardening_ratio"),
        ("frame.base.strength_knm", 601, ""),
        ("frame.base", {"type": "hinged"}, ".type"),
        ("frame.base", {"type": ["wedge"]}, ".type"),
        ("frame.base", {"type": "fixed", "strength_knm": 1}, ".strength_knm"),
        ("frame.column_head_joint", JOINT, ""),
        ("frame.damping_ratio", 0.21, ""),
        ("frame.hardening_ratio", 0, ""),
        ("frame.p_delta", 1, ""),
        ("frame", frame(p_delta=True, elastic_modulus_mpa=100), ""),
        ("motions", [], ""),
        ("motions", [{}] * 201, ""),
        ("motions[0].record", "unknown", ""),
        ("motions[0].record", None, ""),
        ("motions[0].scale", 0, ""),
        ("motions[0].synthetic", {"spectrum": "jp_level_2"}, ""),
        ("motions[0]", {"record": "any", "scale": 1, "pgv_cm_per_s": 50}, ".pgv_cm_per_s"),
        ("motions[0]", {"synthetic": {"spectrum": "jp_level_3"}}, ".synthetic.spectrum"),
        ("motions[0]", {"synthetic": {"spectrum": TABLE}}, ".synthetic.spectrum.periods_s"),
        ("time_step_s", 0.021, ""),
        ("free_vibration_s", 0.9, ""),
        ("limits", {"peak_drift_rad": 0}, ".peak_drift_rad"),
        ("waivers", [{"rule": RULES[0], "mark": "F2", "reason": "Another frame"}], "[0].mark"),
    ],
)
def test_invalid_input_is_refused_with_its_path(idle, project, path, value, inner):
    response = idle.post("/v1/analyses", json=changed(analysis(upload(idle)["id"], project=project), path, value))
    assert (response.status_code, [fault["path"] for fault in response.json()["errors"]]) == (422, [path + inner])
    assert idle.get("/v1/jobs", params={"project": project}).json()["items"] == []


def test_too_many_steps_and_an_unscalable_record_are_refused(idle):
    [fault] = idle.post("/v1/analyses", json=analysis(upload(idle)["id"], time_step_s=1e-5)).json()["errors"]
    assert (fault["path"], "2,000,000 (KENTEI_MAX_STEPS)" in fault["message"]) == ("motions[0]", True)
    steady = upload(idle, b"1.0\n" * 50)["id"]  # its velocity is a straight line
    [fault] = idle.post("/v1/analyses", json=analysis(steady, {"pgv_cm_per_s": 50})).json()["errors"]
    assert fault["path"] == "motions[0].pgv_cm_per_s"


def test_the_server_opens_no_path(idle, tmp_path):
    (tmp_path / "wave.txt").write_bytes(RECORD)
    answers = [
        idle.post("/v1/analyses", json={"frame": frame(), "motions": [{"file": str(tmp_path / name), **READING}]})
        for name in ("wave.txt", "absent.txt")
    ]
    assert answers[0].status_code == 422
    assert answers[0].json()["errors"] == answers[1].json()["errors"]
    assert "motions[0].file" in [fault["path"] for fault in answers[0].json()["errors"]]
