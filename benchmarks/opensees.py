"""A frame or a bilinear shear model, without P-delta or dashpots, as an OpenSees model in kN, m, t and s.

A member with hinges is one force-based element on Simpson's three points, whose bilinear end sections are exactly
rigid-plastic hinges and add no unknowns. A joint is a zero-length spring, as it has no stiffness while slack.
A `brb` brace is `UVCuniaxial` steel beside an elastic spring and a gap.
The solver settings were the fastest of those tried: band, profile and sparse; plain, RCM and AMD; Newton and Krylov.
"""

import math
import time
from dataclasses import dataclass, fields
from itertools import accumulate, count, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openseespy.opensees as ops

from calc import brb
from calc.dynamics.laws import Brb
from calc.dynamics.models import LEGS
from calc.equation import Array
from calc.motion import Motion
from rules.engine.json_types import Json

PIN: Json = {"type": "pinned"}

_tags = count(1000)  # above the floors of a shear model


@dataclass(frozen=True)
class Run:
    first_period_s: float
    peak_drift_rad: Array
    cpu_s: float  # of the stepping alone: building the model and reading its output are not charged


def run(frame: Json, motion: Motion, time_step_s: float, free_vibration_s: float) -> Run:
    _Model(frame, elastic=True)  # a closed gap has no single tangent, so the period comes from linear springs
    omegas = _frequencies(frame)
    return _shake(frame, _Model(frame, elastic=False).floors, omegas, motion, time_step_s, free_vibration_s)


def run_shear_model(model: Json, motion: Motion, time_step_s: float, free_vibration_s: float) -> Run:
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    floors = list(range(1, len(model["storeys"]) + 1))
    for floor, storey in zip(floors, model["storeys"], strict=True):
        spring = storey["spring"]
        stiffness = 1e3 * spring["stiffness_kn_per_mm"]
        ops.node(floor, 0.0, "-mass", float(storey["mass_t"]))
        ops.uniaxialMaterial("Steel01", floor, float(spring["yield_shear_kn"]), stiffness, spring["hardening_ratio"])
        ops.element("zeroLength", floor, floor - 1, floor, "-mat", floor, "-dir", 1, "-doRayleigh", 1)
        for brace in storey.get("braces", ()):
            across = math.cos(math.radians(brace["angle_deg"]))
            steel, damped = _brb(brace, across, brace["count"] * across), _damps_braces(model)
            ops.element("zeroLength", next(_tags), floor - 1, floor, "-mat", steel, "-dir", 1, "-doRayleigh", damped)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandSPD")
    return _shake(model, floors, _frequencies(model), motion, time_step_s, free_vibration_s)


def _frequencies(model: Json) -> Array:
    modes = max(model.get("rayleigh", {}).get("modes", [1]))
    omegas: Array = np.sqrt(ops.eigen(1) if modes == 1 else ops.eigen("-fullGenLapack", modes))
    return omegas


def _damps_braces(model: Json) -> int:
    return int("rayleigh" in model and model["rayleigh"].get("include_braces", True))


def _damp(model: Json, omegas: Array) -> None:
    ratio = model.get("damping_ratio", 0.02)
    if "rayleigh" in model:
        one, two = (omegas[mode - 1] for mode in model["rayleigh"]["modes"])
        ops.rayleigh(2 * ratio * one * two / (one + two), 0.0, 0.0, 2 * ratio / (one + two))
    else:
        ops.rayleigh(0.0, 0.0, 0.0, 2 * ratio / omegas[0])


def _material(law: str, *values: float | str) -> int:
    ops.uniaxialMaterial(law, tag := next(_tags), *values)
    return tag


