import pytest

from api_spec.access import Review
from rules.registry import kinds
from services.job_types.check import CHECK
from services.use_cases.audit.verify import verify
from services.use_cases.context import Caller
from services.use_cases.jobs.submit import submit
from tests.support.keys import bearer, new_key

BRACE = kinds()["timber_brb"].example
LESSER = {
    "fail": BRACE | {"bolts": BRACE["bolts"] | {"diameter_mm": 6}},
    "incomplete": {name: value for name, value in kinds()["mortar_brb"].example.items() if name != "limits"},
}


def finished(store, member=BRACE, **more):
    return store.run(submit(store.service, Caller("José Ito", "default"), CHECK, {"members": [member], **more}))


@pytest.fixture
def review(store, client):
    def post(job, name="Ann", decision="approve", **body):
        headers = bearer(new_key(store.stack, "reviewer", name=name))
        return client.post(f"/v1/jobs/{job.id}/reviews", json={"decision": decision, **body}, headers=headers)

    return post


def test_reviews_add_up_and_are_bound_to_the_result(store, client, review):
    job = finished(store)
    assert job.verdict == "pass"
    approval = review(job, result_sha256=job.result_sha256).json
    rejection = review(job, "Bob", "reject", comment="Wrong storey").json
    assert Review().validate(approval) == {}
    assert (approval["reviewed_by"], approval["result_sha256"]) == ("Ann", job.result_sha256)
    listed = client.get(f"/v1/jobs/{job.id}/reviews", headers=bearer(new_key(store.stack))).json
    assert listed["items"] == [approval, rejection]
    assert review(job, result_sha256="0" * 64).status_code == 409
    assert store.actions(job)[3:] == ["reviewed", "reviewed"]
    assert verify(store.database).broken is None


def test_a_review_needs_a_key_and_a_result(store, client, review):
    assert client.post(f"/v1/jobs/{finished(store).id}/reviews", json={"decision": "reject"}).status_code == 401
    assert review(store.submit()).status_code == 409


@pytest.mark.parametrize("name", ["José Ito", "JOSE\u0301 ITO", "\uff2aosé\u3000Ito ", "José\u200b Ito"])
def test_nobody_approves_their_own_submission(store, review, name):
    job = finished(store)
    assert review(job, name).status_code == 403
    assert review(job, name, "reject").status_code == 201


@pytest.mark.parametrize("case", ["fail", "incomplete", "waived"])
def test_approving_less_than_a_clean_pass_needs_a_reason(store, review, case):
    if case == "waived":
        job = finished(store, waivers=[{"rule": "timber_brb.bolt_shear", "reason": "Tested"}])
    else:
        job = finished(store, LESSER[case])
    assert (job.verdict, job.waived) == (("pass", 1) if case == "waived" else (case, 0))
    for blank in ({}, {"comment": " ", "reason": ""}):
        assert [fault["path"] for fault in review(job, **blank).json["errors"]] == ["reason"]
    assert review(job, reason="Tested").json["reason"] == review(job, comment="Tested").json["reason"] == "Tested"
    assert review(job, decision="reject").status_code == 201


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE results SET body = '{}'",
        "UPDATE inputs SET body = '{}'",
        "UPDATE jobs SET verdict = 'fail'",
        "UPDATE jobs SET submitted_by = 'Bob'",
    ],
)
def test_an_altered_job_cannot_be_reviewed(store, review, change):
    job = finished(store)
    store.drop_triggers()
    store.sql(change)
    assert review(job, comment="Read").status_code == 409
    assert "reviewed" not in store.actions(job)


def test_a_job_with_an_altered_earlier_review_gains_no_other(store, review):
    job = finished(store)
    review(job, comment="Read")
    review(job, "Bob", comment="Agreed")
    store.drop_triggers()
    store.sql("UPDATE events SET body = replace(body, 'Read', 'Seen') WHERE action = 'job.reviewed'")
    assert review(job, "Eve", "reject").status_code == 409
    assert store.sql("SELECT count(*) FROM events WHERE action = 'job.reviewed'")[0][0] == 2
