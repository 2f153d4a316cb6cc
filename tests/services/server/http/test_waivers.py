import pytest

from rules.registry import kinds
from tests.rules.generators import changed

MEMBER = changed(kinds()["timber_brb"].example, {"limits.core_strain": 0.02})
WAIVER = {"rule": "timber_brb.core_strain", "mark": "TB1", "reason": "試験で確認済み"}


def post(running, waivers):
    body = {"project": "waivers", "members": [MEMBER], "waivers": waivers}
    return running.http.post("/v1/checks", json=body, headers={"Prefer": "wait=60"})


def test_a_waiver_is_counted_beside_each_verdict_and_kept_in_the_trail(running):
    job = post(running, [WAIVER]).json()
    result = job["result"]
    assert (job["verdict"], job["waived"]) == ("pass", 1)
    assert result["summary"]["waived"] == result["members"][0]["waived"] == 1
    submitted = running.http.get("/v1/audit/events", params={"job": job["id"]}).json()["items"][0]
    assert (submitted["actor"], submitted["details"]["waivers"]) == (job["submitted_by"], [WAIVER])


@pytest.mark.parametrize(
    ("waivers", "path"),
    [
        ([{"rule": WAIVER["rule"]}], "waivers[0].reason"),
        ([WAIVER | {"reason": " "}], "waivers[0].reason"),
        ([WAIVER, WAIVER | {"rule": "nothing"}], "waivers[1].rule"),
        ([WAIVER | {"mark": "TB2"}], "waivers[0].mark"),
        ([WAIVER | {"mark": None}], "waivers[0].mark"),
        ([None], "waivers[0]"),
        (WAIVER, "waivers"),
    ],
)
def test_a_bad_waiver_is_refused(running, waivers, path):
    response = post(running, waivers)
    assert response.status_code == 422
    assert [error["path"] for error in response.json()["errors"]] == [path]
