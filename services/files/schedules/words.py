"""The Japanese and English words by which an office names kinds, fields and options."""

import re
from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from itertools import product

from rules.engine import Input, Kind
from rules.engine.layout import Label, Layout, Leaf
from rules.engine.paths import entry_of
from rules.engine.units import without_unit
from rules.registry import kinds
from services.files.schedules.units import normalised
from services.foundations.language import translator

# Columns that never hold a design value. Any other heading that names no field is refused.
_HARMLESS = (
    "no|nos|№|number|item|item no|serial no|qty|quantity|pcs|remark|remarks|note|notes|comment|comments|description|"
    "floor|storey|story|grid|location|position|drawing|drawing no|maker|manufacturer|date|rev|revision|"
    "level|grid line|dwg no|s/n|checked by|remarks/notes|notes/remarks|"
    "備考欄|箇所数|階数|設置層|X通り|Y通り|工区|棟|棟名|"
    "番号|通し番号|連番|項番|項目|数量|員数|本数|台数|個数|備考|摘要|注記|特記|メモ|コメント|階|"
    "設置階|通り|通り芯|位置|設置位置|設置場所|図番|図面番号|メーカー|担当|日付|改訂"
)
# The words below add to the declared titles and their Japanese, which every kind has.
_OF_PATHS = {
    "kind": "種別|種類|type|member type|member kind",
    "mark": "符号|記号|部材符号|部材記号|部材名|ブレース符号|member mark|brace mark",
    "external_id": "GlobalId|GUID|外部ID",
    "length_mm": "部材長さ|材長|ブレース長さ|節点間距離|member length|brace length",
    "core.plastic_length_mm": "塑性化部長さ",
    "frame.storey_height_mm": "階高|story height",
    "loading.drift_rad": "層間変形角|storey drift|story drift",
}
_OF_GROUPS = {
    "bolts": "bolt",
    "neck": "ネック",
    "ends": "end|接合部",
    "frame": "架構",
    "loading": "荷重|応答|load|loads",
    "limits": "許容値|許容|limit|allowable",
    "reinforcing_plates": "補強鋼板|補強板",
}
_OF_LEAVES = {
    "width": "幅",
    "thickness": "厚さ",
    "length": "長さ",
    "depth": "せい|成",
    "diameter": "径",
    "area": "断面積",
    "pitch": "ピッチ|間隔",
    "gauge": "ゲージ",
    "type": "形式|接合形式",
    "strength": "強度",
    "yield_strength": "降伏応力度|yield stress",
    "tensile_strength": "引張強さ|引張強度",
    "bending_strength": "曲げ強度",
    "bearing_strength": "支圧強度",
    "elastic_modulus": "ヤング係数|young's modulus",
    "second_moment": "断面二次モーメント",
    "plastic_length": "塑性化部長さ",
    "clearance_in_plane": "面内クリアランス|in-plane clearance",
    "clearance_out_of_plane": "面外クリアランス|out-of-plane clearance",
    "washer_diameter": "座金径|ワッシャー径",
    "connection_length": "接合部長さ",
    "insert_length": "貫入長さ",
    "gusset_stiffness": "ガセット回転剛性",
    "brace_angle": "ブレース角度",
    "max_strain": "最大歪|maximum strain|peak strain",
    "overstrength": "耐力上昇率",
    "cycles": "繰返し回数",
    "temperature": "温度",
}
# Without its group, any other field could be taken for another: a `core strain` may be a demand or a limit.
_GROUPS_THAT_MAY_GO = ("loading", "frame", "ends")
_SPELLINGS = {
    "ひずみ": "歪", "歪み": "歪", "板厚": "厚", "厚さ": "厚", "厚み": "厚", "板幅": "幅", "長さ": "長", "直径": "径",
    "心材": "芯材", "降伏応力度": "降伏点", "降伏応力": "降伏点", "降伏強度": "降伏点", "ヤング率": "ヤング係数",
    "繰り返し": "繰返し", "2次": "二次",
}  # fmt: skip
_SPELLING = re.compile("|".join(_SPELLINGS))
_FILLER = re.compile(r"\b(?:of|the|known)\b|[\s_.,:;'’・()の-]")
_GREEK = {"sigma": "σ", "varepsilon": "ε", "alpha": "α", "beta": "β", "gamma": "γ", "theta": "θ", "omega": "ω"}
_japanese = translator("ja")


