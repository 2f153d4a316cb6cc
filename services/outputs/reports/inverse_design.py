"""The target, the core and the working of an inverse design."""

from typing import Any

from rules.design.inverse import ANSWERS, TARGET, inputs_of
from services.outputs.reports.subject import Subject
from services.outputs.reports.working import Working


def inverse_design_section(subject: Subject, language: str) -> dict[str, Any]:
    return {"answers": ANSWERS, "working": Working(TARGET, inputs_of(subject.request), subject.result | {"checks": []})}
