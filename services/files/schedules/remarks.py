"""The words that a number format shows beside a number and that cannot change its meaning, as in `300 (仮)`."""

import re

from services.files.schedules.units import is_any_unit, is_unit

_JAPANESE = "[ぁ-ヿ一-鿿々]+"
_WORD = rf"[φΦϕøØ⌀]|[※*注]\d?|{_JAPANESE}|(?<![A-Za-z])[A-Za-z]{{3,}}"
_FIRST = re.compile(rf"[ (\[]*({_WORD})[ .:)\]]*")
_LAST = re.compile(rf"[ ,(\[]*({_WORD})[ .)\]]*$")
_REMARKS = ("min", "ピッチ")  # though they look like units
# Multiples, signs, and units that kentei does not convert. Units in katakana are too many to list.
_MAY_MEASURE = re.compile(
    r"[十百千万億割厘分半倍毎当負尺寸間米糎粍吋呎噸屯瓩度秒ァ-ヿ]|みり|せんち|きろ|とん|"
    r"thou|hundred|llion|kilo|mega|milli|tenth|half|twice|double|^per|minus|neg|pct",
    re.IGNORECASE,
)


def before_remarks(text: str) -> str:
    """Gives what is left of the text after a number, which should be a unit or nothing."""
    while not is_unit(bare := text.rstrip(".").strip("()[] ")) and (last := _LAST.search(text)) and _is_remark(last[1]):
        text = text[: last.start()]
    return bare


def after_remarks(text: str) -> str:
    """Gives what is left of the text before a number, which should be a symbol or nothing."""
    while (first := _FIRST.match(text)) and _is_remark(first[1]):
        text = text[first.end() :]
    return text


def _is_remark(word: str) -> bool:
    if word.lower() in _REMARKS:
        return True
    return not (_MAY_MEASURE.search(word) or (word.isascii() and word.isalpha() and is_any_unit(word)))
