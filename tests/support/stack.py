"""A real installation in a folder of its own: kentei's processes, a database and, with PostgreSQL, a Redis."""

import os
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import suppress

import psycopg
import requests
import sqlalchemy as sa

from services.foundations.settings import Settings
from services.foundations.store.database import Database
from services.foundations.store.schema import migrate
from tests.support.needs import POSTGRES, need_postgres, need_program

BACKENDS = ("sqlite", "postgresql")
KENTEI = (sys.executable, "-m", "services.cli")


def until(condition, seconds=60, pause_s=0.03):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(pause_s)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Http(requests.Session):
    """Takes paths in place of addresses."""

    def __init__(self, base):
        super().__init__()
        self.base, self.trust_env = base, False

    def request(self, method, url, **options):
        return super().request(method, self.base + url, **{"timeout": 120} | options)


class Stack:
    """Nothing runs until `start`. Keyword arguments are settings, such as `lease_s=1`.

    With `checkout`, the processes run the code in that folder, which may be another release.
    """

    def __init__(self, backend, folder, checkout=None, **settings):
        self.backend, self.folder, self.processes = backend, folder, []
        self.variables = {"PYTHONPATH": str(checkout)} if checkout else {}
        self.options = {"data_dir": folder / "data", **settings}
        self.port, self.redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.http = Http(self.url)
        self.server = self.worker = self.redis = None
        if backend == "postgresql":
            need_postgres()
            self.name = f"kentei_test_{uuid.uuid4().hex}"
            _administer(f"CREATE DATABASE {self.name} TEMPLATE template0 ENCODING 'UTF8'")
            url = sa.make_url(POSTGRES).set(database=self.name)
            self.options["database_url"] = url.render_as_string(hide_password=False)
            self.options["broker_url"] = f"redis://127.0.0.1:{self.redis_port}/0"
        self.settings = Settings(**self.options)
        self.database = Database(self.settings)
        if checkout:
            self.kentei("migrate").check_returncode()
        else:
            migrate(self.database)

    @property
    def environment(self):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("KENTEI_")}
        settings = {f"KENTEI_{name.upper()}": str(value) for name, value in self.options.items()}
        return inherited | self.variables | settings

    def start(self):
        """As the docs say: one process on SQLite; a server, a worker and Redis on PostgreSQL."""
        if self.backend == "sqlite":
            self.start_server()
        else:
            if self.redis is None or self.redis.poll() is not None:
                self.start_redis()
            self.start_worker()
            self.start_server("--no-worker")
        return self

    def start_server(self, *flags):
        self.server = self.spawn(*KENTEI, "serve", "--port", self.port, *flags)
        self._wait_for_port(self.server, self.port)
        self.http.get("/healthz").raise_for_status()
        return self.server

    def start_gunicorn(self):
        config = "python:services.server.wsgi"
        self.server = self.spawn(sys.executable, "-m", "gunicorn", "-c", config, "-b", f"127.0.0.1:{self.port}")
        self._wait_for_port(self.server, self.port)
        self.http.get("/healthz").raise_for_status()
        return self.server

    def start_worker(self, *flags):
        self.worker = self.spawn(*KENTEI, "worker", *(flags or ("--concurrency", 2)))
        return self.worker

    def start_redis(self):
        self.redis = self.spawn(
            need_program("redis-server"), "--bind", "127.0.0.1", "--port", self.redis_port, "--save", ""
        )
        self._wait_for_port(self.redis, self.redis_port)
        return self.redis

    def spawn(self, *command):
        with (self.folder / "log.txt").open("ab") as log:
            process = subprocess.Popen(
                [*map(str, command)],
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def kentei(self, *arguments):
        """Run a command to its end."""
        command = [*KENTEI, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8", timeout=300
        )

    @property
    def log(self):
        return (self.folder / "log.txt").read_text(encoding="utf-8", errors="replace")

    def ended(self, job_id, seconds=60):
        """The job, once it has ended. Each look costs the server CPU that the worker needs."""

        def poll():
            job = self.http.get(f"/v1/jobs/{job_id}").json()
            return job["status"] not in ("queued", "running") and job

        return until(poll, seconds, pause_s=0.1)

    def kill(self, process):
        """`kill -9`, of its children too."""
        if process in self.processes:
            self.processes.remove(process)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
            process.wait()

    def _wait_for_port(self, process, port):
        until(lambda: listening(port) or process.poll() is not None)
        assert process.poll() is None, self.log

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in list(self.processes):
            self.kill(process)
        self.http.close()
        self.database.engine.dispose()
        if self.backend == "postgresql":
            _administer(f"DROP DATABASE {self.name} WITH (FORCE)")


def _administer(statement):
    with psycopg.connect(POSTGRES, autocommit=True) as connection:
        connection.execute(statement)
