"""The registry of the types of job. This module imports little, so that the command line starts quickly.

The name of a type finds its computation in `services/job_types` and its presenter in `services/outputs/presenters`.
"""

from typing import NamedTuple


class Registered(NamedTuple):
    """What the command line knows about a type before it imports the computation."""

    name: str
    command: str
    help: str
    takes_files: bool = False  # a schedule or a model, in place of a request in JSON
    takes_results: bool = False  # files of another program's results, which its request names
    gives_hints: bool = False
    keeps_histories: bool = False


REGISTRY = (
    Registered("check", "check", "Check members against every failure mode.", takes_files=True, gives_hints=True),
    Registered(
        "analysis",
        "analyze",
        "Run a time-history analysis of a building, and check it.",
        keeps_histories=True,
    ),
    Registered("cyclic_test", "cyclic", "Simulate a cyclic loading test of a member, and check it."),
    Registered(
        "assessment",
        "assess",
        "Check members and drifts against another program's results.",
        takes_files=True,
        takes_results=True,
    ),
    Registered("sizing", "size", "Search a grid of sizes for the lightest member that passes."),
)
