"""The target, the core and the working of an inverse design."""

from typing import Any

from api_spec.inverse_designs import InverseDesignResult
from rules.design.inverse import ANSWERS, TARGET, inputs_of
from services.outputs.reports.subject import Subject
from services.outputs.reports.working import Numbers, Working


def inverse_design_section(subject: Subject[InverseDesignResult], language: str) -> dict[str, Any]:
    result = subject.result
    numbers: Numbers = {"checks": [], "defaults": result["defaults"], "quantities": result["quantities"]}
    return {"answers": ANSWERS, "working": Working(TARGET, inputs_of(subject.request), numbers)}
