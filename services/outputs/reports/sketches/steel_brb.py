"""A steel-tube brace: the elevation with the tube cut open, the middle section and the neck."""

from rules.steel_brb import inputs as i
from services.foundations.language import Translate
from services.outputs.reports.colours import MUTED
from services.outputs.reports.sketches.drawing import CONCRETE, DASHED, SOFT, STEEL, WHITE, YIELDING, Drawing
from services.outputs.reports.sketches.sizes import Sizes

SECTION = 124  # the drawn width of the tube
SECTION_Y = 272


def draw(pen: Drawing, m: Sizes, _: Translate) -> None:
    _elevation(pen, m, _)
    _section(pen, m, _)
    _neck(pen, m, _)


def _elevation(pen: Drawing, m: Sizes, _: Translate) -> None:
    left, right, y = 60, 660, 78
    along, up = (right - left) / m[i.L0], 48 / m[i.Br]
    start, end, insert = left + along * m[i.Lc], right - along * m[i.Lc], along * m[i.Lin]
    middle, reach, pinned = (left + right) / 2, along * m[i.Lp] / 2, m[i.Kg] == 0
    pen.bar(start, end, y, up * m[i.Br], SOFT)
    pen.bar(start, end, y, up * (m[i.Br] - 2 * m[i.tr]), CONCRETE)
    neck, core = up * m[i.Bn] / 2, up * m[i.Bc] / 2
    for node, inner, out in ((left, start + insert, -1), (right, end - insert, 1)):
        if not pinned:
            toe = node - 22 * out
            pen.line((node + 24 * out, y - 36), (toe, y - 22), (toe, y + 22), (node + 24 * out, y + 36), fill=STEEL)
        zone = middle + out * reach
        pen.line((inner, y - neck), (zone, y - core), (zone, y + core), (inner, y + neck), fill=STEEL)
        pen.bar(node, inner, y, 2 * neck, STEEL)
        pen.bar(node, inner, y, up * m[i.tn], SOFT)
        if pinned:
            pen.dot(node, y, 22, STEEL)
            pen.dot(node, y, 6, WHITE)
        else:
            pen.line((node, y - 34), (node, y + 34), colour=MUTED, dash=DASHED)
    pen.bar(middle - reach, middle + reach, y, 2 * core, YIELDING)
    pen.axis((left - 35, y), (right + 35, y))
    pen.across(left, start, 24, m.label(i.Lc), 44)
    pen.across(end - insert, end, 24, m.label(i.Lin), 51)
    pen.across(middle - reach, middle + reach, 128, m.label(i.Lp), y + core + 3)
    pen.across(left, right, 150, m.label(i.L0), 116)
    pen.caption(middle, 169, _("Elevation, pinned ends") if pinned else _("Elevation, gusset ends"))


def _tube(pen: Drawing, m: Sizes, x: float) -> None:
    inside = SECTION * (1 - 2 * m[i.tr] / m[i.Br])
    for size, fill in ((SECTION, SOFT), (inside, CONCRETE)):
        if m.batch[i.square]:
            pen.block(x, SECTION_Y, size, size, fill)
        else:
            pen.dot(x, SECTION_Y, size / 2, fill)


def _cross(pen: Drawing, x: float, width: float, depth: float, thickness: float, fill: str) -> None:
    b, d, t = width / 2, depth / 2, thickness / 2
    half = [(-b, -t), (-t, -t), (-t, -d), (t, -d), (t, -t), (b, -t)]
    pen.line(*((x + side * dx, SECTION_Y + side * dy) for side in (1, -1) for dx, dy in half), fill=fill)


def _section(pen: Drawing, m: Sizes, _: Translate) -> None:
    x, y, scale = 130, SECTION_Y, SECTION / m[i.Br]
    width, thickness, half = scale * m[i.Bc], scale * m[i.tc], SECTION / 2
    _tube(pen, m, x)
    _cross(pen, x, width, thickness if m.batch[i.core_shape] == "flat" else width, thickness, YIELDING)
    pen.across(x - half, x + half, y + half + 24, m.label(i.Br), y + half + 3)
    pen.leader((x, y - half + scale * m[i.tr] / 2), 230, y - 72, _("Tube") + " " + m.label(i.tr))
    pen.leader((x + width / 4, y), 230, y - 22, _("Core") + " " + m.label(i.Bc, i.tc))
    pen.leader((x + width / 2, y + thickness / 2), 230, y + 22, _("Gaps") + " " + m.label(i.sw, i.ss))
    pen.caption(x, y + 105, _("Section at mid-length"))


def _neck(pen: Drawing, m: Sizes, _: Translate) -> None:
    x, y, scale = 530, SECTION_Y, SECTION / m[i.Br]
    width, depth, thickness, half = scale * m[i.Bn], scale * m[i.Dn], scale * m[i.tn], SECTION / 2
    _tube(pen, m, x)
    _cross(pen, x, width, depth, thickness, STEEL)
    pen.across(x - thickness / 2, x + thickness / 2, y - half - 10, m.label(i.tn), y - depth / 2 - 3)
    pen.across(x - width / 2, x + width / 2, y + half + 24, m.label(i.Bn), y + thickness / 2 + 3)
    pen.upright(y - depth / 2, y + depth / 2, x + half + 16, m.label(i.Dn), x + thickness / 2 + 3)
    pen.caption(x, y + 105, _("Section of the neck"))
