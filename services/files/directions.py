"""Whether the words around a record say that its component is vertical."""

import re
import unicodedata

# Whole names of a component, such as UD2 of KiK-net, HNZ of a seismometer, or DWN of PEER.
_COMPONENT = re.compile(
    r"U[-/]?D\d?|UP(?:[-/ _]?DOWN)?|DOWN|DWN|V|Z|[A-Z]{2}Z|VER|VRT|VERT(ICAL)?|上下.*|鉛直.*", re.IGNORECASE
)
_VERTICAL = re.compile(
    r"(?<![a-z])(u[-/]?d|up[-/_]?down|dwn|vert|vertical|[hb][ngl]z)(?![a-z])|上下|鉛直|(?-i:UD\.|-UP\.)", re.IGNORECASE
)
_HORIZONTAL = re.compile(r"(?<![a-z])(n-?s|e-?w|horizontal)(?![a-z])|水平|南北|東西", re.IGNORECASE)
_HORIZONTAL_COMPONENT = re.compile(r"[XYNELTH]|H[12]|F[NP]|[HB][NGHL][EN12]|north|east|long|trans?", re.IGNORECASE)
_QUANTITY = re.compile(
    r"acc(?:el(?:eration)?)?|^a(?=[ _]?[xyz]$)|comp(?:onent)?|dir(?:ection)?|axis"
    r"|加速度|成分|方向|軸|[ _](?:g|gal|c?m.*s.?2)$",
    re.IGNORECASE,
)


def is_vertical_component(name: str) -> bool:
    return bool(_COMPONENT.fullmatch(unicodedata.normalize("NFKC", name).strip()))


def mentions_only_vertical(text: str) -> bool:
    """Says whether a title or a file's name mentions the vertical direction and no other."""
    text = unicodedata.normalize("NFKC", text)
    return bool(_VERTICAL.search(text)) and not _HORIZONTAL.search(text)


def direction_in(heading: str) -> str:
    """Gives what is left of a heading such as `acc_z` or `UD成分` without its words for the quantity and the unit."""
    return _QUANTITY.sub("", unicodedata.normalize("NFKC", heading)).strip(" _-.:")


def is_horizontal_component(name: str) -> bool:
    return bool(_HORIZONTAL_COMPONENT.fullmatch(name) or _HORIZONTAL.search(name))


def is_vertical_heading(heading: str) -> bool:
    return is_vertical_component(direction_in(heading)) or mentions_only_vertical(heading)
