"""One schedule in random layouts and formats gives the clean members or a refusal, and never another number."""

import random

import pytest

from rules.engine.faults import InvalidInput
from rules.engine.paths import put
from services.files.schedules import members_of, read_with_notes
from services.foundations.settings import Settings
from tests.support.schedules import Corrected, Styled, as_csv, as_xlsx

GROUPS = {
    "core": "芯材",
    "restrainer": "拘束材",
    "bolts": "ボルト",
    "neck": "ネック",
    "ends": "端部",
    "loading": "荷重",
}
# The path without its unit, the Japanese of its last part, its unit, and its value in each member.
FIELDS = [
    ("kind", "種別", "", ["timber_brb"] * 3),
    ("mark", "符号", "", ["BR-01", "BR-02", "1.10"]),
    ("length", "部材長", "mm", [5000, 5000, 5200]),
    ("core.width", "幅", "mm", [120, 120, 110]),
    ("core.thickness", "板厚", "mm", [22, 19, 19]),
    ("core.yield_strength", "降伏点", "MPa", [235] * 3),
    ("core.clearance_in_plane", "面内クリアランス", "mm", [1, 1, 1.5]),
    ("core.clearance_out_of_plane", "面外クリアランス", "mm", [0, 0.5, 0]),
    ("restrainer.length", "長さ", "mm", [4200, 4200, 4400]),
    ("restrainer.width", "幅", "mm", [300] * 3),
    ("restrainer.piece_thickness", "片側集成材の厚さ", "mm", [150] * 3),
    ("restrainer.elastic_modulus", "ヤング係数", "MPa", [9500] * 3),
    ("restrainer.bearing_strength", "支圧強度", "MPa", [8.1] * 3),
    ("restrainer.bending_strength", "曲げ強度", "MPa", [31.2] * 3),
    ("restrainer.end_plates", "集成材端部割裂防止鋼板", "", [True, False, True]),
    ("bolts.diameter", "径", "mm", [16] * 3),
    ("bolts.pitch", "ピッチ", "mm", [125, 250, 250]),
    ("bolts.gauge", "ゲージ", "mm", [170] * 3),
    ("bolts.washer_diameter", "座金径", "mm", [50] * 3),
    ("neck.depth", "せい", "mm", [220] * 3),
    ("neck.width", "幅", "mm", [150] * 3),
    ("ends.type", "形式", "", ["gusset"] * 3),
    ("ends.connection_length", "接合部長さ", "mm", [400] * 3),
    ("ends.insert_length", "貫入長さ", "mm", [500] * 3),
    ("ends.gusset_stiffness", "ガセット回転剛性", "kNm/rad", [5000, 300, 5000]),
    ("ends.gusset_moment", "gusset moment", "kNm", [30] * 3),
    ("loading.max_strain", "最大ひずみ", "", [None, 0.04, 0.02]),
]
SUFFIXES = {"": "", "mm": "_mm", "MPa": "_mpa", "kNm": "_knm", "kNm/rad": "_knm_per_rad"}
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def clean_members():
    members = [{}, {}, {}]
    for path, _, unit, values in FIELDS:
        for member, value in zip(members, values, strict=True):
            if value is not None:
                put(member, path + SUFFIXES[unit], value)
    return members


