"""Timber braces whose optional fields differ from row to row of a schedule, which makes hundreds of variants."""

from random import Random

from benchmarks.checks import draw
from rules.engine.json_types import Json
from rules.engine.paths import with_values
from rules.members import check_members, member_faults


def _optional_values(brace: Json, random: Random) -> Json:
    core, restrainer = brace["core"], brace["restrainer"]
    yield_force_kn = core["width_mm"] * core["thickness_mm"] * core["yield_strength_mpa"] / 1000
    return {
        "core.wavelength_in_plane_mm": 6 * core["width_mm"],
        "core.wavelength_out_of_plane_mm": 9 * core["thickness_mm"],
        "restrainer.second_moment_mm4": 0.8 * restrainer["width_mm"] * restrainer["piece_thickness_mm"] ** 3,
        "restrainer.composite": random.random() < 0.8,
        "restrainer.end_plates": random.random() < 0.5,
        "bolts.tensile_strength_mpa": random.choice([400, 500, 800]),
        "bolts.washer_hole_mm": brace["bolts"]["diameter_mm"] + 2,
        "neck.rib_thickness_mm": core["thickness_mm"],
        "ends.eccentricity_mm": random.choice([1, 2, 3]),
        "ends.gusset_stiffness_knm_per_rad": random.uniform(1000, 5000),
        "ends.gusset_moment_knm": random.uniform(10, 50),
        "loading.max_strain": random.uniform(0.01, 0.03),
        "loading.max_compression_kn": 1.9 * yield_force_kn,
        "limits.buckling_safety_factor": random.choice([2, 2.5]),
    }


def varied_braces(count: int) -> list[Json]:
    """Each optional field is added to half of the braces, at random."""
    random = Random(0)
    braces = [
        with_values(brace, {path: v for path, v in _optional_values(brace, random).items() if random.random() < 0.5})
        for brace in draw("timber_brb", 2 * count)
    ]
    faulty = {index for index, _ in member_faults(braces)}
    return [brace for index, brace in enumerate(braces) if index not in faulty][:count]


def failing_braces(count: int) -> list[Json]:
    braces = varied_braces(4 * count)
    results = check_members(braces)
    return [brace for brace, result in zip(braces, results, strict=True) if result["verdict"] == "fail"][:count]
