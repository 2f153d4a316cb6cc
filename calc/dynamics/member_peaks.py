"""The peak forces of columns, beams and braces are read from the solver's tables at the end of a run."""

import numpy as np

from calc.dynamics.kernels.tables import State, column
from calc.dynamics.response import ColumnPeaks, LegPeaks
from calc.dynamics.structure import Structure
from calc.equation import Array


def column_peaks(structure: Structure, state: State) -> ColumnPeaks | None:
    if not len(state.shafts):
        return None
    moments = column(state.springs, "peak_moment").reshape(-1, 2)[list(structure.columns)].max(axis=1)
    peaks = column(state.shafts, "peak_compression"), column(state.shafts, "peak_tension"), moments
    return ColumnPeaks(*np.nan_to_num(peaks).reshape(3, len(state.floors), -1))


def mid_span_moments(structure: Structure, state: State) -> Array | None:
    if not len(state.shafts):
        return None
    storeys, peaks = len(state.floors), column(state.springs, "peak_moment")
    moments = np.zeros((storeys, len(state.shafts) // storeys - 1))
    for place, hinge in structure.mid_span_hinges.items():
        moments[place] = max(peaks[hinge], peaks[hinge + 1])
    return np.nan_to_num(moments)


def brace_peaks(structure: Structure, state: State) -> list[list[list[LegPeaks]]]:
    forces = [column(state.braces, name) for name in ("peak_spring_force", "peak_tension", "peak_compression")]
    rows = np.nan_to_num([1e3 * column(state.braces, "peak_deformation"), *forces]).T.tolist()
    storeys: list[list[list[LegPeaks]]] = [[] for _ in range(len(state.floors))]
    for (storey, place), legs in structure.legs.items():
        if place != "spring":
            storeys[storey].append([LegPeaks(*rows[leg]) for leg in legs])
    return storeys
