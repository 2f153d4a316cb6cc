"""Members with one wrong value each."""

from rules.engine import Input
from rules.engine.paths import fields_by_path, value_at, with_values
from rules.members import check_members, member_faults
from rules.registry import kinds


def passing_slips(member, factors):
    """By field, the factors with which the member is valid and passes."""
    found = {}
    for path, field in fields_by_path(kinds()[member["kind"]], member).items():
        if isinstance(field, Input) and (value := value_at(member, path)):
            tries = {factor: with_values(member, {path: value * factor}) for factor in factors}
            faulty = {index for index, _ in member_faults(list(tries.values()))}
            valid = {factor: each for index, (factor, each) in enumerate(tries.items()) if index not in faulty}
            for factor, result in zip(valid, check_members(list(valid.values())), strict=True):
                if result["verdict"] == "pass":
                    found.setdefault(field.name, set()).add(factor)
    return found


def in_full(kind):
    """The kind's example with every other input stated, at its default or at a value with which it passes."""
    member = with_values(kind.example, OPTIONAL.get(kind.name, {}))
    batch = kind.batch_of(member)
    defaults = [field for field in kind.inputs if field.default is not None]
    return with_values(member, {field.name: batch[field].item() / field.unit.factor for field in defaults})


OPTIONAL = {
    "timber_brb": {
        "core.clearance_out_of_plane_mm": 0.1,
        "core.wavelength_in_plane_mm": 720,
        "core.wavelength_out_of_plane_mm": 198,
        "restrainer.second_moment_mm4": 6.5e8,
        "reinforcing_plates.thickness_mm": 6,
        "reinforcing_plates.width_mm": 280,
        "loading.max_compression_kn": 1180,
    },
    "mortar_brb": {"restrainer.second_moment_mm4": 9.47e6},
    "steel_brb": {"restrainer.second_moment_mm4": 8.09e7, "ends.second_moment_mm4": 3e7},
    "rc_beam": {"overrides.yield_drift_rad": 0.005, "overrides.second_stiffness_ratio": 0.21},
}
