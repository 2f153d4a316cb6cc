"""The mortar paper's inverse design: a core's width and plastic length from its yield force and stiffness."""

import math
from dataclasses import replace

from rules import mortar_brb
from rules.engine.json_types import Json
from rules.engine.results import member_results
from rules.mortar_brb import target

TARGET = replace(mortar_brb.KIND, example={}, modules=(target,), behaviour=None)
ANSWERS = (target.B, target.Lp, target.length_ratio, target.lj)
_ROUNDING = 1e-9  # an end as large as the core must not count as larger by the round-off of a division

NOT_CHECKED = {
    "id": "mortar_brb.not_yet_checked",
    "message": "The brace is not yet checked. Put this core in a mortar_brb member, and check that.",
}
TOO_NARROW = {
    "id": "mortar_brb.narrower_than_thick",
    "message": "The core is narrower than it is thick, which a check refuses. Choose a thinner plate.",
}


def inputs_of(request: Json) -> Json:
    """An empty list of end segments is the same as none."""
    core = {name: value for name, value in request["core"].items() if value != []}
    return {field.name: request[field.name] for field in (target.Py, target.K)} | {"core": core}


def design_core(request: Json) -> Json:
    """`quantities` holds the working, also where it leads to no core."""
    inputs = inputs_of(request)
    batch = TARGET.batch_of(inputs)
    [worked] = member_results(TARGET, batch, {})
    found, core = worked["quantities"], inputs["core"]
    result = {"quantities": found, "defaults": worked["defaults"]}
    if reason := _small_end(core, found):  # the lengths then mean nothing, though they may look right
        result["quantities"] = {step.name: found[step.name] for step in (target.A, target.B)}
    if reason := reason or _out_of_reach(found):
        return result | {"verdict": "fail", "feasible": False, "reason": reason, "warnings": []}
    if doubts := worked["checks"]:  # the target's only rule is plausible_inputs, which is listed when it does not pass
        return result | {"verdict": "incomplete", "feasible": False, "reason": doubts[0]["reason"], "warnings": []}
    joint = {"length_mm": found[target.lj.name], "area_mm2": core["joint_area_mm2"]}
    designed = {name: value for name, value in core.items() if name not in ("length_mm", "joint_area_mm2")}
    designed |= {name: found[name] for name in (target.B.name, target.Lp.name)}
    return result | {
        "verdict": "pass",
        "feasible": True,
        **{answer.name: found[answer.name] for answer in ANSWERS},
        "core": designed | {"end_segments": [*core.get("end_segments", ()), joint]},
        "warnings": [NOT_CHECKED] + ([TOO_NARROW] if designed["width_mm"] < core["thickness_mm"] else []),
    }


def _small_end(core: Json, found: Json) -> str | None:
    area = math.inf if found[target.A.name] is None else found[target.A.name]
    ends = {f"core.end_segments[{n}].area_mm2": end["area_mm2"] for n, end in enumerate(core.get("end_segments", ()))}
    for path, end in (ends | {target.Aj.name: core["joint_area_mm2"]}).items():
        if end <= area * (1 + _ROUNDING):
            return f"An end is no larger than the core: {path} must exceed {area:.6g} mm²."
    return None


def _out_of_reach(found: Json) -> str | None:
    plastic, free = found[target.Lp.name], found[target.Lf.name]
    if plastic is None:
        return "The plastic length is too large to compute."
    if plastic <= 0:
        return "The target is too stiff: it leaves no length for the plastic zone."
    if plastic >= free:
        return "The target is too flexible: it leaves no length for the joints."
    return None
