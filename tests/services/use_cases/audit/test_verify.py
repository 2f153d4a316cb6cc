"""Three finished jobs make events 1 to 9. The damage is done to the second: events 4, 5 and 6."""

import json

import pytest

from services.foundations.canonical import sha256
from services.foundations.errors import Conflict
from services.foundations.store.tables import jobs
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.find import ALTERED, list_jobs
from tests.support.stack import Stack
from tests.support.store import Store

EVENT = "project = 'default' AND sequence"


@pytest.fixture(scope="module")
def filled(backend, tmp_path_factory):
    with Stack(backend, tmp_path_factory.mktemp("trail")) as stack:
        store = Store(stack)
        store.jobs = store.fill()
        store.fill(1, "other")
        store.drop_triggers()
        yield store, store.snapshot()


@pytest.fixture
def store(filled):
    store, rows = filled
    store.restore(rows)
    assert verify(store.database).as_json() == {"valid": True, "events": 12}
    return store


def swap(table):
    return [
        f"CREATE TABLE copy AS SELECT * FROM {table}",
        f"UPDATE {table} SET body = (SELECT body FROM copy WHERE job_id IN (:job, :next) AND job_id <> {table}.job_id)"
        " WHERE job_id IN (:job, :next)",
        "DROP TABLE copy",
    ]


DAMAGE = {
    "event changed": ([f"UPDATE events SET body = replace(body, 'worker', 'x') WHERE {EVENT} = 5"], 5, "its hash"),
    "hash changed": ([f"UPDATE events SET hash = 'x' WHERE {EVENT} = 5"], 5, "its hash"),
    "event refiled": ([f"UPDATE events SET job_id = :next WHERE {EVENT} = 5"], 5, "another job"),
    "first event removed": ([f"DELETE FROM events WHERE {EVENT} = 1"], 1, "event is missing"),
    "event removed": ([f"DELETE FROM events WHERE {EVENT} = 5"], 5, "event is missing"),
    "last event removed": ([f"DELETE FROM events WHERE {EVENT} = 9"], 9, "event is missing"),
    "all events removed": (["DELETE FROM events WHERE project = 'default'"], 1, "event is missing"),
    "events reordered": (
        [f"UPDATE events SET sequence = {new} WHERE {EVENT} = {old}" for old, new in ((5, 99), (6, 5), (99, 6))],
        5,
        "out of place",
    ),
    "head removed": (["DELETE FROM heads WHERE project = 'default'"], 9, "recorded head"),
    "end cut off and head moved back": (
        [
            f"DELETE FROM events WHERE {EVENT} = 9",
            f"UPDATE heads SET sequence = 8, hash = (SELECT hash FROM events WHERE {EVENT} = 8) WHERE {EVENT} = 9",
        ],
        8,
        "differs from its events",
    ),
    "job removed": (
        [f"DELETE FROM {table} WHERE job_id = :job" for table in ("inputs", "results")]
        + ["DELETE FROM jobs WHERE id = :job"],
        4,
        "job is missing",
    ),
}
for name, sequence in (("input", 4), ("result", 6)):
    change = f"UPDATE {name}s SET body = replace(body, 'B2', 'B9') WHERE job_id = :job"
    DAMAGE |= {
        f"{name} changed": ([change], sequence, f"{name} does not match"),
        f"{name} removed": ([f"DELETE FROM {name}s WHERE job_id = :job"], sequence, f"{name} is missing"),
        f"{name}s swapped": (swap(f"{name}s"), sequence, f"{name} does not match"),
    }


@pytest.mark.parametrize(("statements", "sequence", "reason"), DAMAGE.values(), ids=DAMAGE)
def test_damage_is_reported_with_its_entry(store, statements, sequence, reason):
    for statement in statements:
        store.sql(statement, job=store.jobs[1].id, next=store.jobs[2].id)
    for project in (None, "default"):
        broken = verify(store.database, project).broken
        assert (broken.project, broken.sequence) == ("default", sequence)
        assert reason in broken.reason
    assert verify(store.database, "other").broken is None


# The queue's own columns are no record, and the documents' foreign keys hold the id.
@pytest.mark.parametrize("column", sorted(set(jobs.c.keys()) - {"number", "progress", "due", "id"}))
def test_every_copied_column_is_held_to_the_events(store, column):
    job = store.jobs[1]
    value = 77 if jobs.c[column].type.python_type is int else "altered"
    store.sql(f"UPDATE jobs SET {column} = :value WHERE id = :job", value=value, job=job.id)
    broken = verify(store.database, "default").broken
    assert (broken.project, broken.job) == ("default", job.id)
    assert broken.sequence in (4, 6)


