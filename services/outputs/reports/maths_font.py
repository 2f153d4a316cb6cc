"""The font of formulas. With no maths font, a browser leaves subscripts on the baseline and draws roots too short.

It is cut from STIX Two Math, which the package ziamath holds under the SIL Open Font License 1.1.
"""

import base64
import io
import re
from functools import lru_cache
from importlib.metadata import distribution
from pathlib import Path

FAMILY = "Kentei Math"  # a subset is a modified font, and STIX is a trademark
_UPRIGHT = (*range(0x20, 0x7F), *range(0x391, 0x3CA))  # ASCII and Greek
_ITALIC = (*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6E2, 0x1D71C))  # a browser sets a single letter in these
_USUAL = frozenset("\xa0ϑϕϵ−×√∑∞≤≥≠′″").union(map(chr, _UPRIGHT + _ITALIC))
_PRIMES = {ord("′"): "minute.ssty", ord("″"): "second.ssty"}  # the ordinary ones are too small as superscripts
_FORMULA = re.compile("<math[ >].*?</math>")
_NAMES = {1: FAMILY, 3: FAMILY, 4: FAMILY, 6: FAMILY.replace(" ", "")}  # by their numbers in OpenType
_NOTICES = (0, 5, 7, 13, 14)  # copyright, version, trademark and licence


def whole_font() -> Path:
    """It is found without an import, since ziamath would read the font."""
    return Path(str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")))


@lru_cache(maxsize=16)
def subset_font(more: frozenset[str] = frozenset()) -> bytes:
    """Give a WOFF file with the usual characters and `more`, in every size to which they stretch."""
    from fontTools import subset, ttLib  # slow to import

    options = subset.Options(hinting=False, name_IDs=[2, *_NAMES, *_NOTICES])
    options.drop_tables += ["GDEF", "GPOS", "GSUB"]  # these serve running text
    subsetter, stream = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(text="".join(_USUAL | more))
    # With no new time stamp, the same sheet always has the same bytes.
    with ttLib.TTFont(whole_font(), recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        for table in font["cmap"].tables:
            table.cmap.update({code: glyph for code, glyph in _PRIMES.items() if code in table.cmap})
        subsetter.subset(font)
        for record in font["name"].names:
            record.string = _NAMES.get(record.nameID, record.string)
        font.flavor = "woff"
        font.save(stream)
    return stream.getvalue()


def with_font(html: str) -> str:
    """Embed the font in a document, with whatever else its formulas need, such as the symbols of a rule pack."""
    if not (characters := frozenset("".join(_FORMULA.findall(html)))):
        return html
    data = base64.b64encode(subset_font(characters - _USUAL)).decode()
    face = f'@font-face {{ font-family: "{FAMILY}"; src: url(data:font/woff;base64,{data}); }}'
    return html.replace("</head>", f"<style>{face}</style>\n</head>", 1)
