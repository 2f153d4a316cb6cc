"""The unit in a heading or in a cell."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.schedules.sheets import BadCell

Convert = Callable[[float], float]
_FORCES = ("N", "kN", "MN", "kgf", "tf")
# What engineers mean, in any letter case. To Pint, Nm is a yarn count, and MM and Mpa are nothing.
_PINT_NAMES = {
    **{name.lower(): name for name in ("N", "kN", "MN", "Pa", "kPa", "MPa", "GPa", "K")},
    **{f"{force.lower()}{arm}": f"({force}*{arm})" for force in _FORCES for arm in ("mm", "cm", "m")},
    **dict.fromkeys(("c", "°c", "degc"), "degC"),
    **dict.fromkeys(("f", "°f", "degf"), "degF"),
    **dict.fromkeys(("°", "度"), "degree"),
    "%": "percent", "‰": "permille", "tonf": "tf", "秒": "s", "ミリ": "mm", "mPa": "mPa", "mN": "mN",
}  # fmt: skip
_WORD = r"(°?[^\W\d]+|[°%‰]|^1(?=/))(?:\^?(-?[1-4]))?"
_UNIT = re.compile(rf"{_WORD}(?:[*/]{_WORD}){{0,4}}")
# These stand for no unit.
COUNTERS = (
    "-", "1", "回", "本", "個", "倍", "列", "段", "枚", "台", "箇所", "サイクル", "無次元",
    "cycle", "cycles", "times", "pcs", "nos", "ea",
)  # fmt: skip
_USUAL_WORD = (
    r"(?:(?:[km]?n|kgf|tonf|tf|kips?|lbf)(?:[cm]?m)?|[cm]m|(?-i:m)|in|inch|ft|[kmg]?pa|[kp]si|m?rad|deg[cf]?|degrees?"
    r"|°[cf]?|度|[%‰]|m?s|sec|秒|ミリ|kg)(?:\^?[234])?"
)
_USUAL = re.compile(rf"{_USUAL_WORD}(?: ?[*/·⋅・. -] ?{_USUAL_WORD}){{0,3}}", re.IGNORECASE)


def normalised(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:200]).split())


def is_unit(text: str) -> bool:
    """Outside the brackets of a heading, only the usual units are taken for units."""
    return bool(_USUAL.fullmatch(text)) or text in COUNTERS[2:]


@lru_cache(256)
def converter(written: str, own: str) -> Convert | None:
    """Gives the conversion from the written unit to the field's own, or None if they are the same."""
    if written == own or (written, own) == ("度", "°C") or (not own and written in COUNTERS):
        return None
    source, target = _parsed(written), _parsed(own.translate(str.maketrans("²³⁴", "234")))
    if source is None:
        raise BadCell(Message("schedule.unknown_unit", "has the unknown unit {unit}", unit=shown(written)))
    registry = _registry()
    # Unlike dimensions, root units tell an angle from a ratio. A drift alone may be either.
    roots = [registry.get_root_units(unit)[1] for unit in (source, target)] if target is not None else [0, 1]
    is_ratio = written.lower() in ("%", "‰", "percent") or "/" in written  # and not octaves, say
    if not (roots[0] == roots[1] and (own or is_ratio)) and not (own == "rad" and written in ("%", "‰")):
        raise BadCell(
            Message(
                "schedule.inconvertible_unit",
                "has the unit {unit}, which cannot be converted to {own}",
                unit=shown(written),
                own=own or "1",
            )
        )
    zero, one = (registry.convert(value, source, target) for value in (0.0, 1.0))
    if zero:
        return lambda value: float(round(zero + value * (one - zero), 9))
    # Rounded, so that 4.2 m is 4200 mm exactly.
    return None if abs(one - 1) < 1e-14 else lambda value: float(f"{value * one:.15g}")


def _parsed(written: str) -> Any:
    import pint

    text = re.sub(r"\s*([*/^])\s*", r"\1", written.replace("**", "^").replace("−", "-"))
    text = re.sub(r"(?:[·⋅・.\s]|-(?!\d))+", "*", text)
    # Pint evaluates what it is given, so it gets only a few words with small powers.
    if text and not _UNIT.fullmatch(text):
        return None
    try:
        return _registry().parse_units(re.sub(_WORD, _pint_name, text))
    except (pint.PintError, ValueError):
        return None


def _pint_name(word: re.Match[str]) -> str:
    name = _PINT_NAMES.get(word[1]) or _PINT_NAMES.get(word[1].lower(), word[1].lower())
    return f"{name}**{word[2]}" if word[2] else name


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
