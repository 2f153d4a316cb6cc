"""The words that a number format shows beside a number and that cannot change its meaning, as in `300 (仮)`."""

import re

from services.files.schedules.units import is_unit

# Any other English word may be short for a unit, as mtr and ksc are.
_ENGLISH = (
    "typ|typical|min|max|approx|about|avg|nom|nominal|assumed|provisional|tentative|tbc|tbd|ref|existing|new|design|"
    "dia|thk|thick|wide|long|deep|pitch|crs|c/c"
)
_NOTE_MARK = r"[※注]\d?|\*1?"  # 500*2 may be a product
_WORD = rf"[φΦϕøØ⌀]|{_NOTE_MARK}|[ぁ-ヿ一-鿿々]+|(?<![A-Za-z])(?i:{_ENGLISH})(?![A-Za-z])"
_FIRST = re.compile(rf"[ (\[]*({_WORD})[ .:)\]]*")
_LAST = re.compile(rf"[ ,(\[]*({_WORD})[ .)\]]*$")
# Japanese multiples, signs and units. Units in katakana are too many to list.
_MAY_MEASURE = re.compile(
    "[十百千万億兆割厘分半倍乗毎当負丈尺寸間坪粁米糎粍吋呎噸屯瓲瓩貫度秒ァ-ヿ]|みり|せんち|きろ|とん|いんち"
)
_NO_MEASURES = ("ピッチ", "程度")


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
    return word in _NO_MEASURES or not _MAY_MEASURE.search(word)
