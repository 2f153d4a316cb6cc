"""Units of acceleration as people spell them, and the signs of another quantity."""

import re

from calc.motion import GRAVITY
from rules.engine.messages import Message
from services.files.records.source import NUMBER, quote, refuse

M_PER_S2 = {"g": GRAVITY, "gal": 0.01, "cm/s2": 0.01, "m/s2": 1.0, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
_PARTS_OF_G = {"%g": 1e-2, "%ofg": 1e-2, "mg": 1e-3, "milli-g": 1e-3, "µg": 1e-6, "μg": 1e-6}
ACCELERATION = re.compile(r"(?<![a-z])acc|加速度", re.IGNORECASE)
_WORD = r"(?<![a-z])(?:veloc[a-z]*|vel|displ[a-z]*|disp?)(?![a-z])|(?<!加)速度|変位"
_BRACKETED = r"[(\[](?:[cm]?m(?:/s|/sec)?|kine)[)\]]"
_IN_PROSE = r"(?:\bunits?(?: of)?[\s:=]+|\bin |単位[\s:=は]*)(?:[cm]?m/s(?:ec)?|kine)(?![\w/^*²]| ?2)"
_OTHER_QUANTITY = re.compile(f"{_WORD}|{_BRACKETED}|{_IN_PROSE}", re.IGNORECASE)
# Where these stand for one fact of the site or of the record, they say nothing of the samples.
_SUBJECT = (
    r"(?<![a-z])(?:height|depth|elev(?:ation)?|altitude|dist(?:ance)?|thickness|level|magnitude|a?v[sp](?:30)?|"
    r"(?:shear|[sp])[ -]?wave|initial|init|final|peak|max(?:imum)?|station)\.?"
    r"|標高|高さ|深さ|深度|距離|[sp]波|せん断波|初期?|最大"
)
_FACT = re.compile(
    rf"(?:{_SUBJECT})[\s:=]*(?:(?:{_WORD})\.?\s*(?:{_BRACKETED}|{_IN_PROSE})?|{_BRACKETED})"
    rf"|(?:(?:{_WORD})\.?\s*(?:{_BRACKETED})?|{_BRACKETED})\s*[:=]\s*{NUMBER}"
    r"(?=\s*(?:$|[,;(]|[cm]?m\b|kine|in\b|at\b|[a-z. ]{1,20}[=:]))"
    rf"|(?<![a-z]){_BRACKETED}[\s,;\"]+\d*\.\d+\s*$",
    re.IGNORECASE,
)


def factor_of(unit: str) -> float | None:
    """Gives the factor from a unit to m/s², or None if the unit is unknown."""
    name = re.sub(r"[\s^*_]", "", unit.lower()).replace("²", "2").replace("percent", "%")
    if name in _PARTS_OF_G:
        return GRAVITY * _PARTS_OF_G[name]
    name = name.replace("per", "/").replace("sec", "s")
    name = re.sub(r"/s/s$|/ss$|[.·]?s(?:-2|⁻2)$", "/s2", name)
    return M_PER_S2.get("gal" if name in ("gals", "ガル") else name)


def names_other_quantity(text: str) -> bool:
    """Says whether a title or a heading calls the samples velocity or displacement."""
    return bool(_OTHER_QUANTITY.search(_FACT.sub(" ", text)))


def require_acceleration(text: str) -> None:
    """Refuses a record unless the text in which its header names the quantity says acceleration."""
    if names_other_quantity(text):
        refuse(
            Message(
                "record.other_quantity",
                "must hold acceleration, not velocity or displacement, but its header says {header}",
                header=quote(text),
            )
        )
    if not ACCELERATION.search(text):
        refuse(
            Message(
                "record.not_acceleration", "must hold acceleration, but its header says {header}", header=quote(text)
            )
        )
