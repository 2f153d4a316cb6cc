"""Times a sizing of a million candidates, from POST to stored result. Run it as `python -m benchmarks.sizing`."""

from functools import reduce
from operator import getitem
from typing import Any

import click
import numpy as np

from benchmarks.support import serving
from rules.engine.json_types import Json
from rules.registry import kinds

GRIDS = {  # the objective, then the three fields that are varied
    "timber_brb": ("timber_volume_mm3", "restrainer.width_mm", "restrainer.piece_thickness_mm", "bolts.diameter_mm"),
    "mortar_brb": (
        "steel_mass_kg",
        "restrainer.width_mm",
        "restrainer.plank_height_mm",
        "restrainer.steel_thickness_mm",
    ),
    "rc_beam": ("bar_area_mm2", "section.depth_mm", "top_bars.area_mm2", "bottom_bars.area_mm2"),
    "wedge_joint": ("steel_mass_kg", "bolts.effective_length_mm", "bracket.length_mm", "bracket.section_modulus_mm3"),
    "rubber_damper": ("rubber_volume_mm3", "rubber.shear_area_mm2", "rubber.thickness_mm", "rubber.temperature_c"),
    "viscous_brb": ("steel_mass_kg", "core.width_mm", "core.thickness_mm", "core.plastic_length_mm"),
    "steel_brb": ("steel_mass_kg", "restrainer.width_mm", "restrainer.thickness_mm", "neck.width_mm"),
}


def request(kind: str, values: int) -> Json:
    """Each field runs from 80 to 120 % of its value in the kind's example."""
    member: Any = kinds()[kind].example
    minimize, *paths = GRIDS[kind]
    vary = {path: (reduce(getitem, path.split("."), member) * np.linspace(0.8, 1.2, values)).tolist() for path in paths}
    return {"member": member, "vary": vary, "minimize": minimize}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(GRIDS)))
def main(names: tuple[str, ...]) -> None:
    click.echo("| Kind | Stored, s | CPU, s | Peak, MB |\n|---|---|---|---|")
    with serving() as server:
        for kind in names or GRIDS:
            server.time_job("/v1/sizings", request(kind, 2))
            server.forget_peak()
            timing = server.time_job("/v1/sizings", request(kind, 100))
            click.echo(f"| `{kind}` | {timing.stored_s:.2f} | {timing.cpu_s:.2f} | {timing.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
