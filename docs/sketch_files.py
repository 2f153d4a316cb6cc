"""The sketch of each kind's example, as a file of its own."""

from xml.etree import ElementTree

from rules.registry import kinds
from services.outputs.reports.sketches import sketch

MARGIN = 12


def sketch_file(kind: str) -> str:
    """The lines are dark, so the file brings its own white paper for readers with a dark theme."""
    drawing = ElementTree.fromstring(str(sketch(dict(kinds()[kind].example), "en")))
    width, height = (str(int(size) + 2 * MARGIN) for size in drawing.attrib["viewBox"].split()[2:])
    drawing.attrib |= {
        "xmlns": "http://www.w3.org/2000/svg",
        "viewBox": f"{-MARGIN} {-MARGIN} {width} {height}",
        "width": width,
        "height": height,
    }
    paper = {"x": str(-MARGIN), "y": str(-MARGIN), "width": width, "height": height, "rx": "6", "fill": "#fff"}
    drawing.insert(0, ElementTree.Element("rect", paper))
    return ElementTree.tostring(drawing, encoding="unicode")