def folded(name: str) -> str:
    """Folds a name so that width, letter case and spaces for underscores do not count."""
    return re.sub(r" ?([.\[\]]) ?", r"\1", normalised(name).casefold()).replace(" ", "_")


def key_of(words: str) -> str:
    """Folds words further, so that punctuation and the usual variants of spelling do not count."""
    plain = _FILLER.sub("", normalised(words).casefold().replace("_", " "))
    return _SPELLING.sub(lambda found: _SPELLINGS[found[0]], plain)


def short_title(title: str) -> str:
    """Gives a declared title without its explanations."""
    return re.split(r"[;:（]| \(", title)[0]


def is_harmless(name: str) -> bool:
    return key_of(name).rstrip("0123456789") in _harmless()


def is_group(name: str) -> bool:
    return key_of(re.sub(r"\[\d+\]", "", name[:200])) in _groups()


def kind_named(text: str) -> str | None:
    return text if text in kinds() else _kind_named(text[:200])


@lru_cache(1024)
def _kind_named(text: str) -> str | None:
    if (name := folded(text)) in kinds():
        return name
    return _kinds_by_title().get(key_of(text))


def option_named(text: str, options: Collection[str]) -> str | None:
    if same := [option for option in options if folded(option) == folded(text)]:
        return same[0]
    key = key_of(text).removesuffix("接合")
    return next((option for option in options if key_of(_japanese(option)).removesuffix("接合") == key), None)


def keys_of(kind: Kind, leaf: Leaf) -> set[str]:
    """Gives the key of each heading in words that may mean this field."""
    keys = set(map(key_of, _names_of(kind, leaf)))
    if isinstance(leaf.field, Input):
        symbol = re.sub(r"\\([a-z]+)", lambda name: _GREEK.get(name[1], name[1]), leaf.field.symbol)
        keys |= {key + key_of(re.sub("[{}]", "", symbol)) for key in keys}
    return keys


def japanese_name(leaf: Leaf) -> str:
    if isinstance(leaf.field, Label):
        return next(name for name in _listed(_OF_PATHS, leaf.path) if not name.isascii())
    title, entry = short_title(_japanese(leaf.field.title)), entry_of(leaf.path)
    return title if entry is None else f"{title} {entry + 1}"


def _names_of(kind: Kind, leaf: Leaf) -> Iterator[str]:
    yield from _listed(_OF_PATHS, leaf.path)
    titles = [each for title in (leaf.field.title, _japanese(leaf.field.title)) for each in (title, short_title(title))]
    if (entry := entry_of(leaf.path)) is not None:  # people count from 1
        yield from (f"{title} {entry + 1}" for title in titles)
        return
    yield from titles
    if isinstance(leaf.field, Label):
        return
    group, _, name = leaf.path.rpartition(".")
    names = [name, without_unit(name), *_listed(_OF_LEAVES, without_unit(name))]
    if not group or (group in _GROUPS_THAT_MAY_GO and name != "type"):
        yield from names
    if group:
        groups = set(_names_of_group(kind.layout, group))
        yield from map(" ".join, product(groups, [*names, *titles, *_listed(_OF_PATHS, leaf.path)]))
        yield from (f"{each} of {group}" for each in names)


def _names_of_group(layout: Layout, path: str) -> Iterator[str]:
    for step in path.split("."):
        child = layout.children[step]
        assert isinstance(child, Layout)
        layout = child
    yield from (path, _japanese(step.replace("_", " ").capitalize()), *_listed(_OF_GROUPS, path))
    if layout.declared:
        yield from (short_title(layout.declared.title), short_title(_japanese(layout.declared.title)))


def _listed(table: dict[str, str], name: str) -> list[str]:
    return table[name].split("|") if name in table else []


@cache
def _harmless() -> set[str]:
    return set(map(key_of, _HARMLESS.split("|")))


@cache
def _groups() -> set[str]:
    return {
        key_of(name)
        for kind in kinds().values()
        for group in {re.sub(r"\[\d+\]", "", leaf.path).rpartition(".")[0] for leaf in kind.layout.leaves()} - {""}
        for name in _names_of_group(kind.layout, group)
    }


@cache
def _kinds_by_title() -> dict[str, str]:
    return {key_of(title): name for name, kind in kinds().items() for title in (kind.title, _japanese(kind.title))}
