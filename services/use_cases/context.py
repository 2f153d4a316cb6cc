"""What every use case is given: the service that it runs in, and who is calling."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from services.foundations.errors import Forbidden
from services.foundations.settings import Settings
from services.foundations.store.database import Database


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

    def require(self, permission: Permission) -> None:
        if permission not in ROLES.get(self.role, ()):
            raise Forbidden(f"A key with the role {self.role} may not {permission}.")

    def sees(self, project: str) -> bool:
        return self.project in (None, project)

    def project_for(self, named: str | None) -> str:
        """The project that a submission or an upload goes to."""
        if named is not None and not self.sees(named):
            raise Forbidden(f"This key belongs to the project {self.project}, and may act in no other.")
        return named or self.project or "default"


LOCAL = Caller("local")
WORKER = "worker"  # the actor of what a worker does
