import threading

import pytest

from rules.registry import kinds
from services.foundations.errors import Conflict
from services.job_types.registry import JOB_TYPES
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.kept_files import files_of, histories_of
from services.use_cases.jobs.lock import locked
from services.use_cases.jobs.submit import cancel, submit
from services.use_cases.records import upload as keep
from tests.support.analyses import READING, RECORD, analysis, long_analysis
from tests.support.stack import until
from tests.support.store import Store


def submitted(store, body_of=analysis):
    record = keep(store.service, LOCAL, RECORD, **READING).summary
    return submit(store.service, LOCAL, JOB_TYPES["analysis"], body_of(record["id"])), record


def test_progress_rises_and_cancelling_stops_the_computation(new_stack):
    store = Store(new_stack())
    job, _ = submitted(store, long_analysis)
    worker = threading.Thread(target=store.run, args=[job])
    worker.start()
    first = until(lambda: store.now(job).progress, 120)
    until(lambda: store.now(job).progress > first)
    cancel(store.service, LOCAL, job.id)
    worker.join()
    assert store.actions(job) == ["submitted", "started", "cancelled"]
    assert store.sql("SELECT count(*) FROM files") == [(2,)]  # the upload and its samples; a finished job adds its own


def test_a_job_past_its_time_limit_has_no_verdict(new_stack):
    store = Store(new_stack(max_job_s=0.2))
    job = store.run(submitted(store, long_analysis)[0])
    assert (job.status, job.verdict) == ("error", None)
    assert "KENTEI_MAX_JOB_S" in job.error


def test_a_worker_killed_in_mid_analysis_loses_nothing(new_stack, backend):
    stack = new_stack(backend, lease_s=1).start()
    store = Store(stack)
    job, _ = submitted(store, lambda record: long_analysis(record, motions=40))
    until(lambda: store.now(job).progress, 120)
    with locked(store.service, job) as (_, held):  # so that it cannot end between the look and the kill
        assert held.status == "running"
        stack.kill(stack.worker or stack.server)
    stack.start_worker() if stack.worker else stack.start_server()
    assert stack.ended(job.id, 120)["status"] == "done"
    assert "requeued" in store.actions(job)
    assert store.actions(job).count("finished") == 1
    runs = stack.http.get(f"/v1/jobs/{job.id}/result").json()["runs"]
    assert runs == runs[:1] * 40
    assert histories_of(store.service, store.now(job), 3).series("drift_rad")["storey_1"].any()
    assert verify(store.database).broken is None


def test_a_worker_of_all_queues_stops_cleanly(new_stack):
    stack = new_stack("postgresql").start()
    check = stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()
    stack.ended(check["id"])
    stack.worker.terminate()
    assert stack.worker.wait(60) == 0


@pytest.mark.parametrize("damage", ["UPDATE files SET content = :other", "DELETE FROM files"])
def test_files_are_guarded_and_verified(new_stack, backend, damage):
    store = Store(new_stack(backend))
    job, record = submitted(store)
    job = store.run(job)
    [history] = files_of(store.service, job).values()
    statement = f"{damage} WHERE sha256 = :digest"
    with pytest.raises(Exception, match="append-only"):
        store.sql(statement, other=b"other", digest=history)
    assert verify(store.database).broken is None

    store.drop_triggers()
    store.sql(statement, other=b"other", digest=history)
    assert verify(store.database).broken[1:] == (4, job.id, "the file runs/0/histories.npz is missing or altered")
    with pytest.raises(Conflict, match="altered or removed"):
        histories_of(store.service, job, 0)
    store.sql(statement, other=b"other", digest=record["sha256"])
    assert verify(store.database).broken[1:] == (1, None, "the file upload is missing or altered")


def test_no_job_runs_on_altered_samples(new_stack):
    store = Store(new_stack())
    job, _ = submitted(store)
    store.drop_triggers()
    store.sql("UPDATE files SET content = :zeros", zeros=bytes(800))
    job = store.run(job)
    assert (job.status, "altered" in job.error) == ("error", True)
