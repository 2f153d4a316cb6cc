"""Announces the end of a job to the waiting requests of every server, through a channel of Redis."""

import logging
import threading
from typing import Any

from services.foundations.endings import Endings
from services.foundations.settings import Settings
from services.worker.broker import QUICKLY, celery_app

log = logging.getLogger(__name__)
CHANNEL = "kentei.ended"


class EndingsThroughBroker(Endings):
    """While the broker is down nothing is announced, and a waiting request finds the end in the database by itself."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._app = celery_app(settings)
        self._client: Any = None
        self._listening = threading.Lock()

    def announce(self, job_id: str) -> None:
        try:
            self._redis().publish(CHANNEL, job_id)
        except Exception as error:  # kombu and its client of Redis each raise their own
            log.warning("cannot announce the end of the job: %s", error, extra={"job": job_id})

    def wait(self, job_id: str, seconds: float) -> bool:
        if self._listening.acquire(blocking=False):  # so only a process with waiting requests listens
            threading.Thread(target=self._listen, name="endings", daemon=True).start()
        return super().wait(job_id, seconds)

    def _listen(self) -> None:
        try:
            with self._redis().pubsub(ignore_subscribe_messages=True) as channel:
                channel.subscribe(CHANNEL)
                while True:
                    if message := channel.get_message(timeout=60):
                        super().announce(message["data"].decode())
        except Exception as error:  # the next wait tries again
            log.debug("cannot listen for the ends of jobs: %s", error)
        finally:
            self._listening.release()

    def _redis(self) -> Any:
        """Takes the client from kombu, so that it has the broker's address and its options for TLS."""
        if self._client is None:
            self._client = self._app.connection_for_write(transport_options=QUICKLY).channel().client
        return self._client
