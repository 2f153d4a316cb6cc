"""The elevation of a frame or a shear model. Marks stand beside their storey, where there is always room."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from calc.dynamics.models import LEGS
from rules.building.frame_joints import spliced_ends
from rules.building.sections import BEAM_ENDS
from rules.engine.json_types import Json
from services.foundations.language import Translate
from services.outputs.reports.colours import ACCENT, INK, MUTED
from services.outputs.reports.sketches.drawing import WHITE, WIDTH, Drawing, Point, shortened, text_width
from services.outputs.reports.sketches.sizes import figure

LEFT, ROOF = 140, 34
TALLEST, LOWEST_STOREY = 840, 8.4  # 100 storeys still fit one page


def draw_frame(pen: Drawing, frame: Json, _: Translate) -> None:
    storeys, bays = frame["storeys"], frame["bays_mm"]
    scale = min(340 / sum(bays), 110 / max(storey["height_mm"] for storey in storeys))
    spans = [max(scale * bay, 340 / len(bays) / 4) for bay in bays]
    lines = list(accumulate((span * min(1, 340 / sum(spans)) for span in spans), initial=float(LEFT)))
    floors, size = _storeys(pen, storeys, max(scale, 30 / max(storey["height_mm"] for storey in storeys)), _)
    ground, roof, notes_x = floors[0], floors[-1], lines[-1] + 18
    radius = min(3.5, size / 4, min(b - a for a, b in pairwise(lines)) / 7)
    for x in lines:
        pen.line((x, ground), (x, roof), weight=1.3)
    for index, (storey, (below, above)) in enumerate(zip(storeys, pairwise(floors), strict=True)):
        pen.line((lines[0], above), (lines[-1], above), weight=1.3)
        bays_of = defaultdict(list)
        for brace in storey.get("braces", ()):
            bay = int(brace["bay"])
            left, width = lines[bay - 1], lines[bay] - lines[bay - 1]
            for foot, head in LEGS[brace.get("direction", "up_right")]:
                pen.line((left + foot * width, below), (left + head * width, above), colour=ACCENT, weight=1.5)
            bays_of[_name(brace, _("brace"))].append(str(bay))
        notes = [f"{name} ({', '.join(numbers)})" for name, numbers in bays_of.items()]
        pinned = _pinned_ends(storey, len(bays))
        spliced = spliced_ends(frame, index) if "beam_joint" in storey else []
        for bay, line in pinned:
            pen.dot(lines[line] + (1 if line == bay else -1) * radius * 1.3, above, radius * 0.8, WHITE)
        for bay, line in spliced:
            offset = max((lines[bay + 1] - lines[bay]) / 9, radius * 1.5)
            _joints(pen, [(lines[line] + (offset if line == bay else -offset), above)], radius)
        if pinned:
            notes.insert(0, "○ " + _("pinned beam ends"))
        if spliced:
            notes.insert(0, "○ " + _joint_name(storey["beam_joint"], _))
        _note(pen, notes_x, below, above, size, notes)
    if joint := frame.get("column_head_joint"):
        _joints(pen, [(x, roof + 2 * radius) for x in lines[1:-1]], radius)
        _note(pen, notes_x, roof, roof - 20, 10, [f"○ {_('Column head')}: {_joint_name(joint, _)}"])
    base = frame.get("base", {"type": "fixed"})
    pen.ground(lines[0] - 12, lines[-1] + 12, ground + (7 if base.get("type") == "pinned" else 0))
    if base.get("type") == "pinned":
        for x in lines:
            pen.line((x, ground), (x - 4, ground + 7), (x + 4, ground + 7), fill=WHITE)
    elif base.get("type") != "fixed":
        _joints(pen, [(x, ground - radius) for x in lines], radius)
    _note(pen, notes_x, ground + 20, ground, 10, [f"{_('Column base')}: {_joint_name(base, _)}"])
    _spans(pen, bays, lines, ground)
    if any(storey.get("braces") for storey in storeys):
        pen.text(notes_x, ground + 32, _("Bay numbers are in brackets."), colour=MUTED, size=9)


def draw_shear_model(pen: Drawing, model: Json, _: Translate) -> None:
    storeys, x = model["storeys"], LEFT + 50
    floors, size = _storeys(pen, storeys, 60 / max(storey["height_mm"] for storey in storeys), _)
    laws = {"elastic": _("elastic spring"), "bilinear": _("bilinear spring")}
    laws["peak_oriented"] = _("peak-oriented spring")
    for storey, (below, above) in zip(storeys, pairwise(floors), strict=True):
        rise, spring = below - above, storey["spring"]
        coil = [(x + swing, below - rise * (0.25 + k / 10)) for k, swing in enumerate((0, 5, -5, 5, -5, 0))]
        pen.line((x, below), *coil, (x, above))
        notes = [spring["member"] if "member" in spring else laws[spring["law"]]]
        for brace in storey.get("braces", ()):
            count, angle = figure(brace.get("count", 1)), figure(brace.get("angle_deg", 0))
            notes.append(f"{count} × {_name(brace, _('brace'))} ({angle}°)")
        if storey.get("braces"):
            pen.line((x + 16, below), (x + 60, above), colour=ACCENT, weight=1.5)
        pen.bar(x - 30, x + 70, above, min(5, rise / 5), INK)
        _note(pen, x + 86, below, above, size, [f"{figure(storey['mass_t'])} t", *notes])
    pen.ground(x - 42, x + 82, floors[0])


def _storeys(pen: Drawing, storeys: Sequence[Json], scale: float, _: Translate) -> tuple[list[float], float]:
    """Number and dimension the storeys. Return the floors' levels from the ground up, and the size of text."""
    heights = [scale * storey["height_mm"] for storey in storeys]
    least = max(LOWEST_STOREY, min(18, TALLEST / len(storeys) * 0.7))
    extra = [max(height - least, 0) for height in heights]
    squeeze = min(1, (min(TALLEST, 420 + 8 * len(storeys)) - least * len(storeys)) / (sum(extra) or 1))
    rises = [least + max(squeeze, 0) * more for more in extra]
    floors = list(accumulate(reversed(rises), initial=float(ROOF)))[::-1]
    size = min(11, min(rises) * 0.9)
    pen.text(44, ROOF - 10, _("Storey"), "end", MUTED, 10)
    pen.text(LEFT - 25, ROOF - 10, _("Height"), "end", MUTED, 10)
    for number, (storey, (below, above)) in enumerate(zip(storeys, pairwise(floors), strict=True), start=1):
        pen.text(44, (below + above) / 2 + size / 3, str(number), "end", MUTED, size)
        pen.upright(above, below, LEFT - 20, figure(storey["height_mm"]), LEFT - 8, size)
    return floors, size


