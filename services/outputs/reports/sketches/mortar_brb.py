"""A mortar brace: the core with its segments, the section, and the bay that it crosses."""

import math

from rules.mortar_brb import inputs as i
from services.foundations.language import Translate
from services.outputs.reports.colours import ACCENT
from services.outputs.reports.sketches.drawing import CONCRETE, DASHED, SOFT, STEEL, WHITE, YIELDING, Drawing
from services.outputs.reports.sketches.sizes import Sizes, label

MOST_LABELLED = 4


def draw(pen: Drawing, m: Sizes, _: Translate) -> None:
    top = _elevation(pen, m, _)
    _section(pen, m, _, top + 95)
    if m.has(i.H):
        _bay(pen, m, _, top + 95)


def _elevation(pen: Drawing, m: Sizes, _: Translate) -> float:
    """The segments' shapes are not given, so their depths only suggest their areas. Return the level below."""
    segments = list(zip(m.rows(i.li), m.rows(i.Ai), strict=True))
    x, y = 360, 62
    along, largest = 620 / (m[i.Lp] + 2 * sum(m.rows(i.li))), max(m.rows(i.Ai))
    reach = along * m[i.Lp] / 2
    pen.bar(x - reach, x + reach, y, 56 * math.sqrt(m[i.B] * m[i.t] / largest), YIELDING)
    pen.across(x - reach, x + reach, 22, m.label(i.Lp), y - 12)
    level = y + 32
    for row, (length, area) in enumerate(segments, start=1):
        inner, reach = reach, reach + along * length
        for side in (-1, 1):
            pen.bar(x + side * inner, x + side * reach, y, 56 * math.sqrt(area / largest), STEEL)
        if row <= MOST_LABELLED:
            level += 21
            pen.across(x + inner, x + reach, level, label(i.li, length, row), y + 31)
            pen.leader((x - (inner + reach) / 2, y), x - inner + 12, level - 6, label(i.Ai, area, row))
    pen.axis((30, y), (690, y))
    pen.text(50, 17, _("Buckling length") + " " + m.label(i.lk))
    if len(segments) > MOST_LABELLED:
        pen.text(50, level + 24, _("Further segments: see the inputs"))
    pen.caption(x, level + 24, _("Elevation of the core"))
    return level + 24


def _section(pen: Drawing, m: Sizes, _: Translate, y: float) -> None:
    x = 180
    if m.has(i.I):
        scale = 100 / m[i.B]
        pen.box(x - 70, y - 58, x + 70, y + 58, CONCRETE, DASHED)
        pen.leader((x + 60, y - 45), 280, y - 50, m.label(i.I))
    else:
        face = m[i.t] / 2 + m[i.c]
        scale = min(150 / m[i.b], 60 / (face + m[i.h]))
        half, inner, outer, wall = (scale * size for size in (m[i.b] / 2, face, face + m[i.h], m[i.ts]))
        pen.block(x, y, 2 * half, 2 * outer, SOFT)
        pen.block(x, y, 2 * (half - wall), 2 * (outer - wall), CONCRETE)
        pen.block(x, y, 2 * (half - wall), 2 * inner, WHITE)
        pen.across(x - half, x + half, y + 82, m.label(i.b), y + outer + 3)
        pen.upright(y - outer, y - inner, x - 88, m.label(i.h), x - half - 3)
        pen.leader((x + half, y - outer), 280, y - 55, _("Channels") + " " + m.label(i.ts))
        pen.leader((x + scale * m[i.B] / 3, y + inner), 280, y + 30, _("Gaps") + " " + m.label(i.c))
    pen.block(x, y, scale * m[i.B], scale * m[i.t], YIELDING)
    pen.leader((x, y), 280, y - 22, _("Core") + " " + m.label(i.B, i.t))
    pen.caption(x, y + 101, _("Section at mid-length"))


def _bay(pen: Drawing, m: Sizes, _: Translate, y: float) -> None:
    angle = math.radians(m[i.theta])
    length = 120 / max(math.cos(angle), math.sin(angle))
    right, floor = 600, y + 60
    left, top = right - length * math.cos(angle), floor - length * math.sin(angle)
    pen.line((left, floor), (left, top), (right, top), (right, floor), weight=1.5)
    pen.line((left, floor), (right, top), colour=ACCENT, weight=3)
    pen.ground(left - 10, right + 10, floor)
    pen.line(*((left + 24 * math.cos(angle * k / 8), floor - 24 * math.sin(angle * k / 8)) for k in range(9)))
    pen.text(left, floor + 20, m.label(i.theta))
    pen.upright(top, floor, right + 18, m.label(i.H), right + 4)
    pen.caption(540, y + 101, _("The brace in its bay"))
