"""LaTeX as MathML that fits the width of A4. Browsers break no lines in a formula, so that is done here."""

from collections.abc import Sequence
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

ROOM_EM = 44.0
_BREAKS = (",", "<>≤≥", "+−", "×")  # the loosest first; a comma ends a line, and an operator starts one
_Row = list[Element]


@lru_cache(maxsize=2048)
def mathml(latex: str) -> Markup:
    """Use this only for declared formulas and numbers, never for users' text."""
    math = convert_to_element(latex)
    math.attrib.clear()
    _tidy(math)
    _fit(math, ROOM_EM)
    if (width := _width(math)) > ROOM_EM + 2:
        math.set("style", f"font-size:{ROOM_EM / width:.0%}")
    return Markup(tostring(math, encoding="unicode", short_empty_elements=False))


def _tidy(node: Element) -> None:
    node.text = node.text and unescape(node.text).replace(r"\_", "_")  # the converter leaves that escape in
    if node.attrib.pop("fence", None):
        del node.attrib["stretchy"]  # the default for brackets
    for child in node:
        _tidy(child)
    if node.tag == "mrow" and len(node) > 1 and all(child.get("mathvariant") == "normal" for child in node):
        name = "".join(child.text or "" for child in node)
        node.clear()
        node.tag, node.text = "mi", name


def _width(node: Element) -> float:
    """Estimate the width in em, on the wide side."""
    match node.tag:
        case "mn":
            return 0.52 * len(node.text or "")
        case "mi" | "mtext":
            return 0.25 + 0.55 * len(node.text or "")
        case "mo":
            return 0.7 if node.get("form") or node.text in ("(", ")", ",") else 1.25
        case "mspace":
            return 0.2
        case "mfrac":
            return 0.4 + max(map(_width, node))
        case "msub" | "msup" | "msubsup":
            return _width(node[0]) + 0.75 * max(map(_width, node[1:]))
        case "mtable":
            return sum(max(map(_width, column)) + _padding(node) for column in zip(*node, strict=False))
    return sum(map(_width, node)) + 1.2 * (node.tag == "msqrt")


def _padding(table: Element) -> float:
    return 0.0 if table.get("class") == "lines" else 0.8


def _fit(node: Element, room: float) -> None:
    if _width(node) <= room:
        return
    if node.tag == "mtable":  # cases: a value and its condition
        for row in node:
            _fit(row[-1], room / 2 - 1)
        condition = max(_width(row[-1]) for row in node)
        for row in node:
            _fit(row[0], room - condition - 2)
        return
    start = int(len(node) > 0 and node[0].get("form") == "prefix")
    end = len(node) - int(len(node) > 0 and node[-1].get("form") == "postfix")
    room -= 0.7 * (start + len(node) - end) + {"msqrt": 1.2, "mfrac": 0.4, "msup": 0.6}.get(node.tag, 0)
    for child in node:
        _fit(child, room - 3 * (node.tag == "mrow" and end - start > 1))  # an operator or a name may precede it
    if node.tag in ("mrow", "mtd") and len(lines := _lines(node[start:end], room, _BREAKS)) > 1:
        table = Element("mtable", {"class": "lines"})
        for line in lines:
            SubElement(SubElement(table, "mtr"), "mtd").extend(line)
        node[start:end] = [table]


def _lines(row: _Row, room: float, breaks: Sequence[str]) -> list[_Row]:
    if not breaks or sum(map(_width, row)) <= room:
        return [row]
    parts: list[_Row] = []
    for item in row:
        sign = parts[-1][-1] if parts and breaks[0] == "," else item
        if not parts or (sign.tag == "mo" and (sign.text or "?") in breaks[0]):
            parts.append([])
        parts[-1].append(item)
    lines: list[_Row] = []
    for part in (line for each in parts for line in _lines(each, room, breaks[1:])):
        if lines and sum(map(_width, lines[-1] + part)) <= room:
            lines[-1] += part
        else:
            lines.append(part)
    return lines