def _spans(pen: Drawing, bays: Sequence[float], lines: Sequence[float], ground: float) -> None:
    crowded = any(text_width(figure(bay), 9) > b - a for bay, (a, b) in zip(bays, pairwise(lines), strict=True))
    for index, (bay, (a, b)) in enumerate(zip(bays, pairwise(lines), strict=True)):
        pen.across(a, b, ground + 28, "" if crowded else figure(bay), ground + 12, 9)
        pen.text((a + b) / 2, ROOF - 10, str(index + 1), "middle", MUTED, 9)
        if crowded:
            pen.text((a + b) / 2, ground + 40 + 10 * (index % 3), figure(bay), "middle", size=9)


def _pinned_ends(storey: Json, bays: int) -> list[tuple[int, int]]:
    """List the bay and the column line, from 0, of each pinned beam end."""
    pins = [BEAM_ENDS[beam.get("ends", "rigid")] for beam in storey.get("beams") or [storey.get("beam", {})] * bays]
    return [(bay, bay + side) for bay, ends in enumerate(pins) for side in (0, 1) if ends[side]]


def _joints(pen: Drawing, places: Iterable[Point], radius: float) -> None:
    for place in places:
        pen.dot(*place, radius, WHITE, ACCENT)


def _name(element: Json, unmarked: str) -> str:
    return str(element.get("member", unmarked))


def _joint_name(joint: Json, _: Translate) -> str:
    names = {"fixed": _("fixed"), "pinned": _("pin"), "slip": _("slip joint"), "wedge": _("wedge joint")}
    return _name(joint, names.get(joint.get("type", ""), ""))


def _note(pen: Drawing, x: float, below: float, above: float, size: float, notes: Sequence[str]) -> None:
    """Each note has its own line if the storey is tall enough. Otherwise they share one."""
    pitch = size + 2
    lines = notes if len(notes) * pitch <= below - above else ["; ".join(notes)]
    for index, line in enumerate(lines):
        y = (below + above) / 2 + pitch * (index - (len(lines) - 1) / 2) + size / 3
        fitted = size if text_width(line, size) <= WIDTH - x else min(size, 8)
        pen.text(x, y, shortened(line, WIDTH - x, fitted), size=fitted)
