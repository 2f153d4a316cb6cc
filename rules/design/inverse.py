"""The mortar paper's inverse design: a core's width and plastic length from its yield force and stiffness."""

import math
from dataclasses import replace
from typing import cast

from rules import mortar_brb
from rules.design.result_types import CoreDesign
from rules.engine.json_types import Json
from rules.engine.messages import Message, verbatim
from rules.engine.result_types import (
    VerdictWord,
    notice,
)
from rules.engine.results import member_results
from rules.mortar_brb import target

TARGET = replace(mortar_brb.KIND, example={}, modules=(target,), behaviour=None)
ANSWERS = (target.B, target.Lp, target.length_ratio, target.lj)
_ROUNDING = 1e-9  # an end as large as the core must not count as larger by the round-off of a division

NOT_CHECKED = notice(
    Message(
        "mortar_brb.not_yet_checked",
        "The brace is not yet checked. Put this core in a mortar_brb member, and check that.",
    )
)
TOO_NARROW = notice(
    Message(
        "mortar_brb.narrower_than_thick",
        "The width of the core is less than its thickness, which is invalid for a check. Choose a thinner plate.",
    )
)


def inputs_of(request: Json) -> Json:
    """An empty list of end segments is the same as none."""
    core = {name: value for name, value in request["core"].items() if value != []}
    return {field.name: request[field.name] for field in (target.Py, target.K)} | {"core": core}


def design_core(request: Json) -> tuple[VerdictWord, CoreDesign]:
    """`quantities` holds the working, also where it leads to no core."""
    inputs = inputs_of(request)
    [worked] = member_results(TARGET, TARGET.batch_of(inputs), {})
    found, core = worked["quantities"], inputs["core"]
    design: CoreDesign = {"feasible": False, "quantities": found, "defaults": worked["defaults"], "warnings": []}
    if reason := _small_end(core, found):  # the lengths then mean nothing, though they may look right
        design["quantities"] = {step.name: found[step.name] for step in (target.A, target.B)}
    if reason := reason or _out_of_reach(found):
        return "fail", {**design, "reason": reason, **reason.coded()}
    if doubts := worked["checks"]:  # the target's only rule is plausible_inputs, which is listed when it does not pass
        doubt = verbatim(doubts[0]["reason"])
        return "incomplete", {**design, "reason": doubt, **doubt.coded()}
    width, plastic_length, length_ratio, joint_length = (cast(float, found[answer.name]) for answer in ANSWERS)
    joint = {"length_mm": joint_length, "area_mm2": core["joint_area_mm2"]}
    designed = {name: value for name, value in core.items() if name not in ("length_mm", "joint_area_mm2")}
    designed |= {"width_mm": width, "plastic_length_mm": plastic_length}
    return "pass", {
        **design,
        "feasible": True,
        "width_mm": width,
        "plastic_length_mm": plastic_length,
        "plastic_length_ratio": length_ratio,
        "joint_length_mm": joint_length,
        "core": designed | {"end_segments": [*core.get("end_segments", ()), joint]},
        "warnings": [NOT_CHECKED, TOO_NARROW] if width < core["thickness_mm"] else [NOT_CHECKED],
    }


def _small_end(core: Json, found: Json) -> Message | None:
    area = math.inf if found[target.A.name] is None else found[target.A.name]
    ends = {f"core.end_segments[{n}].area_mm2": end["area_mm2"] for n, end in enumerate(core.get("end_segments", ()))}
    for path, end in (ends | {target.Aj.name: core["joint_area_mm2"]}).items():
        if end <= area * (1 + _ROUNDING):
            return Message(
                "inverse_design.small_end",
                "The ends must have a larger area than the plastic zone: {path} must exceed {area} mm².",
                path=path,
                area=f"{area:.6g}",
            )
    return None


def _out_of_reach(found: Json) -> Message | None:
    plastic, free = found[target.Lp.name], found[target.Lf.name]
    if plastic is None:
        return Message("inverse_design.overflow", "The plastic length is too large to compute.")
    if plastic <= 0:
        return Message(
            "inverse_design.too_stiff",
            "The target stiffness is too high. No length would be left for the plastic zone.",
        )
    if plastic >= free:
        return Message(
            "inverse_design.too_flexible",
            "The target stiffness is too low. The plastic zone would leave no length for the joints.",
        )
    return None
