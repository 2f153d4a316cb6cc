"""A timber brace: the elevation with one glulam piece lifted off, the middle section and the neck."""

from rules.timber_brb import inputs as i
from services.foundations.language import Translate
from services.outputs.reports.colours import INK
from services.outputs.reports.sketches.drawing import SOFT, STEEL, TIMBER, WHITE, YIELDING, Drawing
from services.outputs.reports.sketches.sizes import Sizes


def draw(pen: Drawing, m: Sizes, _: Translate) -> None:
    _elevation(pen, m, _)
    _section(pen, m, _)
    _neck(pen, m, _)


def _elevation(pen: Drawing, m: Sizes, _: Translate) -> None:
    left, right, y = 50, 670, 82
    along, up = (right - left) / m[i.L0], 52 / max(m[i.Br], m[i.Bn])
    # The longer end is on the left, unless that would put the restrainer past the other node.
    start = left + along * (m[i.Lc] if m[i.Lc] + m[i.lB] < m[i.L0] else (m[i.L0] - m[i.lB]) / 2)
    end, insert, pitch = start + along * m[i.lB], along * m[i.Lin], along * min(m[i.lb], m[i.lB])
    pinned = m.batch[i.pinned]
    pen.bar(start, end, y, up * m[i.Br], TIMBER)
    pen.bar(start + insert, end - insert, y, up * m[i.Bc], YIELDING)
    for node, inner, out in ((left, start + insert, -1), (right, end - insert, 1)):
        if not pinned:
            toe = node - 28 * out
            pen.line((node + 8 * out, y - 30), (toe, y - 17), (toe, y + 17), (node + 8 * out, y + 30), fill=STEEL)
        pen.bar(node, inner, y, up * m[i.Bn], STEEL)
        pen.bar(node, inner, y, min(up * m[i.tr], 20), SOFT)
        if pinned:
            pen.dot(node, y, 15, STEEL)
            pen.dot(node, y, 5, WHITE)
    if m.batch[i.end_plates]:
        for x in (start, end):
            pen.block(x, y, 3, up * m[i.Br] + 6, INK)
    pen.axis((left - 25, y), (right + 25, y))
    count = int((end - start) / pitch) if pitch > 4 else 0
    first = (start + end - pitch * (count - 1)) / 2
    for line in (y - up * m[i.Bb] / 2, y + up * m[i.Bb] / 2):
        pen.axis((start, line), (end, line))
        for bolt in range(count):
            pen.dot(first + bolt * pitch, line, 1.2)
    bolt_x = first + max(count // 2 - 1, 0) * pitch if count else (start + end) / 2
    pen.across(bolt_x, min(bolt_x + pitch, right), 44, m.label(i.lb), y - up * m[i.Bb] / 2)
    pen.across(left, left + along * m[i.Lc], 20, m.label(i.Lc), 50)
    pen.across(end - insert, end, 44, m.label(i.Lin), 54)
    pen.across(start, end, 132, m.label(i.lB), 112)
    pen.across(left, right, 154, m.label(i.L0), 116)
    pen.caption(360, 173, _("Elevation, pinned ends") if pinned else _("Elevation, gusset ends"))


def _section(pen: Drawing, m: Sizes, _: Translate) -> None:
    x, y, plated = 190, 282, m.has(i.tp)
    gap = m[i.tc] + 2 * m[i.sw]
    inside = gap + (2 * m[i.tp] if plated else 0)
    scale = 130 / max(m[i.Br], inside + 2 * m[i.Dh])
    half, face, top = scale * m[i.Br] / 2, scale * inside / 2, scale * (inside / 2 + m[i.Dh])
    gauge, spacer = scale * m[i.Bb] / 2, scale * (m[i.Bc] / 2 + m[i.ss])
    for side in (-1, 1):
        pen.box(x - half, y + side * face, x + half, y + side * top, TIMBER)
        pen.bar(x + side * spacer, x + side * half, y, scale * gap, STEEL)
        if plated:
            pen.box(x - half, y + side * scale * gap / 2, x + half, y + side * face, SOFT)
    pen.block(x, y, scale * m[i.Bc], scale * m[i.tc], YIELDING)
    for bolt in (x - gauge, x + gauge):
        pen.block(bolt, y, scale * m[i.d], 2 * top + 12, SOFT)
        for washer in (y - top - 1, y + top + 1):
            pen.block(bolt, washer, scale * m[i.Dwo], 2, INK)
    pen.across(x - gauge, x + gauge, y - 82, m.label(i.Bb), y - top - 8)
    pen.across(x - half, x + half, y + 90, m.label(i.Br), y + top + 3)
    pen.upright(y - top, y - face, x - 80, m.label(i.Dh), x - half - 3)
    pen.leader((x + gauge, y - top - 2), 285, y - 62, _("Bolts") + " " + m.label(i.d, i.Dwo))
    pen.leader((x, y), 285, y - 26, _("Core") + " " + m.label(i.Bc, i.tc))
    pen.leader((x + spacer, y), 285, y + 14, _("Gaps") + " " + m.label(i.ss, i.sw))
    if plated:
        pen.leader((x + half, y + face), 285, y + 46, _("Plates") + " " + m.label(i.tp, i.Bp))
    pen.caption(x, y + 109, _("Section at mid-length"))


def _neck(pen: Drawing, m: Sizes, _: Translate) -> None:
    x, y, scale = 570, 282, 100 / max(m[i.H], m[i.Bn], m[i.tr], m[i.tc])
    width, depth, rib = scale * m[i.Bn], scale * m[i.H], scale * m[i.tr]
    pen.block(x, y, rib, depth, STEEL)
    pen.block(x, y, width, scale * m[i.tc], STEEL)
    pen.across(x - rib / 2, x + rib / 2, y - 66, m.label(i.tr), y - depth / 2 - 3)
    pen.across(x - width / 2, x + width / 2, y + 76, m.label(i.Bn), y + 12)
    pen.upright(y - depth / 2, y + depth / 2, x + 62, m.label(i.H), x + rib / 2 + 3)
    pen.caption(x, y + 109, _("Section of the neck"))