def _brb(brace: Json, length: float, multiple: float = 1.0) -> int:
    """Make a material whose strain is the brace's elongation over `length`, and whose stress is `multiple` forces."""
    law = Brb(**{field.name: brace[field.name] for field in fields(Brb) if field.name in brace})
    k, strength = 1e3 * law.stiffness_kn_per_mm * length * multiple, law.yield_force_kn * multiple
    core, omega, share = law.core_length_mm / 1e3 / length, law.tension_overstrength, law.isotropic_share
    reach = brb.plastic_reach(k, strength, core, law.reference_strain)
    linear = float(brb.hardening_stiffness(strength, omega, share, reach))
    closing = float(brb.compression_stiffness(strength, omega, law.compression_factor, reach))
    steel, rate = (k - linear) * strength / k, brb.KINEMATIC_RATE / core
    isotropic = (float(brb.isotropic_gain(strength, omega, share)), brb.ISOTROPIC_RATE / core, 0.0, 1.0)
    kinematic = (1, (1 - brb.ELASTIC_SHARE) * steel * rate, rate)
    return _material(
        "Parallel",
        _material("UVCuniaxial", k - linear, brb.ELASTIC_SHARE * steel, *isotropic, *kinematic),
        _material("Elastic", linear),
        _material("ElasticPPGap", closing, -1e12, -strength / k),
    )


