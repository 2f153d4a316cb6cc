"""The vocabulary of the sketches. Coordinates are pixels, with y downward."""

import math
import unicodedata

from markupsafe import Markup, escape

from services.outputs.reports.colours import ACCENT, INK, MUTED

WIDTH = 720
STEEL, YIELDING, TIMBER, CONCRETE, SOFT, WHITE = "#c3c9cf", "#7fb0d1", "#f1e4c8", "#eeeeec", "#555", "#fff"
DASHED, CHAIN = "4 3", "10 3 2 3"
Point = tuple[float, float]


class Drawing:
    """A drawing is as wide as a page, and as tall as what is drawn."""

    def __init__(self) -> None:
        self._shapes: list[str] = []
        self._texts: list[str] = []
        self._bottom = 0.0

    def svg(self, title: str, note: str) -> Markup:
        self.text(WIDTH - 4, self._bottom + 20, note, "end", MUTED, 9)
        height = math.ceil(self._bottom + 6)
        return Markup(
            f'<svg class="sketch" role="img" aria-label="{escape(title)}" viewBox="0 0 {WIDTH} {height}" width="100%" '
            f'font-family="sans-serif"><g fill="none" stroke-linejoin="round">{"".join(self._shapes)}</g>'
            f"{''.join(self._texts)}</svg>"
        )

    def line(self, *points: Point, colour: str = INK, weight: float = 0.8, dash: str = "", fill: str = "") -> None:
        """With a fill, the line is closed."""
        self._bottom = max(self._bottom, *(y for _, y in points))
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        shape = f'polygon fill="{fill}"' if fill else "polyline"
        dashes = f' stroke-dasharray="{dash}"' if dash else ""
        self._shapes.append(f'<{shape} points="{path}" stroke="{colour}" stroke-width="{weight}"{dashes}/>')

    def box(self, left: float, top: float, right: float, bottom: float, fill: str, dash: str = "") -> None:
        self.line((left, top), (right, top), (right, bottom), (left, bottom), fill=fill, dash=dash)

    def block(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        """Draw a box about its centre."""
        self.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2, fill)

    def bar(self, left: float, right: float, y: float, depth: float, fill: str) -> None:
        self.box(left, y - depth / 2, right, y + depth / 2, fill)

    def dot(self, x: float, y: float, radius: float, fill: str = INK, colour: str = INK) -> None:
        self._shapes.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}" stroke="{colour}"/>')

    def axis(self, start: Point, end: Point) -> None:
        self.line(start, end, colour=MUTED, weight=0.5, dash=CHAIN)

    def ground(self, left: float, right: float, y: float) -> None:
        self.line((left, y), (right, y), weight=1.2)
        for x in range(round(left) + 4, round(right) + 1, 5):
            self.line((x, y), (x - 4, y + 5), weight=0.5)

    def arrows(self, left: float, right: float, y: float) -> None:
        """Show a movement to and fro."""
        self.line((left, y), (right, y), colour=ACCENT, weight=1.2)
        for tip, back in ((left, left + 7), (right, right - 7)):
            self.line((tip, y), (back, y - 3), (back, y + 3), colour=ACCENT, fill=ACCENT)

    def text(self, x: float, y: float, text: str, anchor: str = "start", colour: str = INK, size: float = 11) -> None:
        """Text that would leave the drawing is moved back into it."""
        width = text_width(text, size)
        before = width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        x = max(min(x, WIDTH - width + before), before)
        self._bottom = max(self._bottom, y)
        self._texts.append(
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}" font-size="{size:.3g}">'
            f"{escape(text)}</text>"
        )

    def caption(self, x: float, y: float, text: str) -> None:
        self.text(x, y, text, "middle", ACCENT)

    def leader(self, target: Point, x: float, y: float, text: str) -> None:
        side = 1 if x >= target[0] else -1
        self.line(target, (x - 10 * side, y), (x - 3 * side, y), colour=MUTED, weight=0.5)
        self.dot(*target, 0.7)
        self.text(x, y + 4, text, "start" if side > 0 else "end")

    def across(self, left: float, right: float, y: float, text: str, origin: float, size: float = 11) -> None:
        """Draw a horizontal dimension, with witness lines from the level `origin`."""
        self.line((left, y), (right, y), colour=MUTED, weight=0.5)
        for x in (left, right):
            self._witness((x, origin), (x, y))
        self.text((left + right) / 2, y - 5, text, "middle", size=size)

    def upright(self, top: float, bottom: float, x: float, text: str, origin: float, size: float = 11) -> None:
        """Draw a vertical dimension, with its text on the side away from `origin`."""
        self.line((x, top), (x, bottom), colour=MUTED, weight=0.5)
        for y in (top, bottom):
            self._witness((origin, y), (x, y))
        side = 1 if x > origin else -1
        self.text(x + 5 * side, (top + bottom) / 2 + size / 3, text, "start" if side > 0 else "end", size=size)

    def _witness(self, start: Point, end: Point) -> None:
        x, y = end
        self.line(start, end, colour=MUTED, weight=0.4)
        self.line((x - 2.5, y + 2.5), (x + 2.5, y - 2.5))


def text_width(text: str, size: float) -> float:
    """The width is an estimate, since the reader's browser chooses the font."""
    shown = text.striptags() if isinstance(text, Markup) else text
    return size * sum(1 if unicodedata.east_asian_width(letter) in "WF" else 0.62 for letter in shown)


def shortened(text: str, width: float, size: float) -> str:
    if text_width(text, size) <= width:
        return text
    text = text[: int(2 * width / size)]
    while text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"
