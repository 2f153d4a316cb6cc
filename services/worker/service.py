"""Opens the service that a server or a worker runs in."""

from functools import cache

from rules.registry import kinds
from services.foundations.settings import Settings
from services.foundations.store.schema import open_database
from services.use_cases.context import Service
from services.worker import in_process
from services.worker.broker import Publisher, check_broker
from services.worker.endings import EndingsThroughBroker


@cache
def open_service(settings: Settings) -> Service:
    """A process opens it once. A forked process inherits it, and a spawned one opens its own."""
    kinds()  # a bad rule pack stops the start, not the first job
    if settings.broker_url:
        check_broker(settings)
    database = open_database(settings)
    if settings.broker_url:
        return Service(settings, database, Publisher(settings), EndingsThroughBroker(settings))
    return Service(settings, database, in_process.wake)
