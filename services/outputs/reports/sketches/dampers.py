"""A rubber damper and a viscous brace."""

from rules import dampers
from rules.rubber_damper import inputs as rubber
from rules.viscous_brb import inputs as brace
from services.foundations.language import Translate
from services.outputs.reports.sketches.drawing import CONCRETE, DASHED, SOFT, STEEL, YIELDING, Drawing
from services.outputs.reports.sketches.sizes import Sizes


def draw_rubber(pen: Drawing, m: Sizes, _: Translate) -> None:
    """Only the total area is given, so one layer stands for all."""
    left, right, top, bottom = 130, 310, 66, 106
    pen.box(left, top, right, bottom, YIELDING)
    pen.box(left - 10, top - 10, right + 50, top, STEEL)
    pen.box(left - 10, bottom, right + 50, bottom + 10, STEEL)
    pen.ground(left - 10, right + 50, bottom + 10)
    pen.upright(top, bottom, left - 26, m.label(rubber.d), left - 12)
    if m.has(dampers.U):
        shift = min((bottom - top) * m[dampers.U] / m[rubber.d], 48)
        for edge in (left, right):
            pen.line((edge, bottom), (edge + shift, top), dash=DASHED)
    _loading(pen, m, 240, 42)
    pen.caption(240, 158, _("Rubber in shear"))
    pen.block(540, 76, 130, 120, STEEL)
    pen.block(540, 76, 110, 100, YIELDING)
    pen.text(540, 72, m.label(rubber.A), "middle")
    pen.text(540, 90, m.label(rubber.theta), "middle")
    pen.caption(540, 158, _("All layers drawn as one"))


def draw_brace(pen: Drawing, m: Sizes, _: Translate) -> None:
    left, right, y, filled = 150, 510, 56, m.has(brace.tf)
    pen.box(left - 30, y - 28, right + 30, y + 28, CONCRETE, DASHED)
    if filled:
        pen.bar(left, right, y, 25, SOFT)
    pen.bar(left, right, y, 20, YIELDING)
    pen.bar(left - 70, left, y, 34, STEEL)
    pen.bar(right, right + 70, y, 34, STEEL)
    pen.axis((left - 85, y), (right + 80, y))
    pen.across(left, right, y + 50, m.label(brace.Lp), y + 19)
    _loading(pen, m, 640, y - 28)
    pen.caption(330, y + 69, _("Elevation of the core"))

    x, y, scale = 280, 205, min(140 / m[brace.B], 60 / m[brace.t])
    width, depth = scale * m[brace.B], scale * m[brace.t]
    pen.box(x - 95, y - 52, x + 95, y + 52, CONCRETE, DASHED)
    if filled:
        edge, face = (min(max(scale * m[layer], 2), 15) for layer in (brace.te, brace.tf))
        pen.block(x, y, width + 2 * edge, depth + 2 * face, SOFT)
        pen.leader((x + width / 4, y - depth / 2 - face), 410, y - 35, _("Filler") + " " + m.label(brace.tf, brace.te))
    pen.block(x, y, width, depth, YIELDING)
    pen.across(x - width / 2, x + width / 2, y + 74, m.label(brace.B), y + depth / 2 + 4)
    pen.upright(y - depth / 2, y + depth / 2, x - 108, m.label(brace.t), x - width / 2 - 4)
    pen.caption(x, y + 93, _("Section at mid-length"))


def _loading(pen: Drawing, m: Sizes, x: float, y: float) -> None:
    if given := [field for field in (dampers.U, dampers.T) if m.has(field)]:
        pen.arrows(x - 35, x + 35, y)
        pen.text(x, y - 10, m.label(*given), "middle")
