"""An RC beam between its columns, and its section. Bars are given by area, so each layer is drawn as a band."""

from rules.rc_beam import inputs as i
from services.foundations.language import Translate
from services.outputs.reports.colours import ACCENT, INK
from services.outputs.reports.sketches.drawing import CONCRETE, DASHED, WHITE, Drawing
from services.outputs.reports.sketches.sizes import Sizes


def draw(pen: Drawing, m: Sizes, _: Translate) -> None:
    _elevation(pen, m, _)
    _section(pen, m, _)


def _elevation(pen: Drawing, m: Sizes, _: Translate) -> None:
    left, right, y = 100, 620, 78
    along = (right - left) / m[i.L]
    depth, unbonded = min(max(along * m[i.D], 44), 70), along * m[i.S]
    top, bottom = y - depth * (0.5 - m[i.ct] / m[i.D]), y + depth * (0.5 - m[i.cb] / m[i.D])
    pen.bar(left, right, y, depth, CONCRETE)
    for face, out in ((left, -1), (right, 1)):
        pen.bar(face, face + 50 * out, y, 110, CONCRETE)
        for level in (top, bottom) if unbonded else ():
            pen.bar(face, face - out * unbonded, level, 6, WHITE)
    for level, hook, colour in ((top, 14, _top_colour(m)), (bottom, -14, INK)):
        ends = left - 40, right + 40
        points = (ends[0], level + hook), (ends[0], level), (ends[1], level), (ends[1], level + hook)
        pen.line(*points, colour=colour, weight=2)
    if m[i.ak]:
        pen.line((left - 20, bottom - 6), (right + 20, bottom - 6), weight=1.5, dash=DASHED)
    if unbonded:
        pen.across(left, left + unbonded, 18, _("Debonded") + " " + m.label(i.S), y - depth / 2 - 2)
    pen.across(left, right, 150, m.label(i.L), 136)
    pen.caption(360, 169, _("Elevation, improved beam") if m.batch[i.improved] else _("Elevation, conventional beam"))


def _section(pen: Drawing, m: Sizes, _: Translate) -> None:
    x, y, scale = 290, 255, 130 / max(m[i.b], m[i.D])
    half, rise = scale * m[i.b] / 2, scale * m[i.D] / 2
    top, bottom = y - rise + scale * m[i.ct], y + rise - scale * m[i.cb]
    pen.block(x, y, 2 * half, 2 * rise, CONCRETE)
    pen.block(x, top, 1.6 * half, 4, _top_colour(m))
    pen.block(x, bottom, 1.6 * half, 4, INK)
    pen.leader((x + 0.8 * half, top), 400, y - 50, _("Top bars") + " " + m.label(i.at, i.sigma_t))
    pen.leader((x + 0.8 * half, bottom), 400, y + 50, _("Bottom bars") + " " + m.label(i.ab, i.sigma_b))
    if m[i.ak]:
        pen.block(x, bottom, 0.7 * half, 4, WHITE)
        pen.leader((x, bottom), 400, y + 15, _("Compression bars") + " " + m.label(i.ak))
    pen.upright(y - rise, top, x - 78, m.label(i.ct), x - half - 3)
    pen.upright(bottom, y + rise, x - 78, m.label(i.cb), x - half - 3)
    pen.upright(y - rise, y + rise, x - 160, m.label(i.D), x - 150)
    pen.across(x - half, x + half, y + 87, m.label(i.b), y + rise + 3)
    pen.caption(x, y + 106, _("Section at the column face"))


def _top_colour(m: Sizes) -> str:
    return ACCENT if m.batch[i.improved] else INK
