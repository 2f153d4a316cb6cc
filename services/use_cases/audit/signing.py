"""Keeps the server's Ed25519 key, and signs statements with it."""

import base64
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat

from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.canonical import canonical, sha256
from services.foundations.errors import Misconfigured, Unreadable
from services.foundations.settings import Settings

# The purpose is signed too. Otherwise an old receipt could stand as the head of a chain cut before a review.
RECEIPT = "kentei-receipt-1"
EVIDENCE = "kentei-evidence-1"


def _message(purpose: str, statement: Json) -> bytes:
    return canonical({"purpose": purpose, "statement": statement})


@dataclass(frozen=True)
class PublicKey:
    key: Ed25519PublicKey

    @classmethod
    def from_pem(cls, pem: str) -> "PublicKey":
        with suppress(ValueError, UnsupportedAlgorithm):
            if isinstance(key := serialization.load_pem_public_key(pem.encode()), Ed25519PublicKey):
                return cls(key)
        raise Unreadable(Message("bad_public_key", "The public key is not an Ed25519 public key in PEM form."))

    @cached_property
    def id(self) -> str:
        return sha256(self.key.public_bytes_raw())

    @property
    def pem(self) -> str:
        return self.key.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()

    def has_signed(self, purpose: str, signed: Json) -> bool:
        statement = {name: value for name, value in signed.items() if name not in ("key_id", "signature")}
        try:
            self.key.verify(from_base64(signed["signature"]), _message(purpose, statement))
        except (InvalidSignature, KeyError, TypeError, ValueError):
            return False
        return signed.get("key_id") == self.id


class Signer:
    def __init__(self, path: Path) -> None:
        try:
            key = serialization.load_pem_private_key(path.read_bytes(), password=None)
        except OSError as error:
            raise Misconfigured(
                Message(
                    "signing_key_unreadable",
                    "Cannot read the signing key {path}: {cause}.",
                    path=str(path),
                    cause=str(error.strerror),
                )
            ) from None
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PrivateKey):
            raise Misconfigured(
                Message(
                    "bad_signing_key",
                    "The signing key {path} is not an unencrypted Ed25519 private key in PEM form.",
                    path=str(path),
                )
            )
        self._key, self.public = key, PublicKey(key.public_key())

    def sign(self, purpose: str, statement: Json) -> Json:
        signature = base64.b64encode(self._key.sign(_message(purpose, statement))).decode()
        return statement | {"key_id": self.public.id, "signature": signature}


def key_file(settings: Settings) -> Path:
    return Path(settings.signing_key_file or settings.data_dir / "signing-key.pem")


def open_signer(settings: Settings) -> Signer:
    """Makes the key if there is none."""
    path = key_file(settings)
    try:
        if not path.exists():
            _make_key(path)
    except OSError as error:
        raise Misconfigured(
            Message(
                "cannot_make_signing_key",
                "Cannot make the signing key {path}: {cause}.",
                path=str(path),
                cause=str(error.strerror),
            )
        ) from None
    return Signer(path)


def _make_key(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".key-") as draft:  # mode 600
        draft.write(Ed25519PrivateKey.generate().private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
        draft.flush()
        os.fsync(draft.fileno())
        # A link appears whole and replaces nothing, so processes that start together all get the first one's key.
        with suppress(FileExistsError):
            os.link(draft.name, path)


def from_base64(text: str) -> bytes:
    """Refuses every other spelling of the same bytes."""
    content = base64.b64decode(text)
    if base64.b64encode(content).decode() != text:
        raise ValueError("not plain base64")
    return content
