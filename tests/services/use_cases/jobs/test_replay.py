import json
from dataclasses import replace

import pytest

from rules.registry import kinds
from services.foundations.canonical import canonical, sha256
from services.foundations.errors import CannotCompute, Conflict, TooManyJobs
from services.foundations.store import jobs
from services.foundations.store.tables import results
from services.job_types.registry import JOB_TYPES
from services.job_types.versions import engine_version
from services.use_cases.audit.job_events import Action, advance
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs import replay as replays
from services.use_cases.jobs.differences import differences
from services.use_cases.jobs.documents import result_of
from services.use_cases.jobs.lock import locked
from services.use_cases.jobs.replay import replay
from services.use_cases.jobs.submit import submit
from tests.support.store import Store


@pytest.fixture
def store(new_stack):
    return Store(new_stack())


def with_settings(store, **settings):
    return replace(store.service, settings=replace(store.service.settings, **settings))


def finished_by_older_rules(store, change, members=1):
    result = json.loads(result_of(store.service, store.run(store.submit(members=members))))
    change(result)
    content = canonical(result)
    details = {"verdict": result["verdict"], "waived": 0, "result_sha256": sha256(content)}
    with locked(store.service, store.submit(members=members)) as (chain, job):
        jobs.add_document(chain.connection, results, job.id, content)
        return advance(chain, job, "worker", Action.FINISHED, details)


def test_a_replay_is_an_event_and_leaves_the_job_alone(new_stack, backend):
    store = Store(new_stack(backend))
    body = {"member": kinds()["rubber_damper"].example}
    body["protocol"] = {"steps": [{"strain": 0.01, "cycles": 2}], "period_s": 1}
    for job in (*store.fill(1), store.run(submit(store.service, LOCAL, JOB_TYPES["cyclic_test"], body))):
        answer = replay(store.service, LOCAL, job.id)
        assert (answer["identical"], answer["verdict"]) == (True, {"stored": job.verdict, "now": job.verdict})
        assert (store.now(job), store.actions(job)[-1]) == (job, "replayed")
    assert verify(store.database).broken is None


def test_changed_added_and_removed_rules_are_named(store):
    seen = {}

    def older(result):
        checks = result["members"][0]["checks"]
        seen["added"] = checks.pop(0)
        seen["changed"] = dict(changed := next(check for check in checks if check["ratio"]))
        changed.update(version=0, ratio=9.0)
        checks.append(changed | {"rule": "timber_brb.zz_retired", "version": 4})
        result["engine_version"] = "0.0.0"
        del result["rule_versions"][seen["added"]["rule"]]

    answer = replay(store.service, LOCAL, finished_by_older_rules(store, older).id)
    added, changed = seen["added"], seen["changed"]
    assert {rule["rule"]: (rule["stored"], rule["now"]) for rule in answer["changed_rules"]} == {
        added["rule"]: (None, added["version"]),
        changed["rule"]: (0, changed["version"]),
        "timber_brb.zz_retired": (4, None),
    }
    ratio = {"path": f"members[0].checks[{changed['rule']}].ratio", "stored": 9, "now": changed["ratio"]}
    assert ratio in answer["differences"]
    assert (answer["identical"], answer["total_differences"], answer["engine_version"]["stored"]) == (False, 3, "0.0.0")


@pytest.mark.parametrize(("version", "identical"), [("0.0.0", True), (engine_version(), False)])
def test_what_a_later_release_adds_leaves_a_job_identical(store, version, identical):
    def older(result):
        [member] = result["members"]
        idle = next(check for check in member["checks"] if check["verdict"] == "not_applicable")
        member["checks"].remove(idle)
        del member["quantities"]["yield_force_kn"], member["warnings"][0]
        del result["rule_versions"][idle["rule"]]
        result["engine_version"] = version

    answer = replay(store.service, LOCAL, finished_by_older_rules(store, older).id)
    assert (answer["identical"], answer["total_differences"]) == (identical, 0 if identical else 3)
    assert [rule["stored"] for rule in answer["changed_rules"]] == [None]


def test_verdicts_come_first_in_a_capped_list(store):
    def older(result):
        for member in result["members"]:
            member["quantities"]["yield_force_kn"] += 1
        result["verdict"] = result["members"][-1]["verdict"] = "incomplete"

    answer = replay(store.service, LOCAL, finished_by_older_rules(store, older, 250).id)
    paths = [difference["path"] for difference in answer["differences"]]
    assert (paths[:2], len(paths), answer["total_differences"]) == (["verdict", "members[249].verdict"], 200, 252)


@pytest.mark.parametrize(
    ("stored", "now", "differ"),
    [(1e3, 1e3 + 1e-7, 0), (1e3, 1e3 + 1e-5, 1), (1e-16, -1e-13, 0), (0, 1e-8, 1), (1, True, 1), (0, None, 1)],
)
def test_only_rounding_is_forgiven(stored, now, differ):
    assert len([*differences({"a": [stored]}, {"a": [now]})]) == differ


def test_an_input_past_todays_limits_is_reported(store):
    job = store.run(store.submit(members=2))
    answer = replay(with_settings(store, max_members=1), LOCAL, job.id)
    assert (answer["identical"], answer["verdict"]["now"], answer["refused"][0]["path"]) == (False, None, "members")


def test_replays_are_bounded_and_need_a_result(store):
    [job] = store.fill(1)
    with pytest.raises(Conflict, match="no result"):
        replay(store.service, LOCAL, store.submit().id)
    with pytest.raises(CannotCompute, match="KENTEI_MAX_REPLAY_S"):
        replay(with_settings(store, max_replay_s=1e-9), LOCAL, job.id)
    with replays.running, replays.running, pytest.raises(TooManyJobs):
        replay(store.service, LOCAL, job.id)
    assert "replayed" not in store.actions(job)
