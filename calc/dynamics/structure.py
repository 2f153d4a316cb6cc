"""A structure is a model that is ready to shake, with its elastic periods. Nothing here needs Numba."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_solve_banded, cholesky_banded

from calc.dynamics.frame import frame_parts
from calc.dynamics.kernels.tables import SLACK, Brace, Floor, Member, Shaft, Spring, Table, table
from calc.dynamics.models import Frame, Model
from calc.dynamics.parts import JointGroup, Parts
from calc.dynamics.response import Slot
from calc.dynamics.shear import shear_parts
from calc.equation import Array
from calc.motion import GRAVITY

_LINK = np.array([[1.0, -1.0], [-1.0, 1.0]])


class Unstable(ValueError):
    """The model cannot stand, or its numbers are beyond computing."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Structure:
    """A structure is read-only, so threads can share it. A run copies its tables."""

    periods_s: Array
    first_mode_damping_ratio: float  # as delivered by the elastic model, without dashpots and dampers
    heights_mm: Array
    damping_time_s: float  # 2ζ/ω1
    floors: Table[Floor]
    members: Table[Member]
    springs: Table[Spring]
    shafts: Table[Shaft]
    braces: Table[Brace]
    first_coupled: NDArray[np.uint32]  # for each unknown, the lowest that shares an element with it
    storey_springs: int
    joints: Mapping[str | int, JointGroup]
    traced: Mapping[Slot, int]


def assemble(model: Model) -> Structure:
    try:
        with np.errstate(all="ignore"):
            parts = frame_parts(model) if isinstance(model, Frame) else shear_parts(model)
            floors = _floors(model, parts)
            band, first_coupled = _elastic_stiffness(parts, floors)
            periods = _periods(band, parts.sways, np.array([storey.mass_t for storey in model.storeys]))
    except (np.linalg.LinAlgError, ArithmeticError) as error:
        raise Unstable("the elastic stiffness is not finite and positive definite") from error
    structure = Structure(
        periods_s=periods,
        first_mode_damping_ratio=model.damping_ratio,
        heights_mm=np.array([storey.height_mm for storey in model.storeys], dtype=float),
        damping_time_s=float(model.damping_ratio * periods[0] / np.pi),
        floors=table(Floor, floors),
        members=table(Member, parts.members),
        springs=table(Spring, parts.springs),
        shafts=table(Shaft, parts.shafts),
        braces=table(Brace, parts.braces),
        first_coupled=first_coupled,
        storey_springs=parts.storey_springs,
        joints=MappingProxyType(parts.joints),
        traced=MappingProxyType(parts.traced),
    )
    for value in vars(structure).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    return structure


def _floors(model: Model, parts: Parts) -> list[dict[str, Any]]:
    floors = []
    for level, below in enumerate([parts.size, *parts.sways[:-1]]):
        storey = model.storeys[level]
        height, weight = storey.height_mm / 1e3, GRAVITY * sum(above.mass_t for above in model.storeys[level:])
        p_delta = -weight / height if model.p_delta else 0.0
        floors.append(
            {
                "sway": parts.sways[level],
                "sway_below": below,
                "mass": storey.mass_t,
                "height": height,
                "p_delta": p_delta,
            }
        )
    return floors


def _elements(parts: Parts, floors: list[dict[str, Any]]) -> Iterator[tuple[Sequence[int], Array]]:
    """Yield the unknowns of each element, and its elastic stiffness on them."""
    for member, foot in zip(parts.members, parts.springs[::2], strict=True):
        k = np.array([[member["k11"], member["k12"]], [member["k12"], member["k22"]]])
        if foot.get("branch") == SLACK:  # a pinned base
            k = np.diag([0.0, k[1, 1] - k[0, 1] ** 2 / k[0, 0]])
        chord = member["chord"]
        rotations = np.array([[chord, -chord, 1, 0], [chord, -chord, 0, 1]])
        yield [member[name] for name in ("shift1", "shift2", "turn1", "turn2")], rotations.T @ k @ rotations
    for shaft in parts.shafts:
        yield (shaft["bottom"], shaft["top"]), shaft["stiffness"] * _LINK
    for brace in parts.braces:
        yield brace["unknowns"], brace["count"] * brace["stiffness"] * np.outer(brace["shares"], brace["shares"])
    for floor in floors:
        yield (floor["sway_below"], floor["sway"]), floor["p_delta"] * _LINK


def _elastic_stiffness(parts: Parts, floors: list[dict[str, Any]]) -> tuple[Array, NDArray[np.uint32]]:
    """Return the lower band of the elastic stiffness matrix, and the column at which each row starts."""
    entries = [
        (i, j, value)
        for unknowns, stiffness in _elements(parts, floors)
        for i, row in zip(unknowns, stiffness.tolist(), strict=True)
        for j, value in zip(unknowns, row, strict=True)
        if j <= i < parts.size
    ]
    rows, columns, values = map(np.array, zip(*entries, strict=True))
    band = np.zeros(((rows - columns).max() + 1, parts.size))
    np.add.at(band, (rows - columns, columns), values)
    first = np.arange(parts.size)
    np.minimum.at(first, rows, columns)
    return band, first.astype(np.uint32)


def _periods(band: Array, sways: list[int], masses: Array) -> Array:
    """Find the periods from the flexibility at the floors, which gives the longest ones most accurately."""
    loads = np.zeros((band.shape[1], len(sways)))
    loads[sways, range(len(sways))] = np.sqrt(masses)
    factor = cholesky_banded(_finite(band), lower=True)
    flexibility = np.sqrt(masses)[:, None] * cho_solve_banded((factor, True), loads, check_finite=False)[sways]
    periods: Array = 2 * np.pi * np.sqrt(np.linalg.svd(_finite(flexibility), compute_uv=False))
    _finite(periods[0] + 1 / periods[0])
    return periods


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise OverflowError
    return values
