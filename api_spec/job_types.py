"""The types of job. This module imports little, so that the command line starts quickly."""

from enum import StrEnum


class TypeName(StrEnum):
    CHECK = "check"
    ANALYSIS = "analysis"
    CYCLIC_TEST = "cyclic_test"
    SIZING = "sizing"
