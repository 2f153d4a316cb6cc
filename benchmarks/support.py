"""A real server to time, and what it costs. CPU time and memory come from /proc, so this needs Linux."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from services.foundations.settings import MB

POLL_S = 0.02
THIS_CHECKOUT = Path(__file__).parents[1]

# A failing analysis runs each motion once. `confirmation` times the further runs of a passing one.
FAILING = {"limits": {"peak_drift_rad": 0.001}}


@dataclass(frozen=True)
class Timing:
    job_id: str
    accepted_s: float
    stored_s: float
    cpu_s: float
    peak_mb: float  # since the server started


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    def request(self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        headers = {"Content-Type": "application/json"} | (headers or {})
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=300)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            content = response.read()
        if response.status >= 400:
            raise RuntimeError(f"{path} answered {response.status}: {content[:500]!r}")
        return content

    def time_job(self, route: str, body: Any) -> Timing:
        """From the first byte sent until the job reads as done."""
        content = orjson.dumps(body)
        cpu, start = self.cpu_s(), time.perf_counter()
        job = orjson.loads(self.request(route, content))
        accepted = time.perf_counter()
        while job["status"] in ("queued", "running"):
            time.sleep(POLL_S)
            job = orjson.loads(self.request(job["links"]["self"]))
        stored = time.perf_counter()
        if job["status"] != "done":
            raise RuntimeError(f"The job ended as {job['status']}: {job['error']}")
        return Timing(job["id"], accepted - start, stored - start, self.cpu_s() - cpu, self.peak_mb())

    def cpu_s(self) -> float:
        user, system = self._proc("stat").rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def peak_mb(self) -> float:
        return int(self._proc("status").partition("VmHWM:")[2].split()[0]) * 1024 / MB

    def forget_peak(self) -> None:
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")

    def _proc(self, name: str) -> str:
        return Path(f"/proc/{self.pid}/{name}").read_text()


@contextmanager
def serving(checkout: Path = THIS_CHECKOUT) -> Iterator[Server]:
    """`kentei serve` with its default settings, on an empty data folder and a free port."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("KENTEI_")}
    with TemporaryDirectory() as folder:
        log = Path(folder, "log.txt")
        command = [sys.executable, "-m", "services.cli", "serve", "--port", "0", "--data-dir", folder]
        with (
            log.open("wb") as output,
            subprocess.Popen(command, cwd=checkout, env=environment, stdout=output, stderr=output) as run,
        ):
            try:
                deadline = time.monotonic() + 60
                while not (address := re.search(r"http://127\.0\.0\.1:(\d+)\D", log.read_text())):
                    if run.poll() is not None or time.monotonic() > deadline:
                        raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                    time.sleep(POLL_S)
                yield Server(run.pid, int(address[1]))
            finally:
                run.kill()
