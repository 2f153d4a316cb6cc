from dataclasses import replace

from services.files.uploads import MODEL, Upload
from services.job_types.check import CHECK
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from services.use_cases.jobs.sweep import sweep
from tests.support.needs import ROOT
from tests.support.store import Store


def test_a_sweep_announces_each_job_on_the_queue_that_it_was_submitted_to(new_stack):
    store, queues = Store(new_stack()), []
    store.service = replace(store.service, wake=lambda queue, job_id: not queues.append((job_id, queue)))
    model = Upload("bay.ifc", (ROOT / "examples/bim/braced_bay.ifc").read_bytes())
    quick, slow = store.submit(), submit(store.service, LOCAL, CHECK, {}, uploads={MODEL: model})
    sweep(store.service, everything=True)
    assert sorted(queues) == sorted([(quick.id, "checks"), (slow.id, "analyses")] * 2)

    store.drop_triggers()
    store.sql("UPDATE events SET body = '{}' WHERE job_id = :job", job=quick.id)
    queues.clear()
    sweep(store.service, everything=True)
    assert (slow.id, "analyses") in queues
