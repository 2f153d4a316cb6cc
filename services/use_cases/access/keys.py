"""Makes, finds and revokes API keys. Only a key's hash is stored."""

import secrets
import unicodedata
from dataclasses import dataclass

import sqlalchemy as sa

from rules.engine.faults import Fault, refuse_any
from rules.engine.messages import Message
from rules.engine.values import choice_fault, text_fault
from services.foundations.canonical import sha256
from services.foundations.errors import Conflict, NotFound
from services.foundations.store.database import Database
from services.foundations.store.prepared import Prepared
from services.foundations.store.tables import events, keys
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.key_events import CREATED, REVOKED, seal
from services.use_cases.context import LOCAL, ROLES, WORKER, Caller

RESERVED_NAMES = (LOCAL.name, WORKER)
# The trail is asked too, so that emptying the table does not open the store again.
_EVER_MADE = Prepared(sa.select(sa.exists().select_from(keys) | sa.exists().where(events.c.action == CREATED)))


@dataclass(frozen=True)
class Key:
    id: str
    name: str
    project: str
    role: str
    created_at: str
    revoked_at: str | None

    @property
    def caller(self) -> Caller:
        return Caller(self.name, self.project, self.role)


_SELECT = sa.select(*(keys.c[name] for name in Key.__annotations__))
_ACTIVE = _SELECT.where(keys.c.revoked_at.is_(None))
_BY_SECRET, _BY_ID = (Prepared(_ACTIVE.where(column == sa.bindparam("value"))) for column in (keys.c.sha256, keys.c.id))


def person(name: str) -> str:
    """Names that differ only in case, Unicode normalisation, spacing or invisible characters are one person's."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return "".join(letter for letter in folded if not letter.isspace() and unicodedata.category(letter) != "Cf")


def create(database: Database, name: str, role: str, project: str) -> tuple[Key, str]:
    """Returns the key's description and its secret, which cannot be had again."""
    faults = {"name": _name_fault(name), "role": choice_fault(role, ROLES), "project": text_fault(project)}
    refuse_any([Fault(field, fault) for field, fault in faults.items() if fault])
    key_id, secret = secrets.token_hex(8), f"kentei_{secrets.token_urlsafe(32)}"
    details = {"key": key_id, "name": name, "role": role, "seal": seal(sha256(secret))}
    with database.write() as connection:
        event = Chain(connection, project).append(LOCAL.name, CREATED, details)
        key = Key(key_id, name, project, role, event["at"], None)
        connection.execute(keys.insert(), vars(key) | {"sha256": sha256(secret)})
    return key, secret


def _name_fault(name: str) -> Message | None:
    if fault := text_fault(name):
        return fault
    if not person(name) or any(unicodedata.category(letter) == "Cc" for letter in name):
        return Message("name_not_visible", "must be visible text on one line")
    if person(name) in RESERVED_NAMES:
        return Message(
            "name_reserved",
            "is reserved: kentei itself uses the names {local} and {worker}",
            local=LOCAL.name,
            worker=WORKER,
        )
    return None


def all_keys(database: Database) -> list[Key]:
    with database.read() as connection:
        return [Key(*row) for row in connection.execute(_SELECT.order_by(keys.c.created_at))]


def revoke(database: Database, id_or_name: str) -> Key:
    """Revoking a key again changes nothing."""
    key = _only(all_keys(database), id_or_name)
    with database.write() as connection:
        chain, own_row = Chain(connection, key.project), keys.c.id == key.id
        if connection.scalar(sa.select(keys.c.revoked_at).where(own_row)) is None:
            event = chain.append(LOCAL.name, REVOKED, {"key": key.id, "name": key.name})
            connection.execute(keys.update().where(own_row).values(revoked_at=event["at"]))
        return Key(*connection.execute(_SELECT.where(own_row)).one())


def _only(known: list[Key], id_or_name: str) -> Key:
    named = [key for key in known if key.id == id_or_name] or [
        key for key in known if person(key.name) == person(id_or_name)
    ]
    if not named:
        raise NotFound(Message("no_such_key", "No key has that id or name."))
    active = [key for key in named if key.revoked_at is None]
    if len(active) > 1:
        raise Conflict(
            Message(
                "key_name_ambiguous",
                "Several keys have that name. Give one of these ids: {ids}.",
                ids=[key.id for key in active],
            )
        )
    return (active or named)[-1]


def with_secret(database: Database, secret: str) -> Key | None:
    # A secret has 256 random bits, so a quick hash is enough, and the time of the look-up tells nothing of it.
    return _active(database, _BY_SECRET, sha256(secret.encode(errors="replace")))


def with_id(database: Database, key_id: str) -> Key | None:
    return None if text_fault(key_id) else _active(database, _BY_ID, key_id)


def _active(database: Database, query: Prepared, value: str) -> Key | None:
    with database.read() as connection:
        return next((Key(*row) for row in query.rows(connection, value=value)), None)


def is_open(database: Database) -> bool:
    """Tells whether the store has never had a key."""
    with database.read() as connection:
        return not _EVER_MADE.rows(connection)[0][0]
