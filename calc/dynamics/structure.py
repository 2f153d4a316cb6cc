"""A structure is a model that is ready to shake, with its elastic periods. Nothing here needs Numba."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple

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

MECHANISM = 1e-14  # a first mode with less than this share of its unknowns' own stiffness is held only by rounding

_LINK = np.array([[1.0, -1.0], [-1.0, 1.0]])


class Unstable(ValueError):
    """The model cannot stand, or its numbers are beyond computing."""


class _Element(NamedTuple):
    unknowns: Sequence[int]
    stiffness: Array  # elastic
    is_damped: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Structure:
    """A structure is read-only, so threads can share it. A run copies its tables."""

    periods_s: Array
    first_mode_damping_ratio: float  # as delivered by the elastic model, without dashpots and dampers
    heights_mm: Array
    damping_rate_per_s: float  # the damping matrix is this × the mass, plus `damping_time_s` × the stiffness
    damping_time_s: float
    floors: Table[Floor]
    members: Table[Member]
    springs: Table[Spring]
    shafts: Table[Shaft]
    braces: Table[Brace]
    first_coupled: NDArray[np.uint32]  # for each unknown, the lowest that shares an element with it
    storey_springs: int
    joints: Mapping[str | int, JointGroup]
    columns: Sequence[int]
    mid_span_hinges: Mapping[tuple[int, int], int]
    legs: Mapping[tuple[int, int | str], range]
    traced: Mapping[Slot, int]


def assemble(model: Model) -> Structure:
    try:
        with np.errstate(all="ignore"):
            parts = frame_parts(model) if isinstance(model, Frame) else shear_parts(model)
            floors = _floors(model, parts)
            elements = list(_elements(parts, floors))
            band, first_coupled = _elastic_stiffness(elements, parts.size)
            periods, shape = _modes(band, parts.sways, np.array([storey.mass_t for storey in model.storeys]))
            rate, time = _damping(model, periods)
            delivered = rate * periods[0] / (4 * np.pi) + time * np.pi / periods[0] * _damped_share(elements, shape)
            _finite(np.array([rate, time, delivered]))
    except (np.linalg.LinAlgError, ArithmeticError) as error:
        raise Unstable("the elastic stiffness is not finite and positive definite") from error
    structure = Structure(
        periods_s=periods,
        first_mode_damping_ratio=float(delivered),
        heights_mm=np.array([storey.height_mm for storey in model.storeys], dtype=float),
        damping_rate_per_s=float(rate),
        damping_time_s=float(time),
        floors=table(Floor, floors),
        members=table(Member, parts.members),
        springs=table(Spring, parts.springs),
        shafts=table(Shaft, parts.shafts),
        braces=table(Brace, parts.braces),
        first_coupled=first_coupled,
        storey_springs=parts.storey_springs,
        joints=MappingProxyType(parts.joints),
        columns=tuple(parts.columns),
        mid_span_hinges=MappingProxyType(parts.mid_span_hinges),
        legs=MappingProxyType(parts.legs),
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


def _elements(parts: Parts, floors: list[dict[str, Any]]) -> Iterator[_Element]:
    for member, one, two in zip(parts.members, parts.springs[::2], parts.springs[1::2], strict=True):
        k = np.array([[member["k11"], member["k12"]], [member["k12"], member["k22"]]])
        if one.get("branch") == SLACK:  # a pin, which no member has at both ends
            k = np.diag([0.0, k[1, 1] - k[0, 1] ** 2 / k[0, 0]])
        elif two.get("branch") == SLACK:
            k = np.diag([k[0, 0] - k[0, 1] ** 2 / k[1, 1], 0.0])
        chord = member["chord"]
        rotations = np.array([[chord, -chord, 1, 0], [chord, -chord, 0, 1]])
        unknowns = [member[name] for name in ("shift1", "shift2", "turn1", "turn2")]
        yield _Element(unknowns, rotations.T @ k @ rotations, True)
    for shaft in parts.shafts:
        yield _Element((shaft["bottom"], shaft["top"]), shaft["stiffness"] * _LINK, True)
    for row, brace in enumerate(parts.braces):
        stiffness = brace["count"] * brace["stiffness"] * np.outer(brace["shares"], brace["shares"])
        yield _Element(brace["unknowns"], stiffness, row < parts.storey_springs or brace["is_damped"])
    for floor in floors:
        yield _Element((floor["sway_below"], floor["sway"]), floor["p_delta"] * _LINK, False)


def _elastic_stiffness(elements: list[_Element], size: int) -> tuple[Array, NDArray[np.uint32]]:
    """Return the lower band of the elastic stiffness matrix, and the column at which each row starts."""
    entries = [
        (i, j, value)
        for unknowns, stiffness, _ in elements
        for i, row in zip(unknowns, stiffness.tolist(), strict=True)
        for j, value in zip(unknowns, row, strict=True)
        if j <= i < size
    ]
    rows, columns, values = map(np.array, zip(*entries, strict=True))
    band = np.zeros(((rows - columns).max() + 1, size))
    np.add.at(band, (rows - columns, columns), values)
    first = np.arange(size)
    np.minimum.at(first, rows, columns)
    return band, first.astype(np.uint32)


def _modes(band: Array, sways: list[int], masses: Array) -> tuple[Array, Array]:
    """Return the periods, and the first mode on every unknown and the ground, scaled so that φᵀ·K·φ is 1.

    They are found from the flexibility at the floors, which gives the longest periods most accurately.
    """
    loads = np.zeros((band.shape[1], len(sways)))
    loads[sways, range(len(sways))] = np.sqrt(masses)
    factor = cholesky_banded(_finite(band), lower=True)
    shapes = cho_solve_banded((factor, True), loads, check_finite=False)
    flexibility = _finite(np.sqrt(masses)[:, None] * shapes[sways])
    periods: Array = 2 * np.pi * np.sqrt(np.linalg.svd(flexibility, compute_uv=False))
    _finite(periods[0] + 1 / periods[0])
    shape = shapes @ np.linalg.eigh(flexibility)[1][:, -1] * (2 * np.pi / periods[0])
    if not MECHANISM * np.sum(band[0] * shape * shape) < 1:
        raise np.linalg.LinAlgError("the model is a mechanism")
    return periods, np.append(shape, 0.0)


def _damping(model: Model, periods: Array) -> tuple[float, float]:
    """Return the factors of the mass and of the stiffness in the damping matrix."""
    if model.rayleigh is None:
        return 0.0, model.damping_ratio * periods[0] / np.pi
    one, two = model.rayleigh.periods_s or [periods[mode - 1] for mode in model.rayleigh.modes]
    return 4 * np.pi * model.damping_ratio / (one + two), model.damping_ratio * one / (one + two) * two / np.pi


def _damped_share(elements: list[_Element], shape: Array) -> float:
    """Return the share of the first mode's stiffness that is damped."""
    moved = ((shape[list(element.unknowns)], element.stiffness) for element in elements if element.is_damped)
    return max(0.0, float(sum(motion @ stiffness @ motion for motion, stiffness in moved)))


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise OverflowError
    return values
