"""The legs of a frame's braces as arrays, and what their overstrength adds to its columns and beams by statics.

The method is assumed, after AISC 341, section F4. Forces are in kN, and lengths in mm.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.brb import adjusted_strengths
from calc.dynamics.laws import Brb
from calc.dynamics.models import LEGS, Frame
from calc.dynamics.response import Response
from calc.equation import Array
from rules.building.braces import hardening_law, strength_parameters
from rules.building.elements import Element, Members

Indices = NDArray[np.intp]
_NEVER_YIELDS = Brb(stiffness_kn_per_mm=1, yield_force_kn=1, core_length_mm=1)  # only fills its place in the arrays


class BeamForces(NamedTuple):
    """Each array is indexed by storey and bay."""

    thrust_kn: Array
    chevron_force_kn: Array
    v_force_kn: Array


class Legs:
    """Each array has an entry for each leg, in the order of a response's `braces`."""

    def __init__(self, frame: Frame, diagonals_mm: Sequence[tuple[Element, float]], members: Members) -> None:
        self._shape = len(frame.storeys), len(frame.bays_mm)
        self.braces: list[Element] = []
        rows, laws = [], []
        for element, length in diagonals_mm:
            storey, member = frame.storeys[element.storey], members.brace_in(element.fields)
            brace = storey.braces[int(element.slot)]
            hardening = hardening_law(brace.law, element.fields, member, length)
            for foot, head in LEGS[brace.direction]:
                self.braces.append(element)
                sine, is_brb = storey.height_mm / length, isinstance(brace.law, Brb)
                rows.append((element.storey, brace.bay - 1, foot, head, sine, hardening is not None, is_brb))
                laws.append(strength_parameters(hardening or _NEVER_YIELDS))
        storeys, bays, self._foot, self._head, self._sine, yields, are_brb = np.reshape(rows, (-1, 7)).T
        self._storey, self._bay = storeys.astype(int), bays.astype(int)
        self._yields, self._is_brb = yields > 0, are_brb > 0
        self._laws = np.reshape(laws, (-1, len(strength_parameters(_NEVER_YIELDS)))).T
        # Of each pair, the left leg stands for both. A V in the first storey stands on the ground.
        self._chevrons = np.flatnonzero((self._foot == 0) & (self._head == 0.5))
        self._vs = np.flatnonzero((self._foot == 0.5) & (self._head == 0) & (self._storey > 0))

    def braced_beams(self) -> list[tuple[int, int]]:
        """List the storey and the bay, both from 0, of each beam that a chevron or V meets."""
        met = self._on_beams(self._chevrons, 0, 1.0) + self._on_beams(self._vs, 1, 1.0)
        return [(storey, bay) for storey, bay in np.argwhere(met).tolist()]

    def peaks(self, response: Response) -> Array:
        """The rows are the fields of `LegPeaks`."""
        legs = [leg for storey in response.braces for brace in storey for leg in brace]
        return np.reshape(np.array(legs, float), (len(self.braces), 4)).T

    def hardened(self, peaks: Array) -> set[str]:
        """The paths of the braces whose overstrength counted in this run."""
        stiffness, yield_force, *_ = self._laws
        counted = self._is_brb | (self._yields & (peaks[0] * stiffness > yield_force))
        return {self.braces[leg].path for leg in np.flatnonzero(counted)}

    def column_forces(self, peaks: Array) -> tuple[Array, Array]:
        """The compression and the tension that bilinear braces would add if they hardened, by storey and line."""
        deformation, force, *_ = peaks
        force = np.where(self._yields & ~self._is_brb, force, 0.0)
        if not force.any():
            nothing = np.zeros((self._shape[0], self._shape[1] + 1))
            return nothing, nothing
        # One factor serves all legs, because a stronger storey loads its neighbours.
        tension_gain, compression_gain = (
            force * (np.max(strength[force > 0] / force[force > 0], initial=1.0) - 1)
            for strength in self._adjusted_strengths(deformation, slice(None))
        )
        rising = self._head > self._foot
        sways = [
            self._down_columns(np.where(stretched, tension_gain, -compression_gain)) for stretched in (rising, ~rising)
        ]
        return np.max(sways, axis=0, initial=0.0), np.max(np.negative(sways), axis=0, initial=0.0)

    def beam_forces(self, peaks: Array) -> BeamForces:
        """Chevrons and Vs are summed apart, so that one never relieves the other."""
        thrusts, unbalanced = [], []
        for left, storeys_down in ((self._chevrons, 0), (self._vs, 1)):
            deformation, _, *forces = np.maximum(peaks[:, left], peaks[:, left + 1])
            tension, compression = self._adjusted_strengths(deformation, left)
            sine, largest = self._sine[left], np.max([compression, *forces], axis=0)
            thrusts.append(self._on_beams(left, storeys_down, largest * np.sqrt(1 - sine**2)))
            unbalanced.append(self._on_beams(left, storeys_down, (compression - tension) * sine))
        return BeamForces(np.max(thrusts, axis=0), *unbalanced)

    def _adjusted_strengths(self, deformation: Array, legs: Indices | slice) -> list[Array]:
        return [
            np.where(self._yields[legs], each, 0.0) for each in adjusted_strengths(deformation, *self._laws[:, legs])
        ]

    def _on_beams(self, legs: Indices, storeys_down: int, values: Array | float) -> Array:
        sums = np.zeros(self._shape)
        np.add.at(sums, (self._storey[legs] - storeys_down, self._bay[legs]), values)
        return sums

    def _down_columns(self, tension: Array) -> Array:
        """A leg in tension pulls its head down and its foot up. A mid-span node passes half to each side."""
        storeys, bays = self._shape
        loads = np.zeros((storeys + 1, bays + 1))  # downward, at the ground and at each floor
        for floor, share, sign in ((self._storey + 1, self._head, 1), (self._storey, self._foot, -1)):
            np.add.at(loads, (floor, self._bay), sign * tension * self._sine * (1 - share))
            np.add.at(loads, (floor, self._bay + 1), sign * tension * self._sine * share)
        return summed_from_above(loads[1:])


def summed_from_above(floor_loads: Array) -> Array:
    """The force in each column, from the load that each floor puts on its line."""
    return np.cumsum(floor_loads[::-1], axis=0)[::-1]
