"""B1 passes in revision A and fails in revision B. No change to the index may hide that from verification."""

import pytest
import sqlalchemy as sa

from services.foundations.store.tables import members
from services.job_types.check import CHECK
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.register import list_members
from services.use_cases.jobs.submit import submit
from tests.support.stack import Stack
from tests.support.store import Store
from tests.support.uploads import brace

BACK_TO_A = "UPDATE latest SET job = 1, verdict = 'pass' WHERE label = ''"
NO_B = "DELETE FROM latest WHERE job = 2"


@pytest.fixture(scope="module")
def filled(backend, tmp_path_factory):
    with Stack(backend, tmp_path_factory.mktemp("index")) as stack:
        store = Store(stack)
        for revision, pitch in (("A", 125), ("B", 500)):
            member = brace("B1", bolts=brace("B1")["bolts"] | {"pitch_mm": pitch})
            store.run(submit(store.service, LOCAL, CHECK, {"members": [member], "labels": {"revision": revision}}))
        for table in ("members", "labels", "bases"):
            with pytest.raises(sa.exc.DBAPIError, match="append-only"):
                store.sql(f"DELETE FROM {table}")
        store.drop_triggers()
        yield store, store.snapshot()


@pytest.fixture
def store(filled):
    store, rows = filled
    store.restore(rows)
    return store


def test_it_starts_whole(store):
    assert verify(store.database).broken is None
    assert [row["verdict"] for row in list_members(store.service, LOCAL, 9, latest=False).items] == ["pass", "fail"]


DAMAGE = {
    "row deleted": ([BACK_TO_A, NO_B, "DELETE FROM members WHERE job = 2"], "register_differs"),
    "latest moved back": ([BACK_TO_A], "latest_differs"),
    "latest deleted": ([NO_B], "latest_differs"),
    "latest refiled": (["UPDATE latest SET verdict = 'pass'"], "latest_differs"),
    "latest added": (["INSERT INTO latest VALUES ('default', 'revision=C', 'B1', 1, 'pass')"], "latest_differs"),
    "row added": (
        ["INSERT INTO members VALUES ('default', 9, 'B1', 'x', 'pass', 0, NULL, 0, NULL)"],
        "row_without_job",
    ),
    "label changed": (["UPDATE labels SET label = 'revision=B'"], "labels_differ"),
    "label deleted": (["DELETE FROM labels"], "labels_differ"),
    "basis changed": (["UPDATE bases SET body = body || ' '"], "basis_differs"),
    "basis swapped": (["UPDATE jobs SET basis = (SELECT min(basis) FROM jobs)"], "basis_differs"),
    "jobs reordered": (
        [
            f"UPDATE {table} SET {key} = 3 WHERE {key} = 1"
            for table, key in (("jobs", "number"), ("members", "job"), ("labels", "job"))
        ],
        "job_out_of_order",
    ),
}
for column in members.c:
    value = "'altered'" if column.type.python_type is str else 77
    DAMAGE[column.name] = [f"UPDATE members SET {column.name} = {value} WHERE job = 2"], "register_differs"


@pytest.mark.parametrize(("statements", "code"), DAMAGE.values(), ids=DAMAGE)
def test_damage_is_reported(store, statements, code):
    for statement in statements:
        store.sql(statement)
    assert verify(store.database, "default").broken.reason.code == code


def test_a_pass_is_not_shown_if_its_job_differs_from_its_events(store):
    store.sql("UPDATE jobs SET title = 'Another building'")
    rows = list_members(store.service, LOCAL, 9, latest=False).items
    assert [(row["verdict"], row.get("code")) for row in rows] == [("incomplete", "job_altered"), ("fail", None)]
