"""Words on the wire that the store and the command line use too. It imports nothing, so they start quickly."""

from enum import StrEnum


class TypeName(StrEnum):
    CHECK = "check"
    ANALYSIS = "analysis"
    CYCLIC_TEST = "cyclic_test"
    SIZING = "sizing"


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    ERROR = "error"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)
LANGUAGES = ("en", "ja")
EXPORTS = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "ifc": "application/x-step",
    "bcf": "application/zip",
}
