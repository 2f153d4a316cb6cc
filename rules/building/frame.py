"""A frame as a request gives it, defaults filled in: what must hold in it, and the model that it makes."""

import math
from collections.abc import Iterator

from calc.dynamics.models import Bilinear, Column, Frame, FrameBrace, FrameStorey, Joint, Section
from rules.engine.results import Json
from rules.engine.values import Fault


def joints_of(frame: Json) -> Iterator[tuple[str, Json, str, Json]]:
    """The path and the fields of each joint, and of the column or beam that it protects."""
    storeys = frame["storeys"]
    if frame["base"].get("type") not in ("fixed", "pinned"):
        yield "frame.base", frame["base"], "frame.storeys[0].column", storeys[0]["column"]
    for index, storey in enumerate(storeys):
        path = f"frame.storeys[{index}]"
        if "beam_joint" in storey:
            yield f"{path}.beam_joint", storey["beam_joint"], f"{path}.beam", storey["beam"]
    if "column_head_joint" in frame:
        yield "frame.column_head_joint", frame["column_head_joint"], f"{path}.column", storeys[-1]["column"]


def frame_faults(frame: Json) -> Iterator[Fault]:
    bays = frame["bays_mm"]
    if "column_head_joint" in frame and len(bays) < 2:
        yield Fault("frame.column_head_joint", "needs an interior column, so at least 2 bays")
    for path, joint, section_path, section in joints_of(frame):
        plastic_moment = section["plastic_modulus_mm3"] * section["yield_strength_mpa"] / 1e6
        if joint["strength_knm"] > plastic_moment * (1 + 1e-12):
            yield Fault(
                f"{path}.strength_knm", f"must be at most the plastic moment of {section_path}, {plastic_moment:.6g}"
            )
        if joint.get("bracket_length_mm", 0) > min(bays) / 4:
            yield Fault(
                f"{path}.bracket_length_mm", f"must be at most a quarter of the shortest bay, {min(bays) / 4:g}"
            )
    for index, storey in enumerate(frame["storeys"]):
        for number, brace in enumerate(storey.get("braces", ())):
            path = f"frame.storeys[{index}].braces[{number}]"
            if brace["bay"] > len(bays):
                yield Fault(f"{path}.bay", f"must be at most the number of bays, {len(bays)}")
            if not (brace["stiffness_kn_per_mm"] or brace["damping_kn_s_per_mm"]):
                yield Fault(path, "needs a stiffness_kn_per_mm or a damping_kn_s_per_mm greater than 0")


def frame_of(frame: Json) -> Frame:
    base = frame["base"]
    return Frame(
        bays_mm=frame["bays_mm"],
        storeys=[
            FrameStorey(
                height_mm=storey["height_mm"],
                mass_t=storey["mass_t"],
                column=Column(**storey["column"]),
                beam=Section(**storey["beam"]),
                beam_joint=Joint(**storey["beam_joint"]) if "beam_joint" in storey else None,
                braces=[_brace(brace) for brace in storey.get("braces", ())],
            )
            for storey in frame["storeys"]
        ],
        base=base["type"] if base["type"] in ("fixed", "pinned") else Joint(**base),
        column_head_joint=Joint(**frame["column_head_joint"]) if "column_head_joint" in frame else None,
        damping_ratio=frame["damping_ratio"],
        hardening_ratio=frame["hardening_ratio"],
        elastic_modulus_mpa=frame["elastic_modulus_mpa"],
        p_delta=frame["p_delta"],
    )


def _brace(brace: Json) -> FrameBrace:
    law = Bilinear(
        stiffness_kn_per_mm=brace["stiffness_kn_per_mm"],
        yield_force_kn=brace.get("yield_force_kn", math.inf),
        hardening_ratio=brace["hardening_ratio"],
        damping_kn_s_per_mm=brace["damping_kn_s_per_mm"],
    )
    return FrameBrace(bay=brace["bay"], direction=brace["direction"], law=law)
