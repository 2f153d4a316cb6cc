"""What a type of job must say about itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import marshmallow as ma

from rules.engine import Rule
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Judged, MemberResult, Result
from rules.engine.verdicts import worst
from rules.members import summarise
from rules.registry import coverage
from services.files.uploads import Uploads
from services.foundations.settings import Settings
from services.job_types.basis import Basis, had_its_kind
from services.job_types.conditions import Conditions, Finished, plain_conditions
from services.job_types.versions import installed
from services.job_types.workspace import Workspace

QUICK_JOBS, SHORT_JOBS, LONG_JOBS = "checks", "analyses.short", "analyses"  # the queues


@dataclass(frozen=True, kw_only=True)
class JobType:
    name: str
    route: str
    summary: str
    queue: str
    requests: Sequence[type[ma.Schema]]  # the shapes that its route takes
    results: Sequence[type[Result]]
    validate: Callable[[Any, Workspace], None]  # raises InvalidInput
    compute: Callable[[Json, Workspace], Result]  # one of `results`, which starts from `common_result`
    request_of_files: Callable[[Json, Uploads, Settings], Json] | None = None  # from options and uploads; validates
    stored_requests: Sequence[type[ma.Schema]] = ()  # the further shapes that `request_of_files` gives
    takes_results: bool = False  # its request names files, which come with it
    keeps_histories: bool = False
    enters_register: bool = False  # its members are those of the project, and not specimens or candidates
    # Whether a rule on the job as a whole, which may be newer than the job, applies to it.
    is_judged_by: Callable[[type[Rule], Basis], bool] = had_its_kind
    # What a comparison needs besides the members. With None, the type's jobs cannot be compared.
    conditions: Callable[[Finished], Conditions] | None = plain_conditions

    @property
    def takes_files(self) -> bool:
        return self.request_of_files is not None

    def request_of(self, options: Json, uploads: Uploads, settings: Settings) -> Json:
        """The valid request of a job that comes as files."""
        assert self.request_of_files, "the routes and the commands offer uploads only to a type that takes them"
        return self.request_of_files(options, uploads, settings)


def common_result(members: list[MemberResult], kind: str | None = None, whole: Judged | None = None) -> Result:
    """What every result has. `kind` names the rules on the job itself, and `whole` is what they say of a building."""
    judged: list[Judged] = [whole, *members] if whole else [*members]
    return {
        "verdict": worst({each["verdict"] for each in judged}),
        "summary": {**summarise(members), "waived": sum(each["waived"] for each in judged)},
        "members": members,
        **coverage({kind, *(member["kind"] for member in members)}),
        **installed(),
    }


def job_type_named(name: str) -> JobType:
    """Import one registered type and no other. The module `sizing` declares it as `SIZING`."""
    job_type: JobType = getattr(import_module(f"services.job_types.{name}"), name.upper())
    return job_type


def limit_length(body: Any, key: str, settings: Settings, limit: str) -> None:
    """Refuse an overlong list before any of its entries is looked at."""
    items = body.get(key) if isinstance(body, dict) else None
    if isinstance(items, list) and len(items) > getattr(settings, limit):
        raise InvalidInput(
            [
                Fault(
                    key,
                    Message(
                        "too_many_entries",
                        "has {count:,} entries, over the limit of {limit}",
                        count=len(items),
                        limit=settings.describe(limit),
                    ),
                )
            ]
        )
