"""The validation page's section on the `brb` law and on braced frames."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import cast

from api_spec import frames
from api_spec.base import load
from calc.brb import adjusted_strengths
from calc.dynamics.laws import Brb
from calc.dynamics.structure import assemble
from docs.markup import table
from rules.building.elements import Members
from rules.building.frame import model_of
from rules.engine.json_types import Json
from rules.timber_brb.inputs import alpha

REFERENCE = Path(__file__).parents[1] / "tests/reference/braced-frame.json"

# These were derived once, from records and tests that cannot be kept in the repository.
DRIFT_RATIOS = [
    ["Bilinear, default damping", "14", "1.27, 0.92, 1.23, 1.46", "0.82 to 1.88", "0.35"],
    ["Bilinear", "14", "1.16, 0.84, 1.12, 1.40", "0.76 to 1.67", "0.32"],
    ["`brb`, with the records used for the fit", "14", "0.99, 0.97, 0.99, 1.03", "0.77 to 1.13", "0.16"],
    ["`brb`, with the other records", "7", "0.92, 0.95, 1.08, 1.11", "0.85 to 1.16", "0.15"],
    ["The authors' brace law, in our frame", "14", "0.99, 0.97, 1.05, 0.99", "0.93 to 1.04", "0.07"],
]
MEASURED_RATIOS = [
    ["Bilinear, with a hardening ratio of 0.01", "0.52 to 0.65", "0.71 to 0.89"],
    ["`brb`, with its defaults", "0.72 to 0.89", "0.84 to 1.02"],
    ["`brb`, with each test's own ω, β and strain", "0.98 to 1.00", "0.91 to 1.04"],
]


def braced_validation() -> Iterator[str]:
    reference: Json = json.loads(REFERENCE.read_text(encoding="utf-8"))
    yield "## Braced frames"
    yield (
        "A value in this section is marked as **computed** if it is calculated whenever this page is generated. It is "
        "marked as **quoted** if it comes from an earlier calculation that is not repeated here. The [checks of "
        "columns and beams](columns.md) have not been compared with a test, or with a worked example of a standard."
    )
    yield "### The `brb` law against four tests"
    yield (
        "The table gives the peak forces, in kN, of the mortar and timber braces above. The ω and β of each test are "
        "back-solved from its peak forces, so the agreement is a fit. The defaults were chosen from the same tests. "
        "The forces under each loading protocol are quoted from the [reference "
        "cases](../../tests/reference/braced-frame.json), against which the tests check the solver. The envelope "
        "forces are computed at the largest elongation."
    )
    headings = ["Test", "Peak", "Published", "Protocol (quoted)", "Envelope (computed)", "With defaults (computed)"]
    yield table(headings, (row for case in reference["braces"] if "published_peaks_kn" in case for row in _peaks(case)))
    yield "### The `brb` law against ten other braces"
    yield (
        "These braces have yield forces of 386 to 4,825 kN, and were not used to choose the law. Their data are in "
        "github.com/gaaraujo/BRB-Calibration, at commit df36df7. All values are quoted."
    )
    yield table(["Law", "Peak compression, computed / measured", "Work, computed / measured"], MEASURED_RATIOS)
    yield "### The frame of Zsarnóczay and Vigh"
    yield (
        "The four-storey frame 4AHHD is from Zsarnóczay and Vigh (2017), Journal of Constructional Steel Research 135. "
        "Its beams and its `hinge_axial_kn` are assumed. The OpenSees values come from a model with the same "
        "assumptions as ours. They therefore test the solver, and not the model."
    )
    yield table(["Value", "OpenSees 3.7.1 (quoted)", "Computed"], _elastic_values(reference))
    yield (
        "The next table gives our peak drifts divided by those of the authors' model, under strong records that cause "
        "drifts of 1.2 to 4.7 %. All values are quoted. Every row except the first uses Rayleigh damping, as their "
        "model does. The constants of the `brb` law were fitted to their braces with 14 of the records, so only the "
        "other 7 records are independent evidence. **For a single record, the largest drift can be 23 % too low.**"
    )
    yield table(
        ["Braces", "Records", "Median, storeys 1 to 4", "Largest drift", "Scatter (rms of ln ratio)"], DRIFT_RATIOS
    )
    yield (
        "In 90 runs of ten frames, the column compression with bilinear braces was as low as 0.74 times that with the "
        "`brb` law. With the [overstrength added by statics](columns.md#overstrength-of-the-braces), it was 0.98 to "
        "1.60 times, with a median of 1.22. These values are quoted."
    )


def _peaks(case: Json) -> Iterator[list[str]]:
    own = Brb(**{name: value for name, value in case["brace"].items() if name != "law"})
    omega = (
        cast(float, alpha.default) / Brb.compression_factor if "timber" in case["name"] else Brb.tension_overstrength
    )
    usual = replace(own, tension_overstrength=omega, compression_factor=Brb.compression_factor)
    envelopes = [_envelope(law, max(case["elongation_mm"])) for law in (own, usual)]
    along_protocol = max(case["force_kn"]), -min(case["force_kn"])
    for side, name in enumerate(("Tension", "Compression")):
        if published := abs(case["published_peaks_kn"][side] or 0):
            forces = along_protocol[side], *(envelope[side] for envelope in envelopes)
            shown = (f"{force:,.0f} ({100 * (force / published - 1):+.1f} %)" for force in forces)
            yield [case["name"].partition(",")[0], name, f"{published:,.1f}", *shown]


def _envelope(law: Brb, elongation_mm: float) -> list[float]:
    sizes = law.stiffness_kn_per_mm, law.yield_force_kn, law.core_length_mm
    hardening = law.tension_overstrength, law.compression_factor, law.reference_strain, law.isotropic_share
    return [float(force) for force in adjusted_strengths(elongation_mm, *sizes, *hardening)]


def _elastic_values(reference: Json) -> Iterator[list[str]]:
    structure = assemble(model_of(load(frames.Frame(), reference["frames"]["4AHHD"]), Members()))
    [case] = (case for case in reference["cases"] if case["frame"] == "4AHHD")
    quoted = {each["quantity"]: each["value"] for each in case["expect"]}
    for mode, periods in enumerate(zip(quoted["periods_s"], structure.periods_s, strict=True), start=1):
        yield [f"Period of mode {mode}, s", *(f"{period:.4f}" for period in periods)]
    ratios = quoted["first_mode_damping_ratio"], structure.first_mode_damping_ratio
    yield ["Damping ratio of the first mode", *(f"{ratio:.4f}" for ratio in ratios)]
