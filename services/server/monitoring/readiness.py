"""Asks the database and the broker, and answers in time even if one is frozen."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

from rules.engine.messages import Message, sentences
from services.foundations.errors import Refusal, Unavailable
from services.foundations.store.schema import NOT_CURRENT, is_current
from services.use_cases.context import Service
from services.worker.broker import celery_app

log = logging.getLogger(__name__)
DEADLINE_S = 1.5
_NO_DATABASE = Message("no_database_connection", "The database is unavailable.")
_NO_BROKER = Message("no_broker_connection", "The broker is unavailable.")
_STILL_ACCEPTED = Message("submissions_accepted", "Submissions are still accepted, and run once it is back.")

Probe = Callable[[], Message | None]  # gives the fault, if there is one


class Readiness:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._lock = threading.Lock()
        self._answers: list[Future[Message | None]] = []
        self._deadline = 0.0

    def require(self) -> None:
        with self._lock:
            # Callers share a round in progress, so that threads do not pile up on what is frozen.
            if time.monotonic() > self._deadline or all(answer.done() for answer in self._answers):
                self._answers = [_start(self._database, _NO_DATABASE), _start(self._broker, _NO_BROKER)]
                self._deadline = time.monotonic() + DEADLINE_S
            answers, deadline = self._answers, self._deadline
        wait(answers, max(deadline - time.monotonic(), 0))
        database, broker = (
            answer.result() if answer.done() else silent
            for answer, silent in zip(answers, (_NO_DATABASE, _NO_BROKER), strict=True)
        )
        if database or broker:
            raise Unavailable(sentences(filter(None, (database, broker, None if database else _STILL_ACCEPTED))))

    def _database(self) -> Message | None:
        try:
            current = is_current(self._service.database)
        except Refusal as refusal:
            return refusal.message
        return None if current else NOT_CURRENT

    def _broker(self) -> None:
        if self._service.settings.broker_url:
            timeouts = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), DEADLINE_S)
            with celery_app(self._service.settings).connection_for_write(transport_options=timeouts) as connection:
                connection.ensure_connection(max_retries=0)


def _start(probe: Probe, fault: Message) -> Future[Message | None]:
    """Starts a thread outside any pool, whose threads would keep the process from ending."""
    answer: Future[Message | None] = Future()
    threading.Thread(target=partial(_ask, probe, fault, answer), name="probe", daemon=True).start()
    return answer


def _ask(probe: Probe, fault: Message, answer: Future[Message | None]) -> None:
    try:
        answer.set_result(probe())
    except Exception as error:  # each transport raises its own
        log.warning("%s (%s)", fault, error)
        answer.set_result(fault)
