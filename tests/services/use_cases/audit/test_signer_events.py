"""A signing key that is lost is never replaced in silence."""

from concurrent.futures import ThreadPoolExecutor

from services.server.app import create_app
from services.use_cases.access import keys
from services.use_cases.audit.events import list_events
from services.use_cases.audit.offline import verify_evidence
from services.use_cases.audit.signer_events import REPLACED, signer_of
from services.use_cases.audit.signing import key_file
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.evidence import evidence_of
from tests.support.store import Store


def replacements(store):
    events = list_events(store.service, LOCAL, 100, action=REPLACED).items
    return [(event["project"], event["details"]) for event in events]


def test_each_project_records_the_new_key_once(new_stack, backend, caplog):
    store = Store(new_stack(backend))
    (job,), _ = store.fill(1, "tower"), store.fill(1, "hall")
    key_file(store.stack.settings).unlink()
    with ThreadPoolExecutor(4) as pool:
        (key_id,) = {signer.public.id for signer in pool.map(signer_of, [store.service] * 4)}
    assert replacements(store) == [("hall", {"key_id": key_id}), ("tower", {"key_id": key_id})]
    assert caplog.text.count(key_id) == 1
    assert verify(store.database).as_json() == {"valid": True, "events": 8}
    signer = signer_of(store.service)
    with evidence_of(store.service, LOCAL, signer, job.id) as file:
        assert verify_evidence(file.read(), [signer.public], None).verification.as_json() == {
            "valid": True,
            "events": 4,
        }


def test_a_server_records_a_lost_key_but_not_its_first(new_stack):
    store = Store(new_stack())
    keys.create(store.database, "A. Engineer", "admin", "default")
    for expected in (0, 1):
        key_file(store.stack.settings).unlink()
        create_app(store.service)
        assert len(replacements(store)) == expected
        store.fill(1)
