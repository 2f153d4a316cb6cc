import pytest

from services.errors import CannotCompute
from services.jobs.read import submission_of
from services.jobs.versions import engine_version, require_as_new_as
from tests.support.store import Store


def test_a_submission_records_the_servers_version(new_stack):
    store = Store(new_stack())
    assert submission_of(store.service, store.submit())["engine_version"] == engine_version()


@pytest.mark.parametrize("server", ["0.0.9", engine_version(), f"{engine_version()}.dev1"])
def test_a_worker_takes_the_jobs_of_an_older_server(server):
    require_as_new_as({"engine_version": server, "packs": []})


@pytest.mark.parametrize("server", ["999", f"{engine_version()}.post1", "unknown"])
def test_a_worker_that_may_be_behind_its_server_gives_no_verdict(server):
    with pytest.raises(CannotCompute, match=f"lacks kentei {server}"):
        require_as_new_as({"engine_version": server, "packs": []})
