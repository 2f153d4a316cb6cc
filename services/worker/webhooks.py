"""Runs the deliveries of webhooks beside a worker. They use neither the broker nor the slots of the jobs."""

import logging
import threading

from services.foundations.store.webhooks import Webhook
from services.use_cases.context import Service
from services.use_cases.jobs.lease import stopping
from services.use_cases.webhooks.deliver import deliver_due, with_work

log = logging.getLogger(__name__)
POLL_S = 1.0


def start_delivering(service: Service) -> None:
    """Each webhook with work has a daemon thread, so a slow receiver holds up no other one and no shutdown."""

    def deliver(webhook: Webhook) -> None:
        try:
            deliver_due(service, webhook)
        except Exception as error:  # its deliveries stay in the database
            log.warning("delivery to the webhook %s stopped, and will resume: %s", webhook.id, error)

    def keep_delivering() -> None:
        busy: dict[str, threading.Thread] = {}
        was_failing = False
        while not stopping.wait(POLL_S):
            busy = {webhook_id: thread for webhook_id, thread in busy.items() if thread.is_alive()}
            try:
                for webhook in with_work(service):
                    if webhook.id not in busy:
                        busy[webhook.id] = threading.Thread(target=deliver, args=[webhook], name="webhook", daemon=True)
                        busy[webhook.id].start()
                was_failing = False
            except Exception as error:  # nothing may end the deliveries
                if not was_failing:
                    log.warning("cannot look for webhooks to deliver: %s", error)
                was_failing = True

    threading.Thread(target=keep_delivering, name="webhooks", daemon=True).start()
