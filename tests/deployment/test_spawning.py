"""On macOS and Windows, a new process is spawned and inherits nothing from its parent."""

from pathlib import Path

from tests.support.analyses import long_analysis, upload
from tests.support.stack import until
from tests.support.store import Store
from tests.support.uploads import brace

SPAWN = """
import os, sys, billiard

if "--billiard-fork" not in sys.orig_argv:  # a process of Celery's pool sets it by itself
    billiard.set_start_method("spawn")
del os.fork
"""


def test_a_worker_whose_processes_are_spawned_runs_jobs_and_hands_them_back(new_stack):
    stack = new_stack("postgresql", stop_grace_s=0.1)
    store = Store(stack)
    stack.start_redis()
    stack.start_server("--no-worker")
    Path(stack.folder, "sitecustomize.py").write_text(SPAWN)
    stack.variables["PYTHONPATH"] = str(stack.folder)
    worker = stack.start_worker("--concurrency", 1)

    check = stack.http.post("/v1/checks", json={"members": [brace("B1")]}).json()
    assert stack.ended(check["id"], 120)["status"] == "done"
    until(lambda: '"message": "job.finished"' in stack.log)

    body = long_analysis(upload(stack.http)["id"]) | {"free_vibration_s": 100}
    job_id = stack.http.post("/v1/analyses", json=body).json()["id"]
    until(lambda: stack.http.get(f"/v1/jobs/{job_id}").json()["progress"], 120, pause_s=0.2)
    worker.terminate()
    assert worker.wait(60) == 0
    actions = store.sql("SELECT action FROM events WHERE job_id = :job ORDER BY sequence", job=job_id)
    assert actions == [("job.submitted",), ("job.started",), ("job.requeued",)]
