"""The files that come with an assessment."""

from collections.abc import Collection, Iterator

from api_spec.assessments import AssessmentOptions
from api_spec.base import load
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import printable, shown
from services.files.results import limit_bytes
from services.files.uploads import ROLES, Uploads, is_own_name, is_relative_path
from services.foundations.settings import Settings
from services.job_types.check.uploads import with_uploaded_members

OWN_NAME = Message("assessment.own_name", "is a file name that kentei reserves. Rename the file")
_NOT_SENT = Message(
    "assessment.file_not_sent",
    "is {file}, which was not sent. The server never opens a path: send each file as a part of a multipart request",
)


def with_members_of_files(options: Json, uploads: Uploads, settings: Settings) -> Json:
    """The uploads are a schedule, a model or both, by their roles, and the files of results by their paths."""
    for name in uploads.keys() - ROLES:
        limit_bytes(len(uploads[name].content), settings)
    if not (of_members := {role: uploads[role] for role in ROLES if role in uploads}):
        return options
    if isinstance(options, dict) and "members" in options:
        message = Message("conflicting_fields", "cannot be given together with {other}", other=list(of_members)[-1])
        raise InvalidInput([Fault("members", message)])
    load(AssessmentOptions(), options)
    return with_uploaded_members(options, of_members, settings)


def file_faults(request: Json, sent: Collection[str]) -> Iterator[Fault]:
    """Each file that the request names must have come with it."""
    for index, entry in enumerate(request.get("results", ())):
        path, name = f"results[{index}].file", entry["file"]
        if not is_relative_path(name):
            yield Fault(path, Message("assessment.not_relative", "must be a relative path without . or .. in it"))
        elif is_own_name(name):
            yield Fault(path, OWN_NAME)
        elif name not in sent:
            yield Fault(path, _NOT_SENT.filled(file=shown(name)))


def unnamed_files(request: Json, uploads: Uploads) -> Iterator[Fault]:
    """A file that is not read must not look as if it had been."""
    named = {*ROLES, *(entry["file"] for entry in request.get("results", ()))}
    for name in sorted(uploads.keys() - named):
        message = Message("assessment.file_not_named", "was sent, but no entry of results names it")
        yield Fault(printable(name[:200]), message)