def _shake(
    model: Json, floors: list[int], omegas: Array, motion: Motion, time_step_s: float, free_vibration_s: float
) -> Run:
    _damp(model, omegas)
    ops.timeSeries("Path", 1, "-dt", motion.dt_s, "-values", 0.0, *motion.acceleration_m_per_s2.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.test("NormUnbalance", 1e-3, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    steps = math.ceil(((motion.points + 1) * motion.dt_s + free_vibration_s) / time_step_s - 1e-6)
    with TemporaryDirectory() as folder:
        output = Path(folder, "sways.txt")
        ops.recorder("Node", "-file", str(output), "-node", *floors, "-dof", 1, "disp")
        start = time.process_time()
        failed = ops.analyze(steps, time_step_s)
        cpu_s = time.process_time() - start
        ops.wipe()
        if failed:
            raise RuntimeError("OpenSees did not converge.")
        drifts_mm = 1000 * np.diff(np.loadtxt(output, ndmin=2), prepend=0)
    heights_mm = [storey["height_mm"] for storey in model["storeys"]]
    return Run(2 * math.pi / omegas[0], np.abs(drifts_mm).max(axis=0) / heights_mm, cpu_s)


def _distance(one: int, two: int) -> float:
    return math.dist(ops.nodeCoord(one), ops.nodeCoord(two))


class _Model:
    def __init__(self, frame: Json, elastic: bool) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.constraints("Plain")
        ops.numberer("Plain")  # the nodes are made floor by floor
        ops.system("BandSPD")
        ops.geomTransf("Linear", 1)
        self.elastic = elastic
        self.modulus = 1e3 * frame.get("elastic_modulus_mpa", 205_000)
        self.hardening = frame.get("hardening_ratio", 0.01)
        self.floors: list[int] = []
        self.sway_of: dict[int, int] = {}  # the node that carries the floor's mass; ground nodes have none
        lines = [0.0, *accumulate(bay / 1e3 for bay in frame["bays_mm"])]
        below, level = [self.node(x, 0.0) for x in lines], 0.0
        self.middles: dict[tuple[int, int], int] = {}  # between two nodes
        damped = _damps_braces(frame)
        for node in below:
            ops.fix(node, 1, 1, 1)
        base = frame["base"] if frame["base"]["type"] != "fixed" else None
        for storey in frame["storeys"]:
            level += storey["height_mm"] / 1e3
            above = [self.node(x, level) for x in lines]
            self.floors.append(floor := above[len(above) // 2])
            ops.mass(floor, storey["mass_t"], 0.0, 0.0)
            for node in above:
                self.tie(node, floor)
            head = frame.get("column_head_joint") if len(self.floors) == len(frame["storeys"]) else None
            heads = {node: head for node in above[1:-1] if head}
            for foot, top in zip(below, above, strict=True):
                self.member(storey["column"], (foot, top), (base, heads.get(top)), _distance(foot, top))
            for brace in storey.get("braces", ()):
                if brace["direction"] == "v":
                    raise NotImplementedError("The beam below a V has already been made in one piece.")
                for leg in LEGS[brace["direction"]]:
                    ends = self.in_bay(below, brace["bay"], leg.foot), self.in_bay(above, brace["bay"], leg.head)
                    steel = _brb(brace, _distance(*ends))
                    ops.element("Truss", next(_tags), *ends, 1.0, steel, "-doRayleigh", damped)
            for ends in pairwise(above):
                joints = [None if end in heads else storey.get("beam_joint") for end in ends]
                self.beam(storey["beam"], ends, *([PIN, PIN] if storey["beam"].get("ends") == "pinned" else joints))
            below, base = above, None

    def in_bay(self, floor: list[int], bay: int, share: float) -> int:
        """Return a node at either end of a bay, or at its middle."""
        ends = floor[bay - 1], floor[bay]
        if share != 0.5:
            return ends[int(share)]
        if ends not in self.middles:
            self.middles[ends] = self.node(*np.mean([ops.nodeCoord(end) for end in ends], axis=0).tolist())
            self.tie(self.middles[ends], self.sway_of[ends[0]])
        return self.middles[ends]

    def beam(self, section: Json, ends: tuple[int, int], left: Json | None, right: Json | None) -> None:
        if middle := self.middles.get(ends):
            self.member(section, (ends[0], middle), (left, None), _distance(*ends))
            self.member(section, (middle, ends[1]), (None, right), _distance(*ends))
        elif left is not PIN:
            self.member(section, ends, (left, right), _distance(*ends))

    def node(self, x: float, y: float) -> int:
        ops.node(tag := next(_tags), x, y)
        return tag

    def tie(self, node: int, floor: int) -> None:
        self.sway_of[node] = floor
        if node != floor:
            ops.equalDOF(floor, node, 1)

    def member(self, section: Json, ends: tuple[int, int], joints: tuple[Json | None, ...], span: float) -> None:
        inner = []
        for node, joint, inward in zip(ends, joints, (1, -1), strict=True):
            outer = self.bracket(node, joint, inward) if joint and "bracket_length_mm" in joint else node
            inner.append(self.behind_spring(outer, joint) if joint else node)
        inertia, area = section["second_moment_mm4"] / 1e12, section.get("area_mm2", 1) / 1e6
        if all(joints):
            ops.element("elasticBeamColumn", next(_tags), *inner, area, self.modulus, inertia, 1)
            return
        elastic, hinge, points = (next(_tags) for _ in range(3))
        ops.section("Elastic", elastic, self.modulus, area, inertia)
        share = _distance(*inner) / span
        kinematic = share * self.hardening / (1 - self.hardening)
        strength = section["plastic_modulus_mm3"] * section["yield_strength_mpa"] / 1e6
        bending = _material("Steel01", strength, self.modulus * inertia, kinematic / (1 + kinematic))
        ops.section("Aggregator", hinge, _material("Elastic", self.modulus * area), "P", bending, "Mz")
        first, last = (elastic if joint else hinge for joint in joints)
        ops.beamIntegration("UserDefined", points, 3, first, elastic, last, 0.0, 0.5, 1.0, 1 / 6, 4 / 6, 1 / 6)
        ops.element("forceBeamColumn", next(_tags), *inner, 1, points)

    def bracket(self, node: int, joint: Json, inward: int) -> int:
        x, y = ops.nodeCoord(node)
        tip = self.node(x + inward * joint["bracket_length_mm"] / 1e3, y)
        self.tie(tip, self.sway_of[node])
        inertia = joint["bracket_second_moment_mm4"] / 1e12
        ops.element("elasticBeamColumn", next(_tags), node, tip, 0.0, self.modulus, inertia, 1)
        return tip

    def behind_spring(self, node: int, joint: Json) -> int:
        twin = self.node(*ops.nodeCoord(node))
        if node in self.sway_of:
            self.tie(twin, self.sway_of[node])
            ops.equalDOF(node, twin, 2)
        else:
            ops.fix(twin, 1, 1, 0)
        if joint != PIN:
            ops.element("zeroLength", next(_tags), node, twin, "-mat", self.joint(joint), "-dir", 3, "-doRayleigh", 1)
        return twin

    def joint(self, joint: Json) -> int:
        stiffness, strength = float(joint["stiffness_knm_per_rad"]), float(joint["strength_knm"])
        if self.elastic:
            return _material("Elastic", stiffness)
        slack = {"slip": "damage", "wedge": "noDamage"}[joint["type"]]
        sides = [_material("ElasticPPGap", stiffness, side * strength, side * 1e-15, 0.0, slack) for side in (1, -1)]
        return _material("Parallel", *sides)
