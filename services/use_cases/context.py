"""Every use case is given the service that it runs in, and its caller."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum, auto

from rules.engine.messages import Message
from services.foundations.endings import Endings
from services.foundations.errors import Forbidden
from services.foundations.settings import Settings
from services.foundations.store.database import Database


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database
    wake: Callable[[str, str], bool]  # tells a worker of a queue about a job's id; False if the broker is down
    endings: Endings = field(default_factory=Endings)


class Permission(StrEnum):
    READ = auto()
    SUBMIT = auto()
    REVIEW = auto()
    AUDIT = auto()


_ACTIONS = {
    Permission.READ: Message("to_read", "read"),
    Permission.SUBMIT: Message("to_submit", "submit or cancel"),
    Permission.REVIEW: Message("to_review", "review"),
    Permission.AUDIT: Message("to_audit", "verify or replay"),
}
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
            action = _ACTIONS[permission]
            raise Forbidden(
                Message("role_forbids", "A key with the role {role} may not {action}.", role=self.role, action=action)
            )

    def sees(self, project: str) -> bool:
        return self.project in (None, project)

    def project_for(self, named: str | None) -> str:
        """Returns the project that a submission or an upload goes to."""
        if named is not None and not self.sees(named):
            raise Forbidden(
                Message(
                    "other_project",
                    "This key belongs to the project {project}, and may act in no other.",
                    project=str(self.project),
                )
            )
        return named or self.project or "default"


LOCAL = Caller("local")
WORKER = "worker"  # the actor of what a worker does
