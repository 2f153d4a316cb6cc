"""The sections of a frame's columns and braced beams, and their forces in a run, for the rules in `strength`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calc.dynamics.response import ColumnPeaks
from calc.equation import Array
from calc.motion import GRAVITY
from rules.building import strength as s
from rules.building.legs import BeamForces, summed_from_above
from rules.building.sections import Section, sections
from rules.engine import Observed
from rules.engine.json_types import Json
from rules.engine.result_types import Place

Values = dict[Observed, Array]  # each with an entry for each member, in its own unit
LOW, HIGH = 0, 1  # the bound of the load that gives the lower ratios, and the one that gives the higher


class Loaded(NamedTuple):
    """Members in one run, under the most and the least favourable load. The two are equal if the load is given."""

    places: Sequence[Place]
    values: Values  # a load has two rows, `LOW` and `HIGH`


class Columns:
    """They are listed storey after storey, each from the left."""

    def __init__(self, frame: Json) -> None:
        storeys = frame["storeys"]
        found = [
            (storey, line, section)
            for storey in range(len(storeys))
            for line, section in enumerate(sections(frame, storey, "column"))
        ]
        self.places: list[Place] = [
            {"storey": storey + 1, "line": line + 1, "placement": section.path} for storey, line, section in found
        ]
        columns = [section for _, _, section in found]
        self._fixed = _section_values(frame, columns, [storeys[storey]["height_mm"] for storey, _, _ in found])
        self._fixed[s.Nh] = np.array([column.fields.get("hinge_axial_kn", 0) for column in columns], float)
        most = summed_from_above(floor_loads_kn(frame))
        self.given_gravity = most if has_gravity(frame) else np.zeros_like(most)
        bounds = np.array([self.given_gravity.ravel(), most.ravel()])
        self._fixed |= {s.gravity: bounds, s.relief: bounds[::-1]}

    def loaded(self, peaks: ColumnPeaks, added_compression: Array, added_tension: Array) -> Loaded:
        forces = {
            s.peak_compression: peaks.compression_kn,
            s.peak_tension: peaks.tension_kn,
            s.peak_moment: peaks.moment_knm,
            s.added_compression: added_compression,
            s.added_tension: added_tension,
        }
        return Loaded(self.places, self._fixed | {term: force.ravel() for term, force in forces.items()})


class BracedBeams:
    def __init__(self, frame: Json, storeys_and_bays: Sequence[tuple[int, int]]) -> None:
        beams = [sections(frame, storey, "beam")[bay] for storey, bay in storeys_and_bays]
        self.places: list[Place] = [
            {"storey": storey + 1, "bay": bay + 1, "placement": beam.path}
            for (storey, bay), beam in zip(storeys_and_bays, beams, strict=True)
        ]
        self._at = storeys, bays = tuple(np.array(storeys_and_bays, int).reshape(-1, 2).T)
        self._fixed = _section_values(frame, beams, [frame["bays_mm"][bay] for bay in bays])
        given = np.array([beam.fields.get("load_kn_per_m") for beam in beams], float) / 1e3
        whole_floor = floor_loads_kn(frame).sum(axis=1)[storeys] / sum(frame["bays_mm"])
        self._fixed[s.load] = np.array([np.where(np.isnan(given), bound, given) for bound in (0.0, whole_floor)])

    def loaded(self, forces: BeamForces, mid_span_moment_knm: Array) -> Loaded:
        values = self._fixed | {
            s.thrust: forces.thrust_kn[self._at],
            s.chevron_force: forces.chevron_force_kn[self._at],
            s.v_force: forces.v_force_kn[self._at],
            s.mid_span_moment: mid_span_moment_knm[self._at],
        }
        return Loaded(self.places, values)


def has_gravity(frame: Json) -> bool:
    """A valid frame has it on all storeys or on none."""
    return "gravity_kn" in frame["storeys"][0]


def floor_loads_kn(frame: Json) -> Array:
    """What each floor puts on each column line. Without `gravity_kn` it is the floor's whole weight, a bound."""
    halves = np.array(frame["bays_mm"], float) / sum(frame["bays_mm"]) / 2
    shares = np.append(halves, 0) + np.append(0, halves)
    loads = (storey.get("gravity_kn", GRAVITY * storey["mass_t"]) for storey in frame["storeys"])
    return np.array([load if isinstance(load, list) else load * shares for load in loads], float)


def _section_values(frame: Json, members: Sequence[Section], lengths_mm: Sequence[float]) -> Values:
    """The area is NaN for a beam that has none."""
    stated = {term: [member.fields.get(term.name) for member in members] for term in (s.A, s.I, s.Zp, s.fy)}
    others = {
        s.Ib: [member.weaker_second_moment_mm4 for member in members],
        s.E: [frame["elastic_modulus_mpa"]] * len(members),
        s.L: lengths_mm,
    }
    return {term: np.array(values, float) for term, values in (*stated.items(), *others.items())}
