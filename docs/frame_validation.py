"""The validation page's section on the frames of Takamatsu et al. (2012)."""

import json
from collections.abc import Iterator
from pathlib import Path

from api_spec import frames
from api_spec.base import load
from calc.dynamics.structure import assemble
from docs.markup import table
from rules.building.elements import Members
from rules.building.frame import model_of
from rules.engine.json_types import Json

REFERENCE = Path(__file__).parents[1] / "tests/reference/frame.json"
FRAMES = ("R-R", "R-W", "S-R", "S-W", "N-R", "N-W")
RECORDS = EL_CENTRO, TAFT, HACHINOHE = "El Centro NS", "Taft N21E", "Hachinohe NS"


def frame_validation() -> Iterator[str]:
    reference: Json = json.loads(REFERENCE.read_text(encoding="utf-8"))
    cases = {case["name"]: case["expect"] for case in reference["cases"]}

    def values(case: str, ending: str, published: bool = False) -> list[float]:
        """Of the quantities whose names end so."""
        found = [e for e in cases[case] if e["origin"].startswith("published") == published]
        listed = [e["value"] for e in found if e["quantity"].endswith(ending)]
        return [x for value in listed for x in (value if isinstance(value, list) else [value]) if x is not None]

    def roof(frame: str, record: str) -> int:
        return round(values(f"{frame}, {record}", "residual_roof_mm")[0])

    def roofs(record: str, *names: str) -> str:
        return ", ".join(f"{abs(roof(name, record))} mm ({name})" for name in names)

    def bolts(frame: str) -> str:
        return f"{100 * max(values(f'{frame}, {TAFT}', 'bolt_elongation')):.1f} % ({frame})"

    def period(frame: str) -> list[str]:
        [published] = values(f"{frame} periods", "first_period_s", published=True)
        computed = assemble(model_of(load(frames.Frame(), reference["frames"][frame]), Members())).periods_s[0]
        difference = f"{100 * (computed / published - 1):+.2f} %"
        return [
            frame,
            f"{published:.2f}",
            f"{computed:.3f}",
            difference,
            "back-solved" if frame == "R-R" else "assumed",
        ]

    yield "## building"
    yield (
        "This section compares the six seven-storey frames of Takamatsu et al. (2012). The first letter of a name "
        "gives the column bases: R is fixed, S is a slip joint, and N is a wedge joint. The second gives the beams: R "
        "is rigid, and W has wedge joints. The sections and the springs are published. The heights and the spans are "
        "assumed, and the floor mass is fitted to the period of R-R. The other five periods support the model of the "
        "joints, but they say little about the geometry."
    )
    yield table(["Frame", "First period in Table 4, s", "Computed, s", "Difference", "Basis"], map(period, FRAMES))
    yield (
        "The next table gives the residual displacement of the roof in mm, at a PGV of 100 cm/s. The ground motion "
        "records cannot be kept in the repository. These displacements, and the bolt elongations below, are therefore "
        "read from the [reference cases](../../tests/reference/frame.json) and not computed for this page. The "
        "displacements come from an OpenSees model, and the elongations are derived. Where the records are available, "
        "the tests check the solver against both."
    )
    yield table(["Record", *FRAMES], ([record, *(str(roof(f, record)) for f in FRAMES)] for record in RECORDS))
    wedged = max(abs(roof(frame, record)) for frame in FRAMES if frame.endswith("W") for record in RECORDS)
    yield table(
        ["In the paper", "This model", "Agreement"],
        [
            ["Frames with wedge joints in the beams return almost to the vertical", f"At most {wedged} mm", "Agrees"],
            ["About 150 mm in R-R and S-R after Hachinohe", roofs(HACHINOHE, "R-R", "S-R"), "Close"],
            ["About 25 mm in R-R and N-R after El Centro", roofs(EL_CENTRO, "R-R", "N-R"), "Close"],
            [
                "About 25 mm in frames with rigid beams after Taft EW",
                roofs(TAFT, "R-R", "S-R", "N-R"),
                "**Does not agree.** We used the other component of the Taft record",
            ],
            [
                "Under Taft, outer bolts stretch 4.3 % (S-W) and 4.8 % (N-W), within the limit of 10 %",
                f"{bolts('S-W')}, {bolts('N-W')}",
                "**Does not agree.** Our values accumulate over the run. The paper's are close to those from the "
                "peak rotation alone",
            ],
        ],
    )
