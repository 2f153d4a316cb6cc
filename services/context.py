"""What every use case is given: the service that it runs in, and who is calling."""

from collections.abc import Callable
from dataclasses import dataclass

from services.settings import Settings
from services.store.database import Database


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database
    wake: Callable[[str, str], bool]  # tells a worker of a queue about a job's id; False if the broker is down


@dataclass(frozen=True)
class Caller:
    name: str


LOCAL = Caller("local")
