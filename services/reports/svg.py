"""Matplotlib's axes as SVG that can stand inside HTML."""

import hashlib
import io
import re
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from markupsafe import Markup

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, MUTED, RULE, ACCENT, FAIL = "#1a1a1a", "#666666", "#cccccc", "#1f5f8b", "#b3261e"
_STYLE: Any = {
    "svg.fonttype": "none",  # the reader's browser sets the text, so the server needs no Japanese font
    "svg.hashsalt": "kentei",
    "text.parse_math": False,
    "font.size": 8,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 6),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "lines.linewidth": 0.8,
    "legend.frameon": False,
    "legend.borderaxespad": 0.2,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.6,
    "path.simplify": False,  # it may move a peak
}
_MARGINS_IN = (0.68, 0.44, 0.14, 0.26)  # left, bottom, right, top; fixed, as a layout engine triples the time
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings and fonts belong to the process
_REFERENCE = re.compile(r"^(url\(#|#)")


def drawn(draw: Callable[["Axes"], None], description: str, width_in: float, height_in: float) -> Markup:
    import matplotlib.style  # slow to import
    from matplotlib.figure import Figure

    left, bottom, right, top = _MARGINS_IN
    box = (left / width_in, bottom / height_in, 1 - (left + right) / width_in, 1 - (bottom + top) / height_in)
    text = io.StringIO()
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]):
        warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
        figure = Figure((width_in, height_in))
        draw(figure.add_axes(box))
        figure.savefig(text, format="svg", transparent=True)
    return _inline(text.getvalue(), description, width_in)


def _inline(document: str, description: str, width_in: float) -> Markup:
    """No style element, metadata or namespace. Ids come from the drawing, so different ones share none."""
    root = ElementTree.fromstring(document)
    for parent in list(root.iter()):
        parent.tag = parent.tag.rpartition("}")[2]
        parent[:] = [child for child in parent if child.tag.rpartition("}")[2] not in ("style", "metadata")]
    prefix = "p" + hashlib.sha256(ElementTree.tostring(root) + description.encode()).hexdigest()[:8]
    for element in root.iter():
        given = element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if (name := given.pop("id", None)) and element.tag != "g":
            given["id"] = prefix + name
        for name in given.keys() & {"href", "clip-path"}:
            given[name] = _REFERENCE.sub(rf"\g<1>{prefix}", given[name])
        if "d" in given:
            given["d"] = " ".join(re.sub(r"(\.\d\d)\d+", r"\1", given["d"]).split())
        if element.tag == "text":
            given["style"] = re.sub(r"font-family:[^;]*;?", "", given["style"])
        element.tail, element.text = None, element.text if element.tag == "text" else None
    root.attrib = {
        "class": "plot",
        "role": "img",
        "aria-label": description,
        "viewBox": root.attrib["viewBox"],
        "style": f"width: 100%; max-width: {width_in * 1.3:.2f}in; stroke-linejoin: round",
    }
    return Markup(ElementTree.tostring(root, "unicode"))
