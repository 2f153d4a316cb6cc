"""The controls of the analysis form that change a model's storeys, braces and damping. A blank one changes nothing."""

from collections.abc import Collection
from typing import Any, NamedTuple

from calc.dynamics.models import LEGS
from rules.building.braces import LAWS, OVERSTRENGTH_FIELDS
from rules.building.sections import BEAM_ENDS
from rules.engine.faults import Fault, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.language import Translate
from services.outputs.reports.input_titles import choice_titles
from services.server.pages.forms.entries import Entries, filled, number_of


class Change(NamedTuple):
    part: str  # of a storey, or "storey" itself, or "rayleigh"
    field: str
    options: Collection[str] = ()

    @property
    def name(self) -> str:
        return f"{self.part}.{self.field}"

    def labels(self, _: Translate) -> dict[str, str]:
        return {option: choice_titles(_)[self.field][option] for option in self.options}


CHANGES = (
    Change("storey", "gravity_kn"),
    Change("column", "out_of_plane_second_moment_mm4"),
    Change("column", "hinge_axial_kn"),
    Change("beam", "ends", BEAM_ENDS),
    Change("beam", "area_mm2"),
    Change("beam", "load_kn_per_m"),
    Change("braces", "direction", LEGS),
    Change("braces", "law", LAWS),
    *(Change("braces", field) for field in ("core_length_mm", *OVERSTRENGTH_FIELDS)),
    Change("rayleigh", "modes"),
    Change("rayleigh", "periods_s"),
    Change("rayleigh", "include_braces", ("true", "false")),
)


def apply_changes(body: Json, entries: Entries) -> None:
    """A model that has the wrong shape is left as it is, for validation to refuse."""
    model = body.get("frame", body.get("shear_model"))
    if not (isinstance(model, dict) and isinstance(storeys := model.get("storeys"), list)):
        return
    faults = []
    for change in (change for change in CHANGES if filled(entries, change.name)):
        values = [word if change.options else number_of(word) for word in entries[change.name].split()]
        if change.part == "rayleigh":
            _change_damping(model, change, values, entries)
        elif len(values) not in (1, len(storeys)):
            message = Message(
                "form.one_or_each_storey",
                "must be one value, or one for each of the {count} storeys",
                count=len(storeys),
            )
            faults.append(Fault(change.name, message))
        elif not any(_parts(storey, change.part) for storey in storeys):
            faults.append(Fault(change.name, Message("form.no_such_part", "does not apply to this model")))
        else:
            for storey, value in zip(storeys, values if len(values) > 1 else values * len(storeys), strict=True):
                for part in _parts(storey, change.part):
                    part[change.field] = value
    refuse_any(faults)


def _change_damping(model: Json, change: Change, values: list[Any], entries: Entries) -> None:
    if not isinstance(rayleigh := model.setdefault("rayleigh", {}), dict):
        return
    if change.options:
        rayleigh[change.field] = {"true": True, "false": False}.get(values[0], values[0])
        return
    other = "periods_s" if change.field == "modes" else "modes"
    if not filled(entries, f"rayleigh.{other}"):
        rayleigh.pop(other, None)
    rayleigh[change.field] = values


def _parts(storey: Any, part: str) -> list[Json]:
    """A storey may have one `column` or a list of `columns`, and likewise for beams."""
    if not isinstance(storey, dict):
        return []
    found = storey if part == "storey" else storey.get(part, storey.get(f"{part}s"))
    return [each for each in (found if isinstance(found, list) else [found]) if isinstance(each, dict)]
