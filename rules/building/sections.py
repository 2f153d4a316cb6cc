"""The columns and beams of a frame's storey, as a request gives them."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from calc import columns
from calc.mechanics import euler_load
from rules.engine.json_types import Json

BEAM_ENDS = {  # whether the left end is pinned, and the right
    "rigid": (False, False),
    "pinned": (True, True),
    "pinned_left": (True, False),
    "pinned_right": (False, True),
}


class Section(NamedTuple):
    path: str
    fields: Json

    @property
    def plastic_moment_knm(self) -> float:
        return float(self.fields["plastic_modulus_mm3"] * self.fields["yield_strength_mpa"]) / 1e6

    @property
    def squash_load_kn(self) -> float:
        return float(self.fields["area_mm2"] * self.fields["yield_strength_mpa"]) / 1e3

    @property
    def weaker_second_moment_mm4(self) -> float:
        in_plane: float = self.fields["second_moment_mm4"]
        return min(in_plane, float(self.fields.get("out_of_plane_second_moment_mm4", in_plane)))


def sections(frame: Json, storey: int, name: Literal["column", "beam"]) -> list[Section]:
    """List the section of each column line or each bay, from the left."""
    fields, path = frame["storeys"][storey], f"frame.storeys[{storey}].{name}"
    if name in fields:
        return [Section(path, fields[name])] * (len(frame["bays_mm"]) + (name == "column"))
    return [Section(f"{path}s[{index}]", section) for index, section in enumerate(fields[f"{name}s"])]


def distinct(several: list[Section]) -> Iterator[Section]:
    """A section that serves a whole storey comes once."""
    return iter({section.path: section for section in several}.values())


def compressive_strength_kn(frame: Json, storey: int, column: Section) -> float:
    buckling_kn = _euler_load_kn(frame, storey, column.weaker_second_moment_mm4)
    return float(columns.compressive_strength(column.squash_load_kn, buckling_kn))


def hinge_moment_knm(frame: Json, storey: int, column: Section) -> float:
    if not (axial_kn := column.fields.get("hinge_axial_kn")):
        return column.plastic_moment_knm
    strength_kn = compressive_strength_kn(frame, storey, column)
    euler_kn = _euler_load_kn(frame, storey, column.fields["second_moment_mm4"])
    return float(columns.hinge_moment(column.plastic_moment_knm, axial_kn, strength_kn, euler_kn))


def _euler_load_kn(frame: Json, storey: int, second_moment_mm4: float) -> float:
    return (
        float(euler_load(frame["elastic_modulus_mpa"], second_moment_mm4, frame["storeys"][storey]["height_mm"])) / 1e3
    )
