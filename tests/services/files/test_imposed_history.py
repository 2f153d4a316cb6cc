import math
import random

import pytest

from rules.engine.faults import InvalidInput
from services.files.imposed_history import read_history
from services.foundations.settings import Settings

MM = [0.5, 2.25, -1.5, -4.0, 0.0, 3.0]


def rows(pattern, scale=1):
    return "".join(pattern.format(n=n, t=f"{0.1 * n:.1f}", u=u * scale, f=-7.5 * u) + "\n" for n, u in enumerate(MM, 1))


def read(text, imposed="displacement_mm", needs_time=False, **options):
    return read_history(text, imposed, Settings(), needs_time=needs_time, **options)


LAB = "Specimen,C1,\nTime (s),Load (kN),Disp (mm)\n" + rows("{t},{f},{u}")
FILES = {
    "one column": (rows("{u}"), {"unit": "mm"}, 1, None),
    "recorder": (rows("{t} {u}", 0.001), {"unit": "m"}, 2, 0.1),
    "recorder of two nodes": (rows("{t} {f} {u}"), {"unit": "mm", "column": 3}, 3, 0.1),
    "load factor first": (rows("{f} {u}"), {"unit": "mm", "column": 2}, 2, None),
    "numbered": (rows("{n},{u}"), {"unit": "mm", "dt_s": 0.5}, 2, 0.5),
    "laboratory": (LAB, {}, 3, 0.1),
    "by heading": (LAB, {"column": "disp", "unit": "MM"}, 3, 0.1),
    "closing line": (LAB + "\nEnd of test\n", {}, 3, 0.1),
    "decimal commas": (LAB.replace(",", ";").replace(".", ","), {}, 3, 0.1),
    "one column of decimal commas": ("disp, mm\n" + rows("{u}").replace(".", ","), {}, 1, None),
    "row of units": ("No.\t変位\t荷重\n\tcm\tkN\n" + rows("{n}\t{u}\t{f}", 0.1), {}, 2, None),
    "aligned": ("# time (ms)  disp (in)\n" + rows("{n}00  {u}", 1 / 25.4), {}, 2, 0.1),
    "empty cells and text": (",clock,note,disp_mm,P\n" + rows("{n},10:00:0{n},,{u},{f}"), {}, 4, None),
    "unit in a title": ("Displacement in mm\nx\n" + rows("{u}"), {}, 1, None),
    "uneven times": (LAB.replace("0.6,", "9.0,"), {}, 3, None),
}


@pytest.mark.parametrize("name", FILES)
def test_a_layout_gives_the_series_in_mm(name):
    text, options, column, dt_s = FILES[name]
    history = read(text, **options)
    assert (list(history.series), history.column, history.dt_s) == (pytest.approx(MM), column, dt_s)


@pytest.mark.parametrize(("unit", "factor"), [("rad", 1), ("%", 0.01), ("deg", math.pi / 180), ("mrad", 0.001)])
def test_angles_are_given_in_radians(unit, factor):
    history = read(f"M (kNm),R ({unit})\n" + rows("{f},{u}"), "rotation_rad")
    assert list(history.series) == pytest.approx([value * factor for value in MM])


def test_whole_numbers_under_two_headings_are_not_decimal_commas():
    assert list(read("disp (mm),force\n5,100\n0,0\n10,200\n").series) == [5, 0, 10]


@pytest.mark.parametrize(
    ("text", "options", "path", "reason"),
    [
        (rows("{t} {u}"), {}, "unit", "is needed"),
        (LAB, {"unit": "m"}, "unit", "states 'mm'"),
        (rows("{u}"), {"unit": "rad"}, "unit", "not 'rad'"),
        (LAB, {"column": 2, "unit": "mm"}, "", "'kN'"),
        (LAB.replace("(mm)", "(x10^-2 mm)"), {"unit": "mm"}, "", "x10"),
        (LAB.replace("(mm)", "x100 (mm)"), {}, "", "x100"),
        (LAB, {"column": 4}, "column", "'1', '2', '3'"),
        (LAB.replace("Load (kN)", "Stroke (mm)"), {}, "column", "'Stroke', 'Disp'"),
        ("time,force\n" + rows("{t},{f}"), {"unit": "mm"}, "column", "is needed"),
        (rows("{u},{f}"), {"unit": "mm"}, "column", "is needed"),
        ("0.5 10.0\n1.0 20.0\n1.5 19.0\n", {"unit": "mm"}, "column", "is needed"),
        (LAB, {"dt_s": 0.2}, "dt_s", "0.1 s"),
        (LAB.replace("0.6,", "9.0,"), {"needs_time": True, "dt_s": 0.1}, "", "line 8"),
        (LAB.replace(",0.5\n", ",#N/A\n"), {}, "", "line 3"),
        (LAB.replace(",-4.0\n", ",\n"), {}, "", "line 6"),
        (LAB.replace(",3.0\n", "\n"), {}, "", "line 8"),
        (rows("{u}").replace("-4.0", ""), {"unit": "mm"}, "", "line 4"),
        (rows("{u}") + "NaN", {"unit": "mm"}, "", "line 7"),
        (rows("{u}") + "1e300", {"unit": "m"}, "", "too large"),
        ("20\n" + "0.5\n-0.5\n" * 10, {"unit": "mm"}, "", "count of its samples on line 1"),
        ("", {}, "", "no lines of samples"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_refusals(text, options, path, reason):
    with pytest.raises(InvalidInput) as refusal:
        read(text, **options)
    [fault] = refusal.value.faults
    assert (fault[0], reason in fault[1]) == (path, True), fault


def test_damaged_files_are_read_or_refused_and_never_crash():
    chance, refused = random.Random(1), 0
    pieces = ["", "\n", "-", ".", ",", ";", '"', "0", "e999", " ", "\t", "(", "9" * 400, "#"]
    for _ in range(1500):
        text, options, *_ = chance.choice([*FILES.values()])
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 1, 5, 40]) :]
        try:
            assert all(map(math.isfinite, read(text, **options).series))
        except InvalidInput:
            refused += 1
    assert 300 < refused < 1500
