"""`serve --demo`: submits the bundled examples and prints their verdicts."""

import threading

import orjson

from api_spec.statuses import Status
from rules.engine.json_types import Json
from rules.registry import kinds
from services.foundations.canonical import canonical, sha256
from services.foundations.examples import bundled
from services.job_types.assessment import ASSESSMENT
from services.job_types.base import JobType
from services.job_types.check import CHECK
from services.outputs.terminal.console import console
from services.outputs.terminal.members import print_members, print_verdict
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs.documents import result_of
from services.use_cases.jobs.find import wait_for
from services.use_cases.jobs.submit import submit


def demo_requests() -> list[tuple[JobType, Json]]:
    one_of_each = {"title": "One member of each kind", "members": [kind.example for kind in kinds().values()]}
    return [(CHECK, bundled("timber-specimens")), (CHECK, one_of_each), (ASSESSMENT, bundled("opensees-frame"))]


def start_demo(service: Service, address: str) -> None:
    threading.Thread(target=_show, args=(service, address), name="demo", daemon=True).start()


def _show(service: Service, address: str) -> None:
    out = console()
    # The key makes a second run on the same data folder show the first run's jobs.
    jobs = [
        submit(service, LOCAL, job_type, body, f"demo-{sha256(canonical(body))}") for job_type, body in demo_requests()
    ]
    for job in jobs:
        job = wait_for(service, LOCAL, job, 300)
        out.print(f"\n{job.title}", style="bold")
        if job.status == Status.DONE:
            result = orjson.loads(result_of(service, job))
            print_members(out, result["members"])
            print_verdict(out, result)
        else:
            out.print(f"The job's status is {job.status}.")
    out.print(f"\nSee these jobs and their calculation sheets at {address}/\nTry the API at {address}/docs")
