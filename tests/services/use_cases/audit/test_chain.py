import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import rfc8785

from services.foundations.store.database import Database
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.verify import verify
from tests.support.store import Store


def test_concurrent_writers_keep_one_unbroken_chain(new_stack, backend):
    stack = new_stack(backend)

    def write(_):
        # An engine of its own, as another process has, so that only the database keeps the writers apart.
        database = Database(stack.settings)
        Store(SimpleNamespace(settings=stack.settings, database=database)).fill(5)
        database.engine.dispose()

    with ThreadPoolExecutor(6) as pool:
        writers = [pool.submit(write, number) for number in range(6)]
        while not all(writer.done() for writer in writers):
            assert verify(stack.database).broken is None
    for writer in writers:
        writer.result()
    assert verify(stack.database).as_json() == {"valid": True, "events": 6 * 5 * 3}


def test_an_auditor_can_follow_the_chain_without_kentei(new_stack, backend):
    store = Store(new_stack(backend))
    job = store.run(store.submit(mark="ブレース"))
    previous = "0" * 64
    for (body,) in store.sql("SELECT body FROM events ORDER BY sequence"):
        event = json.loads(body)
        assert (event["previous"], rfc8785.dumps(event)) == (previous, body.encode())
        previous = hashlib.sha256(body.encode()).hexdigest()
    assert (job.receipt_sequence, job.receipt_hash) == (3, previous)
    ((result,),) = store.sql("SELECT body FROM results")
    assert event["details"]["result_sha256"] == hashlib.sha256(rfc8785.dumps(json.loads(result))).hexdigest()


def test_a_failed_change_leaves_no_event(new_stack, backend):
    store = Store(new_stack(backend))
    with pytest.raises(ZeroDivisionError), store.database.write() as connection:
        Chain(connection, "default").append("local", "job.submitted", {})
        raise ZeroDivisionError
    store.fill(1)
    assert verify(store.database).as_json() == {"valid": True, "events": 3}
