"""A result grows in proportion to its request, and one that is too large to store says so."""

import json
from dataclasses import replace

import pytest

from rules.registry import kinds
from rules.waivers import Waiver, Waivers
from services.foundations.canonical import canonical, canonical_within
from services.foundations.errors import Misconfigured
from services.foundations.examples import bundled
from services.foundations.settings import MB, Settings
from services.job_types.registry import JOB_TYPES
from services.use_cases.context import LOCAL
from services.use_cases.jobs.documents import result_of, submission_of
from services.use_cases.jobs.execute import execute
from services.use_cases.jobs.submit import submit
from tests.support.store import Store
from tests.support.uploads import brace

RULE = "timber_brb.gusset_hinging"


@pytest.fixture
def store(new_stack):
    return Store(new_stack())


def waivers(count, **more):
    return [{"rule": RULE, "reason": f"See calculation report G-{n}, section 4"} | more for n in range(count)]


def check_of(count):
    return {"members": [brace(f"B{n}") for n in range(count)], "waivers": waivers(count)}


def finished(store, body, job_type="check"):
    job = store.run(submit(store.service, LOCAL, JOB_TYPES[job_type], body))
    assert submission_of(store.service, job)["waivers"] == body["waivers"]
    return result_of(store.service, job)


@pytest.mark.parametrize("mark", [None, "B1"])
@pytest.mark.parametrize(
    ("reasons", "shown"),
    [
        (["One", "Two", "One"], "One; Two"),
        (["a" * 2000] * 3, "a" * 2000),
        (["a" * 999, "b" * 999], f"{'a' * 999}; {'b' * 999}"),
        (["a" * 999, "b" * 1000], f"{'a' * 500}… (+1)"),
        ([f"Report {n}" for n in range(5000)], "Report 0; … (+4,999)"),
    ],
    ids=["few", "repeated", "longest", "too long", "many"],
)
def test_reasons_are_joined_up_to_a_length(reasons, shown, mark):
    given = Waivers(Waiver(RULE, reason, mark) for reason in reasons)
    assert given.of_mark(kinds()["timber_brb"], "B1") == {RULE: shown}


def test_twice_the_members_and_waivers_give_twice_the_result(store):
    small, large = (len(finished(store, check_of(count))) for count in (100, 200))
    assert large / small == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("job_type", "body"),
    [
        ("check", {"members": [brace("B1", bolts=brace("B1")["bolts"] | {"pitch_mm": 500})], "hints": True}),
        ("sizing", bundled("timber-sizing") | {"vary": {"bolts.pitch_mm": [125, 250]}}),
        ("cyclic_test", {"member": brace("B1"), "sine": {"amplitude_mm": 20, "cycles": 1}}),
    ],
)
def test_other_jobs_repeat_no_more(store, job_type, body):
    members = json.loads(finished(store, body | {"waivers": waivers(100)}, job_type))["members"]
    reasons = {check["reason"] for member in members for check in member["checks"] if check["rule"] == RULE}
    assert reasons == {"See calculation report G-0, section 4; … (+99)"}


def ended_under_one_mb(store, job_type, body):
    service = replace(store.service, settings=replace(store.service.settings, max_result_mb=1))
    job = submit(service, LOCAL, job_type, body)
    execute(service, job.id)
    return store.now(job)


def test_a_result_too_large_to_store_names_the_limit(new_stack, backend):
    store = Store(new_stack(backend))
    assert ended_under_one_mb(store, JOB_TYPES["check"], check_of(10)).status == "done"
    job = ended_under_one_mb(store, JOB_TYPES["check"], check_of(500))
    assert (job.status, job.verdict) == ("error", None)
    assert "limit in MB of 1 (KENTEI_MAX_RESULT_MB)" in job.error


def test_so_does_a_file_that_the_job_made(store, monkeypatch):
    check = JOB_TYPES["check"]

    def compute(body, workspace):
        workspace.files["runs/0/histories.npz"] = bytes(MB // 2 + 1)
        return check.compute(body, workspace)

    monkeypatch.setitem(JOB_TYPES, check.name, replace(check, compute=compute))
    assert "KENTEI_MAX_RESULT_MB" in ended_under_one_mb(store, check, check_of(1)).error


def test_the_limit_is_exact():
    value = {"members": ["検定"] * 250}
    text = canonical(value)
    assert (canonical_within(value, len(text)), canonical_within(value, len(text) - 1)) == (text, None)


def test_the_limit_cannot_pass_what_a_database_holds(monkeypatch):
    monkeypatch.setenv("KENTEI_MAX_RESULT_MB", "901")
    with pytest.raises(Misconfigured, match="at most 900"):
        Settings.from_environment()
