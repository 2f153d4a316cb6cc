"""The mortar paper's Table 5 beside the inverse design."""

import json
from collections.abc import Iterator
from pathlib import Path

from docs.markup import table
from rules.design.inverse import design_core
from rules.engine.json_types import Json

REFERENCE = json.loads((Path(__file__).parents[1] / "tests/reference/mortar-brb.json").read_text(encoding="utf-8"))
TABLE_5 = REFERENCE["table_5"]
# Trial, width over thickness, stiffness in kN/mm, and the printed value.
MISSED = [
    ("1", 4, 200, 0.06), ("1", 5, 400, 0.08), ("1", 6, 350, 0.10), ("1", 8, 450, 0.13),
    ("2", 4, 200, 0.06), ("2", 5, 350, 0.08), ("2", 8, 350, 0.14),
]  # fmt: skip


def gain(cell: Json) -> float:
    """In plastic length ratio, from the joints of type B to those of type C."""
    b, c = (
        design_core(cell | {"core": TABLE_5["core"] | {"joint_area_mm2": area}})[1]["plastic_length_ratio"]
        for area in TABLE_5["joint_area_mm2"][cell["trial"]]
    )
    return float(c - b)


def inverse_validation() -> Iterator[str]:
    square_kn = TABLE_5["core"]["thickness_mm"] ** 2 * TABLE_5["core"]["yield_strength_mpa"] / 1e3
    met = TABLE_5["cells"]
    missed = [
        {"trial": trial, "yield_force_kn": ratio * square_kn, "stiffness_kn_per_mm": stiffness, "value": value}
        for trial, ratio, stiffness, value in MISSED
    ]
    yield "## Inverse design"
    yield (
        "The plastic length ratio is the length of the plastic zone divided by the length of the core. Table 5 of the "
        "paper on the mortar brace shows how much this ratio increases if the ends of type B are replaced by those of "
        "type C. The sizes of the ends are not available. One joint area for each type and trial is therefore "
        "**back-solved** from the table, and the thickness is **assumed**. This comparison is a fit, and does not "
        "validate the method."
        f" Of the {len(met) + len(missed)} values, {len(met)} agree within their rounding. These do not:"
    )
    yield _table(missed)
    yield f"<details><summary>Values that agree: {len(met)}</summary>"
    yield _table(met)
    yield "</details>"


def _table(cells: list[Json]) -> str:
    rows = (
        [c["trial"], f"{c['yield_force_kn']:g}", str(c["stiffness_kn_per_mm"]), f"{c['value']:.2f}", f"{gain(c):.3f}"]
        for c in cells
    )
    return table(["Trial", "Yield force, kN", "Stiffness, kN/mm", "Published", "Computed"], rows)
