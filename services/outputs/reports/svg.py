"""Matplotlib's axes as SVG that can stand inside HTML."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from markupsafe import Markup

from services.outputs.reports.colours import INK, MUTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
    "legend.columnspacing": 0.9,
    "legend.handletextpad": 0.4,
    "legend.handlelength": 1.6,
    "path.simplify": False,  # it may move a peak
}
_MARGINS_IN = (0.68, 0.44, 0.14, 0.26)  # left, bottom, right, top; fixed, as a layout engine triples the time
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings and fonts belong to the process
_HREF = "{http://www.w3.org/1999/xlink}href"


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
    """Drop the style element, metadata and namespace. Markers are written out, so that no id can clash."""
    root = ElementTree.fromstring(document)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.tail, element.text = None, element.text if element.tag == "text" else None
    shapes = {f"#{shape.get('id')}": shape.attrib["d"] for shape in root.iterfind(".//defs/path")}
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag not in ("defs", "metadata")]
        given = element.attrib
        for name in ("id", "clip-path"):  # every plot's axes span its data
            given.pop(name, None)
        if element.tag == "use":
            element.tag, given["d"] = "path", shapes[given.pop(_HREF)]
            given["transform"] = f"translate({given.pop('x')} {given.pop('y')})"
        if "d" in given:
            given["d"] = " ".join(re.sub(r"(\.\d\d)\d+", r"\1", given["d"]).split())
        if element.tag == "text":
            given["style"] = re.sub(r"font-family:[^;]*;?", "", given["style"])
    root.attrib = {
        "class": "plot",
        "role": "img",
        "aria-label": description,
        "viewBox": root.attrib["viewBox"],
        "style": f"width: 100%; max-width: {width_in * 1.3:.2f}in; stroke-linejoin: round",
    }
    return Markup(ElementTree.tostring(root, "unicode"))
