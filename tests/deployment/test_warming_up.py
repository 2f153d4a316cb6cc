"""`serve` and `worker` compile the solver in the background."""

import fcntl
import os
import sys
from pathlib import Path

import pytest

from calc.dynamics.kernels import cache
from rules.registry import kinds
from tests.support.stack import until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc/locks")


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in (*cache.ROOT_VARIABLES, "HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    return tmp_path / "home"


def waiting_for(lock):
    """The ids of the processes that wait for this file's lock."""
    rows = [line.split() for line in Path("/proc/locks").read_text().splitlines()]
    return [int(row[5]) for row in rows if row[1] == "->" and row[6].endswith(f":{os.fstat(lock.fileno()).st_ino}")]


@pytest.mark.usefixtures("home")
def test_one_process_of_low_priority_waits_its_turn_and_delays_nothing(new_stack, backend):
    with (cache.writable_folder() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # as if another server were compiling
        stack = new_stack(backend).start()
        job = stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()
        assert stack.ended(job["id"])["status"] == "done"
        [compiler] = until(lambda: waiting_for(lock))
        assert os.getpriority(os.PRIO_PROCESS, compiler) == 19

        parent = stack.worker or stack.server
        parent.terminate()
        assert parent.wait(60) == 0
        until(lambda: not waiting_for(lock))


@pytest.mark.usefixtures("home")
def test_a_worker_that_serves_only_checks_compiles_nothing(new_stack):
    with (cache.writable_folder() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # so that a compiler could not end unseen
        stack = new_stack("postgresql")
        stack.start_redis()
        pid = stack.start_worker("--queue", "checks", "--concurrency", 1).pid
        until(lambda: "working on checks" in stack.log)
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        assert not any(b"warm_up" in Path(f"/proc/{child}/cmdline").read_bytes() for child in children)


def test_a_server_that_cannot_save_the_solver_says_so_and_serves(new_stack, home):
    home.touch()  # no folder can be made in a file
    stack = new_stack().start()
    until(lambda: "Set NUMBA_CACHE_DIR" in stack.log)
    stack.http.get("/readyz").raise_for_status()
