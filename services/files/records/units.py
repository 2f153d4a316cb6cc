"""Units of acceleration as people spell them, and the signs of another quantity."""

import re

from calc.motion import GRAVITY
from rules.engine.messages import Message
from services.files.records.source import quote, refuse

M_PER_S2 = {"g": GRAVITY, "gal": 0.01, "cm/s2": 0.01, "m/s2": 1.0, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
ACCELERATION = re.compile(r"(?<![a-z])acc|加速度", re.IGNORECASE)
OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(?:veloc[a-z]*|vel|displ[a-z]*|disp?)(?![a-z])|(?<!加)速度|変位|[(\[](?:[cm]?m(?:/s|/sec)?|kine)[)\]]",
    re.IGNORECASE,
)


def factor_of(unit: str) -> float | None:
    """Gives the factor from a unit to m/s², or None if the unit is unknown."""
    name = re.sub(r"[\s^*_]", "", unit.lower()).replace("²", "2").replace("per", "/").replace("sec", "s")
    name = re.sub(r"/s/s$|/ss$|[.·]?s(?:-2|⁻2)$", "/s2", name)
    return M_PER_S2.get("gal" if name == "gals" else name)


def require_acceleration(text: str) -> None:
    """Refuses a record unless the text in which its header names the quantity says acceleration."""
    if other := OTHER_QUANTITY.search(text):
        refuse(
            Message(
                "record.other_quantity",
                "must hold acceleration, not velocity or displacement, but its header says {header}",
                header=quote(other.string),
            )
        )
    if not ACCELERATION.search(text):
        refuse(
            Message(
                "record.not_acceleration", "must hold acceleration, but its header says {header}", header=quote(text)
            )
        )