class Layout:
    """A random way to write the schedule. Only a `tricky` one has formats that must be refused."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick, self.maybe = self.random.choice, lambda chance=0.4: self.random.random() < chance
        self.is_book, self.tricky, self.turned = self.maybe(0.65), self.maybe(0.15), self.maybe(0.3)
        self.two_rows, self.units_row, self.merges = self.maybe(), self.maybe(), self.is_book and self.maybe(0.7)
        self.language, self.wide = self.pick(["path", "ja", "en"]), self.maybe(0.2)
        self.left_out = 0

    def headings(self, path, japanese, unit):
        """Gives the cells of a column's header, and the unit of its values."""
        group, _, name = path.rpartition(".")
        if unit == "mm" and self.language != "path" and self.maybe(0.2):
            unit = "cm"
        if self.language == "path":
            name, glue = name + SUFFIXES[unit], "."
        elif self.language == "ja":
            group, name, glue = GROUPS.get(group, ""), japanese, self.pick(["", " ", "の"])
        else:
            group, name, glue = group.title(), name.replace("_", " "), " "
        if unit and not self.units_row and self.language != "path":
            name += self.pick([" ({})", "[{}]", "（{}）", "\n({})"]).format(unit)
        name = name.translate(WIDE) if self.wide else name
        names = [group or name, name if group else None] if self.two_rows else [group + glue + name if group else name]
        return [*names, *([self.pick(["{}", "({})"]).format(unit) if unit else None] if self.units_row else [])], unit

    def cell(self, value, path, unit):
        if value is None:
            return self.pick([None, "-", "－", "―", *([Styled(0.001, struck=True)] if self.is_book else [])])
        if isinstance(value, bool):
            return self.pick(["TRUE", "有", "○", "yes"] if value else ["FALSE", "無", "×", "no"])
        if isinstance(value, str):
            marks = {"BR-01": Styled(1, '"BR-"00'), "1.10": Styled(1.1, "0.00")}
            return marks.get(value, value) if self.is_book and self.maybe() else value
        number = value / 10 if unit == "cm" else value
        ways = [number, number, f"{number:g}".translate(WIDE), f"{number:g} {unit}"]
        if not self.is_book:
            return self.pick([*ways, f"{number:,g}"])
        ways += [Styled(number, "#,##0.0_ "), Styled(number, f'0.0" {unit}"'), Corrected("9000", f"{number:g}")]
        if unit in ("mm", "cm"):
            ways += [Styled(value / 1000, '0.000"m"'), Styled(value, '[>=1000]0.0,"m";0"mm"')]
        if path == "loading.max_strain":
            ways += [Styled(value, "0.0%"), Styled(100 * value, '0"%"'), Styled(1 / value, '"1/"0')]
        if self.tricky and self.maybe(0.05):
            return self.pick([Styled(number * 1000, "0,"), Styled(77, ";;;"), Styled(number * 10, '0"."0')])
        return self.pick(ways)

    def grid(self):
        depth, columns = 1 + self.two_rows + self.units_row, []
        for path, japanese, unit, values in FIELDS:
            header, unit = self.headings(path, japanese, unit)
            columns.append([*header, *(self.cell(value, path, unit) for value in values)])
        for at, name, values in (
            (0, "No.", [1, 2, 3]),
            (99, "数量", [4, 2, 2]),
            (99, "Remarks", ["東面", None, "a b"]),
        ):
            if self.maybe():
                columns.insert(at, [name, *[None] * (depth - 1), *values])
                self.left_out += 1
        rows = [list(row) for row in zip(*columns, strict=True)]
        merged = self.merge(rows, depth)
        if self.is_book and self.maybe():
            rows.append(
                [
                    Styled(999 if cell is None else "TB9" if isinstance(cell, str) else 7, struck=True)
                    for cell in rows[-1]
                ]
            )
            self.left_out += 1
        for first, rest in (("合計", [None, None, 15200]), ("※ 寸法は芯々とする。", [])):
            if self.maybe():
                kind_at = rows[0][0] == "No."
                rows.append([first, *[None] * kind_at, *rest[1:]])
                self.left_out += 1
        rows = [[*row, *[None] * (len(columns) - len(row))] for row in rows]
        if self.turned:
            rows, merged = [list(row) for row in zip(*rows, strict=True)], [(b, a, d, c) for a, b, c, d in merged]
        if self.maybe():
            rows, merged = [["ブレースリスト"], [], *rows], [(a + 2, b, c + 2, d) for a, b, c, d in merged]
            self.left_out += 1
        return rows, merged

    def merge(self, rows, depth):
        merged, top = [], list(rows[0])
        for at, name in enumerate(top):
            if self.two_rows and rows[1][at] is None and self.merges:
                merged.append((0, at, 1, at))
            elif self.two_rows and at and name == top[at - 1]:
                rows[0][at] = None
            elif self.merges and (span := top.count(name)) > 1:
                merged.append((0, at, 0, at + span - 1))
            if self.merges and rows[depth][at] == rows[depth + 1][at] is not None and self.maybe(0.7):
                rows[depth + 1][at] = None
                merged.append((depth, at, depth + 1, at))
        return merged

    def content(self):
        rows, merged = self.grid()
        if not self.is_book:
            return as_csv(rows)
        cover = {"表紙": [["工事名", "東棟"], ["種別", "構造計算書"], ["Rev", 2]]} if self.maybe() else {}
        self.left_out += len(cover)
        return as_xlsx(cover | {"S": rows}, merged)


def outcome(seed):
    layout = Layout(seed)
    try:
        rows, notes = read_with_notes(layout.content(), Settings())
        members = members_of(rows)
    except InvalidInput as refusal:
        assert layout.tricky, (seed, refusal.faults[:3])
        assert all("number format" in fault.message for fault in refusal.faults), seed
        return "refused"
    assert members == clean_members(), seed
    parts = notes.get("schedule_notes", {}).get("left_out", [])
    assert sum(not ("row" in part and "column" in part) for part in parts) == layout.left_out, (seed, parts)
    return "clean"


@pytest.mark.parametrize("first", [0, 1000])
def test_any_layout_gives_the_clean_members_or_a_refusal(first):
    assert {outcome(seed) for seed in range(first, first + 75)} == {"clean", "refused"}
