"""What every use case is given: the service that it runs in, and who is calling."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from services.settings import Settings
from services.store.database import Database


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database
    wake: Callable[[str, str], bool]  # tells a worker of a queue about a job's id; False if the broker is down


class Permission(StrEnum):
    READ = "read"
    SUBMIT = "submit or cancel"
    REVIEW = "review"
    AUDIT = "verify or replay"


ROLES = {
    "submitter": {Permission.READ, Permission.SUBMIT},
    "reviewer": {Permission.READ, Permission.REVIEW},
    "auditor": {Permission.READ, Permission.AUDIT},
    "admin": set(Permission),
}


@dataclass(frozen=True)
class Caller:
    name: str
    project: str | None = None  # None only without a key: such a caller sees every project
    role: str = "admin"


LOCAL = Caller("local")
