import re
import ssl
import time
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from itertools import chain, repeat

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from services.use_cases.webhooks.receiver import NotDelivered, post, url_fault
from services.use_cases.webhooks.signature import new_secret, signed_headers
from tests.support.needs import ROOT
from tests.support.stack import free_port


def test_the_signature_is_that_of_the_published_test_vector():
    """It is the vector of the reference libraries of Standard Webhooks."""
    secret, message_id = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek"
    assert signed_headers(secret, message_id, 1614265330, b'{"test": 2432232314}') == {
        "webhook-id": message_id,
        "webhook-timestamp": "1614265330",
        "webhook-signature": "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
    }


@pytest.mark.parametrize(
    ("url", "code"),
    [
        ("", "blank"),
        ("127.0.0.1:{port}/hook", "not_http_url"),
        ("ftp://127.0.0.1:{port}/", "not_http_url"),
        ("http://:{port}/hook", "not_http_url"),
        ("http://127.0.0.1:{port}x/", "not_http_url"),
        ("http://127.0.0.1:{port}99/", "not_http_url"),
        ("http://[127.0.0.1:{port}/", "not_http_url"),
        ("http://127.0.0.1:{port}/a b", "url_not_ascii"),
        ("http://127.0.0.1:{port}/\r\nX:1", "url_not_ascii"),
        ("http://127.0.0.1:{port}/検定", "url_not_ascii"),
        pytest.param("http://127.0.0.1:{port}/" + "a" * 2000, "too_long", id="long"),
    ],
)
def test_a_bad_url_has_a_fault(url, code):
    assert url_fault(url.format(port=free_port())).code == code


def test_the_credentials_and_the_query_of_a_url_are_sent(receiver):
    post(receiver.origin.replace("//", "//ci:p%40ss@") + "?token=t#part", {}, b"{}")
    (sent,) = receiver.accepted
    assert (sent.path, sent.headers["Authorization"]) == ("/?token=t", "Basic Y2k6cEBzcw==")


@pytest.mark.parametrize("status", [301, 302, 307, 308, 404, 410, 500])
def test_only_2xx_is_a_delivery_and_no_redirect_is_followed(new_receiver, status):
    receiver = new_receiver(lambda _: status)
    with pytest.raises(NotDelivered, match=f"HTTP {status}"):
        post(receiver.url, {}, b"{}")
    assert [each.path for each in receiver.posts] == ["/hook"]


@pytest.mark.parametrize("manner", ["hang", "drip"])
def test_a_slow_answer_is_cut_off(receiver, manner):
    receiver.answer = getattr(receiver, manner)
    with pytest.raises(NotDelivered, match=r"no answer within 0\.3 s"):
        post(receiver.url, {}, b"{}", timeout_s=0.3)


@pytest.mark.parametrize("piece", [b"x" * 4096, b"A: b\r\n", b"\0\xff\r\n"], ids=["line", "headers", "binary"])
def test_endless_headers_are_refused(new_receiver, piece):
    receiver = new_receiver(lambda _: chain([b"HTTP/1.1 200 OK\r\n"], repeat(piece)))
    with pytest.raises(NotDelivered, match="no valid HTTP answer"):
        post(receiver.url, {}, b"{}")


def test_a_huge_body_is_not_read(new_receiver):
    megabytes = iter([b"x" * 2**20] * 200)
    receiver = new_receiver(lambda _: chain([b"HTTP/1.1 200 OK\r\n\r\n"], megabytes))
    post(receiver.url, {}, b"{}")
    assert len(list(megabytes)) > 100


def test_https_needs_a_trusted_certificate(new_receiver, tmp_path, monkeypatch):
    key, name, now = (
        ec.generate_private_key(ec.SECP256R1()),
        x509.Name.from_rfc4514_string("CN=test"),
        datetime.now(UTC),
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, file = serialization.Encoding.PEM, tmp_path / "receiver.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(certificate.public_bytes(pem) + private)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(file)
    receiver = new_receiver(tls=tls)

    with pytest.raises(NotDelivered, match="certificate verify failed"):
        post(receiver.url, {}, b"{}")
    monkeypatch.setenv("SSL_CERT_FILE", str(file))
    post(receiver.url, {}, b"{}")
    assert len(receiver.posts) == 1
    receiver.answer = receiver.drip
    with pytest.raises(NotDelivered, match="no answer within"):
        post(receiver.url, {}, b"{}", timeout_s=0.3)


def test_the_function_in_the_manual_verifies_a_signature(receiver):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/guide/webhooks.md").read_text(encoding="utf-8"), re.S)
    exec(code, manual := {})
    secret = new_secret()
    for age_s in (0, 600):
        post(receiver.url, signed_headers(secret, "msg_1", int(time.time()) - age_s, b"{}"), b"{}")
    fresh, old = receiver.posts
    assert manual["is_genuine"](secret, fresh.headers, fresh.body)
    assert not manual["is_genuine"](secret, fresh.headers, b"[]")
    assert not manual["is_genuine"](new_secret(), fresh.headers, fresh.body)
    assert not manual["is_genuine"](secret, old.headers, old.body)
    assert not manual["is_genuine"](secret, {}, b"")
