import pytest

from rules.registry import kinds


@pytest.mark.parametrize("kind", ["rubber_damper", "mortar_brb", "wedge_joint", "rc_beam"])
def test_a_cyclic_test_is_a_job(http, project, kind):
    protocol = {"steps": [{"strain": 0.01, "cycles": 2}], "period_s": 1}
    body = {"project": project, "member": kinds()[kind].example, "protocol": protocol}
    job = http.post("/v1/cyclic-tests", json=body, headers={"Prefer": "wait=100"}).json()
    assert (job["type"], job["status"], len(job["result"]["cycles"])) == ("cyclic_test", "done", 2)
    assert http.get(job["links"]["members"]).json()["items"] == job["result"]["members"]


def test_a_damper_without_a_time_step_is_refused(http):
    body = {"member": kinds()["rubber_damper"].example, "history": {"displacement_mm": [0, 1]}}
    response = http.post("/v1/cyclic-tests", json=body)
    assert (response.status_code, "history.dt_s" in response.text) == (422, True)
