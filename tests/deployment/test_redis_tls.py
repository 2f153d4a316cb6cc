"""A real Redis that speaks TLS, with a self-signed certificate for 127.0.0.1."""

import pytest
from kombu import pools

from rules.registry import kinds
from services.foundations.errors import Misconfigured
from services.foundations.settings import Settings
from services.worker.broker import Publisher, check_broker
from tests.support.needs import need_program
from tests.support.stack import Stack, listening, until

CERTIFICATE = (
    "req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert"
)
TLS = "--bind 127.0.0.1 --port 0 --tls-cert-file cert --tls-key-file key --tls-auth-clients no --tls-port"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack("sqlite", tmp_path_factory.mktemp("tls")) as stack:
        assert stack.spawn(need_program("openssl"), *CERTIFICATE.split()).wait() == 0
        stack.spawn(need_program("redis-server"), *TLS.split(), stack.redis_port)
        until(lambda: listening(stack.redis_port), 10)
        yield stack


def url(stack, host="127.0.0.1", query="?ssl_ca_certs={}"):
    return f"rediss://{host}:{stack.redis_port}/0" + query.format(stack.folder / "cert")


@pytest.mark.parametrize(
    ("host", "query", "system_trusts", "connects"),
    [
        ("127.0.0.1", "", False, False),
        ("127.0.0.1", "", True, True),
        ("localhost", "", True, False),
        ("127.0.0.1", "?ssl_ca_certs={}", False, True),
        ("localhost", "?ssl_ca_certs={}", False, False),
        ("localhost", "?ssl_cert_reqs=none", False, True),
    ],
)
def test_the_certificate_and_its_name_are_verified(stack, caplog, monkeypatch, host, query, system_trusts, connects):
    if system_trusts:
        monkeypatch.setenv("SSL_CERT_FILE", str(stack.folder / "cert"))
    pools.reset()  # kombu would reuse the connection of another case
    settings = Settings(broker_url=url(stack, host, query))
    check_broker(settings)
    assert ("ssl_ca_certs" in caplog.text) is not connects
    assert Publisher(settings)("unheard", "no job") is connects


def test_a_job_runs(stack):
    stack.options["broker_url"] = url(stack)
    stack.start_server()
    assert stack.http.get("/readyz").status_code == 200
    job = stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()
    assert stack.ended(job["id"])["status"] == "done"


@pytest.mark.parametrize(
    "bad", ["rediss://127.0.0.1:1/0?ssl_cert_reqs=no", "redsi://127.0.0.1:1", "redis://127.0.0.1:x"]
)
def test_a_bad_url_stops_the_start(bad):
    with pytest.raises(Misconfigured, match="KENTEI_BROKER_URL must look like"):
        check_broker(Settings(broker_url=bad))
