"""Zips, limits, merging, and files damaged at random."""

import random
import re
import zipfile
from contextlib import suppress
from io import BytesIO

import numpy as np
import pytest

from rules.engine.faults import InvalidInput
from services.files.results import contents_of, histories_of, merge
from services.foundations.errors import TooLarge
from services.foundations.settings import MB, Settings
from tests.services.files.results.support import fault, flat, read, workbook, zipped
from tests.services.files.results.test_recorders import EXPECTED, FLOORS, OPTIONS, REAL, TIMED
from tests.services.files.results.test_tables import BRACES, DRIFTS, FORCES, LINKS, PLAIN, ends, steps

SEEDS = range(60)


def test_one_file_of_a_zip():
    content = zipped({"a/d.out": TIMED, "notes.txt": "Model rev. B"})
    assert flat(read(content, inside="a/d.out", **OPTIONS)) == EXPECTED
    assert fault(content, **OPTIONS) == ("not_understood", "f/notes.txt, line 1")
    assert fault(content, inside="d.out", **OPTIONS) == ("not_in_zip", "results[0].inside")


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (zipped({"a.csv": PLAIN})[:-30], "damaged"),
        (zipped({"a.csv": PLAIN}, zipfile.ZIP_STORED).replace(b"-3", b"-1"), "damaged"),
        (zipped({"a.csv": PLAIN}, zipfile.ZIP_BZIP2), "damaged"),
        (zipped({"[Content_Types].xml": ""}), "damaged"),
        (zipped({"a.zip": zipped({"a.csv": PLAIN})}), "nested_zip"),
        (b"\xd0\xcf\x11\xe0", "old_workbook"),
    ],
    ids=range(6),
)
def test_a_bad_container(content, code):
    assert fault(content)[0] == code


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (b" " * (MB + 1), "max_import_mb"),
        (zipped({"a.csv": b" " * (MB + 1)}), "max_import_unpacked_mb"),
        (zipped({"a.xlsx": zipped({"[Content_Types].xml": b" " * MB})}), "max_import_unpacked_mb"),
        (zipped({"a.csv": PLAIN, "b.csv": PLAIN}), "max_import_cases"),
        (LINKS + steps([0, 1]) + steps([0, 1], "8") + "never read", "max_import_elements"),
        (PLAIN + "never read", "max_import_samples"),
    ],
    ids=range(6),
)
def test_limits(content, limit):
    with pytest.raises(TooLarge, match=limit.upper()):
        read(content, settings=Settings(**{limit: 1}))


def test_a_recorder_that_starts_a_step_after_a_table_is_put_in_step():
    recorded = read("0.1 5\n0.2 6\n", file="p.out", case="a", unit="kN", elements=["7"])
    merged = merge([recorded, read(LINKS + steps(range(3)))], Settings())
    assert flat(merged) == {("a", "7", "force_kn"): [5, 5, 6], ("a", "7", "displacement_mm"): [0, 1000, 2000]}
    assert (merged.cases["a"].files, merged.cases["a"].elements["7"].storey) == (["p.out", "f"], "1F")


@pytest.mark.parametrize(
    ("content", "options", "code"),
    [
        ("t,7 [mm]\n0,1\n0.1,2\n", {}, "repeated_series"),
        ("t,1F [rad]\n0,1\n0.1,2\n", {}, "repeated_drift"),
        ("t,8 [mm]\n0,1\n0.2,2\n", {}, "contradicting_times"),
        ("t,8 [mm]\n0,1\n0.1,2\n", {"free_vibration_s": 2}, "contradicting_times"),
        ("5.1 1\n5.2 2\n", {"unit": "mm", "elements": ["8"]}, "contradicting_starts"),
    ],
)
def test_files_that_disagree(content, options, code):
    parts = [read(LINKS + steps(range(3)) + DRIFTS, free_vibration_s=1), read(content, file="g", case="a", **options)]
    with pytest.raises(InvalidInput) as raised:
        merge(parts, Settings())
    assert [(each.code, each.path) for each in raised.value.faults] == [(f"results.{code}", "g")]


def damaged(content, chance):
    pieces = re.split(rb"([,\s<>\"])", content)
    words = [
        b"",
        b"\n",
        b",",
        b";",
        b'"',
        b"nan",
        b"1e999",
        b"1e15",
        b"0",
        b"-1",
        b"\0",
        b"\xff",
        b"TABLE:",
        b"[",
        b"#",
    ]
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        new = chance.choice([chance.choice(words), chance.choice(pieces), chance.randbytes(len(pieces[at]))])
        pieces[at : at + chance.choice([0, 1, 1, 1, 9, 10**6])] = [new]
    return b"".join(pieces)


def damaged_inside(content, chance):
    with zipfile.ZipFile(BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if not re.search("theme|docProps", name)}
    name = chance.choice(list(parts))
    return zipped(parts | {name: damaged(parts[name], chance)})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("content", "options", "damage"),
    [
        (TIMED.encode(), OPTIONS, damaged),
        ((REAL / "floors.xml").read_bytes(), FLOORS, damaged),
        ((REAL / "envelope_timed.xml").read_bytes(), OPTIONS, damaged),
        ((REAL / "envelope_untimed.csv").read_bytes(), OPTIONS, damaged),
        ((BRACES + DRIFTS).encode(), {}, damaged),
        ((LINKS + steps(range(3)) + FORCES + ends((0, 0), (1, 1), (2, 2))).encode(), {}, damaged),
        (PLAIN.encode(), {}, damaged),
        (zipped({"a.csv": PLAIN, "é.csv": BRACES}), {}, damaged),
        (workbook({"A": BRACES, "B": PLAIN}), {}, damaged),
        (workbook({"A": BRACES, "B": PLAIN}), {}, damaged_inside),
    ],
    ids=range(10),
)
def test_a_damaged_file_is_refused_or_gives_finite_values(content, options, damage):
    for seed in SEEDS:
        changed = damage(content, random.Random(seed))
        with suppress(InvalidInput, TooLarge):
            contents_of(changed, "f", Settings())
        with suppress(InvalidInput, TooLarge):
            for case in read(changed, **options).cases.values():
                assert all(np.isfinite(values).all() for values in histories_of(case)), seed