def test_an_event_changed_with_its_hash_breaks_the_next_link(store):
    ((body,),) = store.sql(f"SELECT body FROM events WHERE {EVENT} = 5")
    body = body.replace("worker", "x")
    store.sql(f"UPDATE events SET body = :body, hash = :hash WHERE {EVENT} = 5", body=body, hash=sha256(body))
    assert verify(store.database).broken[1:] == (6, store.jobs[1].id, "the event does not follow the one before it")


def test_a_result_changed_with_its_copied_hash_is_reported(store):
    job = store.jobs[1].id
    store.sql("UPDATE results SET body = '{}' WHERE job_id = :job", job=job)
    store.sql("UPDATE jobs SET result_sha256 = :hash WHERE id = :job", job=job, hash=sha256("{}"))
    assert verify(store.database).broken[1:] == (6, job, "the job's result_sha256 differs from its events")


@pytest.mark.parametrize(("table", "read"), [("inputs", input_of), ("results", result_of)])
def test_an_altered_document_is_not_served(store, table, read):
    store.sql(f"UPDATE {table} SET body = body || ' '")
    with pytest.raises(Conflict, match="altered"):
        read(store.service, store.jobs[0])


def test_a_job_whose_input_was_altered_gets_no_verdict(store):
    job = store.submit()
    store.sql("UPDATE inputs SET body = replace(body, 'B1', 'B9') WHERE job_id = :job", job=job.id)
    job = store.run(job)
    assert (job.status, job.verdict) == ("error", None)


@pytest.mark.parametrize("value", ["CAST(x'7bff7d' AS TEXT)", "x'7bff7d'"], ids=["not UTF-8", "a blob"])
@pytest.mark.parametrize(("table", "sequence"), [("events", 1), ("inputs", 1), ("results", 3)])
def test_bytes_that_only_sqlite_would_store_are_reported(new_stack, table, sequence, value):
    store = Store(new_stack())
    (job,) = store.fill(1)
    store.drop_triggers()
    store.sql(f"UPDATE {table} SET body = {value}")
    assert verify(store.database).broken[:3] == ("default", sequence, job.id)
    if read := {"inputs": input_of, "results": result_of}.get(table):
        with pytest.raises(Conflict, match="altered"):
            read(store.service, job)


@pytest.mark.slow
def test_the_command_names_the_entry_and_exits_with_1(store):
    intact = store.stack.kentei("audit", "verify", "--json")
    assert (intact.returncode, json.loads(intact.stdout)) == (0, {"valid": True, "events": 12})
    job = store.jobs[1]
    forged = "fail" if job.verdict == "pass" else "pass"
    store.sql("UPDATE jobs SET verdict = :verdict WHERE id = :job", verdict=forged, job=job.id)
    broken = store.stack.kentei("audit", "verify")
    assert broken.returncode == 1
    assert f"project default, event 6, job {job.id}: the job's verdict differs" in broken.stdout


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE jobs SET verdict = 'incomplete' WHERE id = :job",
        "UPDATE jobs SET waived = 1 WHERE id = :job",
        "UPDATE jobs SET title = 'Another building' WHERE id = :job",
        "UPDATE jobs SET receipt_sequence = 0 WHERE id = :job",
        "UPDATE jobs SET result_sha256 = input_sha256 WHERE id = :job",
        "UPDATE events SET body = body || ' ' WHERE job_id = :job AND action = 'job.finished'",
        "DELETE FROM events WHERE job_id = :job AND action = 'job.submitted'",
    ],
)
def test_a_verdict_that_its_events_do_not_vouch_for_is_never_shown(store, change):
    first, job, last = store.jobs
    store.sql(change, job=job.id)
    with pytest.raises(Conflict, match="differs from its events"):
        store.now(job)
    listed = list_jobs(store.service, LOCAL, 10, project="default").items
    assert listed[::2] == [last, first]
    assert (listed[1].status, listed[1].verdict, listed[1].error) == ("error", None, ALTERED)
    assert list_jobs(store.service, LOCAL, 10, job.id, project="default").items == [first]


def test_a_repeated_request_is_not_given_an_altered_verdict(store):
    job = store.run(store.submit(key="once"))
    store.sql("UPDATE jobs SET verdict = 'incomplete' WHERE id = :job", job=job.id)
    with pytest.raises(Conflict, match="differs from its events"):
        store.submit(key="once")
