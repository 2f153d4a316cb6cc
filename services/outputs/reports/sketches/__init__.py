"""Dimensioned sketches of members and models, as inline SVG with no ids and no styles."""

from markupsafe import Markup

from rules.engine.json_types import Json
from rules.registry import BUILT_IN, in_use, kinds
from services.foundations.language import translator
from services.outputs.reports.sketches import (
    buildings,
    dampers,
    mortar_brb,
    rc_beam,
    steel_brb,
    timber_brb,
    wedge_joint,
)
from services.outputs.reports.sketches.drawing import Drawing
from services.outputs.reports.sketches.sizes import Sizes

_DRAW = {
    "timber_brb": timber_brb.draw,
    "mortar_brb": mortar_brb.draw,
    "rc_beam": rc_beam.draw,
    "wedge_joint": wedge_joint.draw,
    "rubber_damper": dampers.draw_rubber,
    "viscous_brb": dampers.draw_brace,
    "steel_brb": steel_brb.draw,
}


def sketch(member: Json, language: str) -> Markup | None:
    """Sketch a valid member as submitted. A rule pack's kind has no sketch."""
    draw = {in_use(kind).name: _DRAW[kind.name] for kind in BUILT_IN}.get(member["kind"])
    if draw is None:
        return None
    _, pen, kind = translator(language), Drawing(), kinds()[member["kind"]]
    draw(pen, Sizes(kind.batch_of(member)), _)
    return pen.svg(_("Sketch of the member"), _("Dimensions in mm. Schematic: do not scale from the sketch."))


def elevation(request: Json, language: str) -> Markup:
    """Draw the building of a valid analysis, with or without its defaults."""
    _, pen = translator(language), Drawing()
    if "frame" in request:
        buildings.draw_frame(pen, request["frame"], _)
    else:
        buildings.draw_shear_model(pen, request["shear_model"], _)
    return pen.svg(_("Elevation of the model"), _("Dimensions in mm. Schematic: do not scale from the sketch."))
