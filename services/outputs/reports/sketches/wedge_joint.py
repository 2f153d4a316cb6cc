"""A wedge joint: its place in the frame, the bolts from the side, and the rows on the plate."""

from rules.wedge_joint import inputs as i
from services.foundations.language import Translate
from services.outputs.reports.colours import ACCENT, INK
from services.outputs.reports.sketches.drawing import CONCRETE, SOFT, STEEL, WHITE, YIELDING, Drawing
from services.outputs.reports.sketches.sizes import Sizes, label

TOP, CENTRE = 52, 212  # the levels of the outermost row and of the centre of compression
MOST_BOLTS_DRAWN = 6


def draw(pen: Drawing, m: Sizes, _: Translate) -> None:
    rows = sorted(zip(m.rows(i.d), m.rows(i.n), strict=True), reverse=True)
    levels = [CENTRE - (CENTRE - TOP) * distance / rows[0][0] for distance, _count in rows]
    _place(pen, m, _)
    _side(pen, m, _, levels)
    x = 510
    pen.box(x - 42, TOP - 16, x + 42, CENTRE, STEEL)
    for index, ((distance, count), y) in enumerate(zip(rows, levels, strict=True)):
        drawn = int(min(count, MOST_BOLTS_DRAWN))
        for bolt in range(drawn):
            pen.dot(x - 40 + 80 * (bolt + 0.5) / drawn, y, 4, YIELDING)
        # Rows may lie closer than a line of text, so their labels are spread evenly.
        text = label(i.d, distance, index + 1) + ", " + label(i.n, count, index + 1)
        pen.leader((x + 42, y), 590, TOP - 14 + (CENTRE - TOP) * (index + 0.5) / len(rows), text)
    pen.upright(TOP, CENTRE, x - 50, label(i.d, rows[0][0], 1), x - 44)
    pen.axis((215, CENTRE), (585, CENTRE))
    pen.text(590, CENTRE + 4, _("Centre of compression"))
    pen.caption(x, 268, _("Bolt rows on the plate"))


def _place(pen: Drawing, m: Sizes, _: Translate) -> None:
    left, right, top, floor = 30, 170, 95, 185
    location = m.batch[i.location]
    pen.line((left, floor), (left, top), (right, top), (right, floor), weight=1.5)
    pen.ground(left - 12, right + 12, floor)
    if location == "beam_splice":
        bracket = (right - left) * m[i.a] / m[i.L]
        places, caption = [(left + bracket, top), (right - bracket, top)], _("Beam splice")
        pen.across(left, left + bracket, top - 20, m.label(i.a), top - 6)
        pen.across(left, right, floor + 30, m.label(i.L), floor + 9)
    elif location == "column_base":
        places, caption = [(left, floor - 5), (right, floor - 5)], _("Column base")
    else:
        pen.line((100, top), (100, floor), weight=1.5)
        places, caption = [(100, top + 6)], _("Column head")
    for place in places:
        pen.dot(*place, 4, ACCENT, ACCENT)
    pen.caption(100, 268, caption)


def _side(pen: Drawing, m: Sizes, _: Translate, levels: list[float]) -> None:
    """The member lies along the page, even if it is a column."""
    near, face, far, wedged = 265, 315, 335, m.batch[i.wedge]
    base = m.batch[i.location] == "column_base"
    pen.box(225, TOP - 16, face, CENTRE + (12 if base else 0), CONCRETE if base else STEEL)
    pen.box(face, TOP - 8, 385, CENTRE, STEEL)
    pen.box(face, TOP - 16, far - 10, CENTRE, SOFT)
    for y in levels:
        pen.bar(near - 9, far + 9, y, 4, YIELDING)
        if wedged:
            pen.line((far - 10, y - 8), (far, y - 8), (far - 4, y + 8), (far - 10, y + 8), fill=WHITE)
        else:
            pen.bar(far - 10, far, y, 12, SOFT)
        for nut in (near - 3, far + 3):
            pen.block(nut, y, 6, 9, INK)
    pen.across(near, far, 22, m.label(i.lb), TOP - 6)
    pen.text(315, 243, f"{m.batch[i.size]} {m.batch[i.grade]}", "middle")
    pen.caption(315, 268, _("Bolts with wedges") if wedged else _("Bolts without wedges"))
