import pytest
from packaging.version import Version

from services.foundations.errors import CannotCompute
from services.job_types import versions
from services.job_types.versions import engine_version, require_as_new_as
from services.use_cases.jobs.documents import submission_of
from tests.support.store import Store

RELEASE = Version(engine_version()).base_version


def test_a_submission_records_the_servers_version(new_stack):
    store = Store(new_stack())
    assert submission_of(store.service, store.submit())["engine_version"] == engine_version()


@pytest.mark.parametrize("server", ["0.0.9", "0.1.0", engine_version(), f"{RELEASE}.dev0"])
def test_a_worker_takes_the_jobs_of_an_older_server(server):
    require_as_new_as({"engine_version": server, "packs": []})


@pytest.mark.parametrize("server", ["999", f"{RELEASE}.post1", "unknown"])
def test_a_worker_that_may_be_behind_its_server_gives_no_verdict(server):
    with pytest.raises(CannotCompute, match=f"lacks kentei {server}"):
        require_as_new_as({"engine_version": server, "packs": []})


@pytest.mark.parametrize(("worker", "server"), [("0.1.0", "0.2.0.dev0"), ("0.2.0.dev0", "0.2.0")])
def test_a_development_version_lies_between_two_releases(worker, server, monkeypatch):
    monkeypatch.setattr(versions, "engine_version", lambda: worker)
    with pytest.raises(CannotCompute, match=f"lacks kentei {server}"):
        require_as_new_as({"engine_version": server, "packs": []})
