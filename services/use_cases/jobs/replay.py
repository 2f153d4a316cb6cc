"""Recomputes a stored job with today's rules, and says what differs."""

import threading
import time
from collections.abc import Iterable

import orjson

from api_spec.trail import Change, Comparison, UnsignedReplay
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.canonical import canonical
from services.foundations.errors import CannotCompute, TooLarge, TooManyJobs, Unavailable
from services.foundations.store.jobs import Job
from services.foundations.wording import storable
from services.job_types.registry import JOB_TYPES
from services.job_types.versions import installed, upgraded_since
from services.use_cases.audit.chain import Chain, receipt_of
from services.use_cases.audit.job_events import Action
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.differences import Difference, changed_rules, differences
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.kept_files import files_of, workspace_of
from services.use_cases.jobs.lease import stopping

MOST_AT_ONCE = 2  # a replay holds a server thread, and its share of the processor
MOST_DIFFERENCES = 200
running = threading.BoundedSemaphore(MOST_AT_ONCE)


class _OutOfTime(Exception):
    """The replay took too long. Unlike a CannotCompute from the calculation, this says nothing about the job."""


def replay(service: Service, caller: Caller, job_id: str) -> UnsignedReplay:
    job = get_job(service, caller, job_id)
    if not running.acquire(blocking=False):
        raise TooManyJobs(
            Message(
                "too_many_replays",
                "The server is already running {most} replays, which is its limit. Try again later.",
                most=MOST_AT_ONCE,
            )
        )
    try:
        report = _compare(service, job)
    except _OutOfTime:
        limit = service.settings.describe("max_replay_s")
        raise CannotCompute(
            Message(
                "replay_timed_out",
                "The replay was stopped because it ran too long. The limit in seconds is {limit}.",
                limit=limit,
            )
        ) from None
    finally:
        running.release()
    details = {name: value for name, value in report.items() if name not in ("differences", "refused")}
    details |= {"refused": bool(report["refused"]), "result_sha256": job.result_sha256}
    with service.database.write() as connection:
        event = Chain(connection, job.project).append(caller.name, Action.REPLAYED, details, job.id)
    return {**report, "receipt": receipt_of(event)}


def _compare(service: Service, job: Job) -> Comparison:
    stored, refused = orjson.loads(result_of(service, job)), list[Fault]()
    upgraded = upgraded_since(stored)
    versions = {name: Change(stored=stored.pop(name), now=value) for name, value in installed().items()}
    try:
        now = _recompute(service, job)
    except InvalidInput as error:
        now, refused = None, list(error.faults)
    except (CannotCompute, TooLarge) as error:
        now, refused = None, [Fault("", error.message)]
    listed, total = _verdicts_first(differences(stored, now, upgraded=upgraded) if now else ())
    rules = changed_rules(stored, now) if now else []
    # What a new rule finds is among the differences, so one that finds nothing changes nothing.
    revised = [rule for rule in rules if rule["stored"] is not None or not upgraded]
    return {
        "engine_version": versions["engine_version"],
        "packs": versions["packs"],
        "identical": now is not None and not total and not revised,
        "verdict": {"stored": stored["verdict"], "now": now["verdict"] if now else None},
        "differences": [{"path": path, "stored": before, "now": after} for path, before, after in listed],
        "total_differences": total,
        "changed_rules": rules,
        "refused": [storable(fault.described()) for fault in refused[:MOST_DIFFERENCES]],
    }


def _recompute(service: Service, job: Job) -> Json:
    deadline = time.monotonic() + service.settings.max_replay_s

    def progress(_: float) -> None:
        if stopping.is_set():
            raise Unavailable(Message("server_stopping", "The server is stopping. Try again later."))
        if time.monotonic() > deadline:
            raise _OutOfTime

    workspace = workspace_of(service, files_of(service, job), progress)
    job_type, body = JOB_TYPES[job.type], orjson.loads(input_of(service, job))
    job_type.validate(body, workspace)
    progress(0)
    result: Json = orjson.loads(canonical(job_type.compute(body, workspace)))  # as it would be stored
    return {name: value for name, value in result.items() if name not in installed()}


def _verdicts_first(found: Iterable[Difference]) -> tuple[list[Difference], int]:
    """Lists the job's verdict, then members', then checks', then the rest, and counts them all."""
    ranks, total = list[list[Difference]]([[], [], [], []]), 0
    for difference in found:
        steps = difference.path.split(".")
        rank = ranks[min(len(steps) - 1, 2) if steps[-1] == "verdict" else 3]
        total += 1
        if len(rank) < MOST_DIFFERENCES:
            rank.append(difference)
    return [difference for rank in ranks for difference in rank][:MOST_DIFFERENCES], total
