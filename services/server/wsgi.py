"""The API on gunicorn, with its settings: `gunicorn --config python:services.server.wsgi`."""

import logging
import signal
from typing import Any

import flask
from gunicorn.glogging import Logger
from werkzeug.exceptions import RequestEntityTooLarge

from services.foundations.draining import drain_on
from services.foundations.logs import start_logging
from services.foundations.settings import Settings
from services.server.app import create_app
from services.server.http.waiting import MOST_WAITERS
from services.worker.service import open_service


class _OurLog(Logger):  # type: ignore[misc]
    def setup(self, _: Any) -> None:
        start_logging()
        self.error_log.propagate = True
        self.error_log.setLevel(logging.INFO)


class _WholeRequest(flask.Request):
    def get_data(self, *args: Any, **kwargs: Any) -> Any:
        """Werkzeug cuts a chunked body at the limit in silence, and the start of a record reads like a record."""
        data = super().get_data(*args, **kwargs)
        if self.content_length is None and len(data) == self.max_content_length and self.input_stream.read(1):
            raise RequestEntityTooLarge
        return data


def application() -> flask.Flask:
    app = create_app(open_service(Settings.from_environment()))
    app.request_class = _WholeRequest
    return app


def post_worker_init(worker: Any) -> None:
    drain_on(signal.SIGTERM, worker.handle_exit)


wsgi_app = f"{__name__}:application()"
worker_class = "gthread"
threads = MOST_WAITERS + 8
logger_class = _OurLog
control_socket_disable = True
