import codecs
import random
from dataclasses import replace

import numpy as np
import pytest

from rules.engine.faults import InvalidInput
from services.files.records import read_record
from services.foundations.settings import Settings

G = 9.80665
VALUES = [1.5, -2.25, -1000.0, 0.5, 4.0, 3.0]
AT2 = """PEER NGA STRONG MOTION DATABASE RECORD
Test 2001, Nowhere, 090
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=     6, DT=   .0200 SEC
 .1500000E+01-.2250000E+01-.1000000E+04 .5000000E+00 .4000000E+01
 .3000000E+01
"""
KNET = """Origin Time       2001/02/03 04:05:00
Station Code      TEST01
Sampling Freq(Hz) 200Hz
Duration Time(s)  0.02
Dir.              5
Scale Factor      2000(gal)/8000
Max. Acc. (gal)   2.000
Memo.
      104       92      102      102
"""
JMA = """SITE CODE= 000試験,35.0,135.0, 10,6.0
 SAMPLING RATE= 50Hz
 UNIT  = gal(cm/s/s)
INITIAL TIME = 2001 02 03 04 05 06
 NS,EW,UD
""" + "".join(f"0.1,{value},0.3\n" for value in VALUES)
COLUMN = "".join(f"{value}\n" for value in VALUES)
ESM = f"""EVENT_NAME: Forlì
SAMPLING_INTERVAL_S: 0.020000
NDATA: 6
STREAM: HNE
UNITS: cm/s^2
DATA_TYPE: ACCELERATION
USER1: a: b
USER2:
{COLUMN}"""
ITACA = """Orientation                   : NS
Time Increment (s)            : 0.02
Number of Data                : 6
Accelaration time series in m/s/s
 1.5000000E+00-2.2500000E+00-1.0000000E+03 5.0000000E-01 4.0000000E+00
 3.0000000E+00
"""
V2 = """Corrected accelerogram
Chan  1: Up
    2 points of accel data equally spaced at  .010 sec, in cm/sec2. (8f10.5)
   7.00000   8.00000
/&  ----------  End of data for channel  1  ----------
Chan  2:  90 Deg
    6 points of accel data equally spaced at  .020 sec, in cm/sec2. (8f10.5)
   1.50000  -2.25000-1000.0000   0.50000   4.00000   3.00000
    2 points of veloc data equally spaced at  .020 sec, in cm/sec.  (8f10.5)
   9.00000   9.00000
/&  ----------  End of data for channel  2  ----------
"""
TWO = "t,acc\n" + "".join(f"{0.02 * (row + 1):.2f},{value}\n" for row, value in enumerate(VALUES))
FIXED = "Test wave (4F8.2)\n    1.50   -2.25-1000.00    0.50\n    4.00    3.00\n"
GAL, BOTH = {"unit": "gal"}, {"unit": "gal", "dt_s": 0.02}
FILES = {
    "at2": (AT2, {}, "peer_at2", G),
    "old at2": (AT2.replace("NPTS=     6, DT=   .0200 SEC", "6    0.0200    NPTS, DT"), {}, "peer_at2", G),
    "d exponents": (AT2.replace("E+", "D+"), {}, "peer_at2", G),
    "long exponents": (AT2.replace("E+", "E+0"), {}, "peer_at2", G),
    "jma": (JMA, {"component": "e-w"}, "jma_csv", 0.01),
    "esm": (ESM, {}, "esm", 0.01),
    "itaca": (ITACA, {}, "itaca", 1),
    "v2": (V2, {"component": "2"}, "csmip_v2", 0.01),
    "two": (TWO, GAL, "two_column", 0.01),
    "titled unit": (TWO.replace("acc", "acc (mm/s2)"), {}, "two_column", 0.001),
    "one": (COLUMN, BOTH, "one_column", 0.01),
    "fixed": (FIXED, BOTH, "fixed_width", 0.01),
    "numbers in the header": (FIXED.replace(" (", "\n4.0\n0.02\n6\n("), BOTH, "fixed_width", 0.01),
}
SAVED = {
    "plain": str.encode,
    "marked": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "shift-jis": lambda text: text.encode("cp932", "replace"),
    "windows": lambda text: text.encode("cp1252", "replace"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "doubled cr": lambda text: text.replace("\n", "\r\r\n").encode() + b"\x1a",
    "title": lambda text: f"1995 site survey\n\n{text}\n\n".encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
}


def read(text, **options):
    return read_record(text.encode(), Settings(), **options)


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_a_layout_reads_the_same_however_it_is_saved(name, saved):
    text, options, layout, factor = FILES[name]
    reading = read_record(SAVED[saved](text), Settings(), **options)
    assert (reading.format, reading.motion.dt_s) == (layout, 0.02)
    assert reading.motion.acceleration_m_per_s2 == pytest.approx([value * factor for value in VALUES])


def test_kik_net_is_scaled_and_loses_its_mean():
    reading = read(KNET)
    assert (reading.format, reading.component, reading.motion.dt_s) == ("knet", "EW2", 0.005)
    assert reading.motion.acceleration_m_per_s2 == pytest.approx([0.01, -0.02, 0.005, 0.005])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("(3F7.2)\n 999.001001.501200.25\n", [999, 1001.5, 1200.25]),
        ("(3I4)\n  121234-999\n", [12, 1234, -999]),
        ("(3E13.7)\n .1000000-100-.2000000E+00 .3000000E+00\n", [1e-101, -0.2, 0.3]),
    ],
)
def test_fields_that_touch(text, values):
    assert read(text, unit="m/s2", dt_s=0.01).motion.acceleration_m_per_s2.tolist() == values


@pytest.mark.parametrize(
    ("unit", "factor"), [("G", G), ("Gal", 0.01), ("cm/sec/sec", 0.01), ("m/s²", 1), ("m s-2", 1), ("mm/s^2", 0.001)]
)
def test_spellings_of_units(unit, factor):
    assert read(TWO, unit=unit).motion.pga_m_per_s2 == pytest.approx(1000 * factor)


def test_times_rounded_in_print_are_uniform():
    assert read("".join(f"{row / 128:.3f} 1.0\n" for row in range(129)), **GAL).motion.dt_s == 1 / 128


@pytest.mark.parametrize(
    ("text", "options", "path", "reason"),
    [
        (AT2.replace("ACCELERATION", "VELOCITY"), {}, "", "VELOCITY"),
        (ESM.replace("ACCELERATION", "DISPLACEMENT"), {}, "", "DISPLACEMENT"),
        (ESM.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"), {}, "", "spectrum"),
        (ESM.replace("cm/s^2", "counts"), {}, "", "'counts'"),
        (ITACA.replace("Accelaration", "Velocity"), {}, "", "Velocity"),
        (V2.replace("of accel", "of displ"), {}, "", "displacement"),
        (TWO.replace("acc", "速度"), GAL, "", "速度"),
        (TWO.replace("acc", "x (cm/s)"), GAL, "", "velocity"),
        (AT2.replace(" .3000000E+01\n", ""), {}, "", "holds 5 samples"),
        (AT2 + "1.0", {}, "", "holds 7 samples"),
        (KNET + "100", {}, "", "holds 5 samples"),
        (KNET.replace("/8000", "/0"), {}, "", "Scale Factor"),
        (V2.replace("   3.00000", ""), {"component": "2"}, "", "holds 5 samples"),
        (FIXED.replace(" (", "\n7\n("), BOTH, "", "holds 6 samples"),
        ("(2F8.2)\n     150    -225\n", BOTH, "", "no decimal points"),
        (AT2.replace(".0200", "0"), {}, "", "time step of 0 s"),
        (TWO.replace("0.06,-1000.0\n", ""), GAL, "", "the step changes at line 4"),
        (TWO.replace("-1000.0", ""), GAL, "", "line 4"),
        (TWO.replace("1.5", "NaN"), GAL, "", "line 2"),
        (TWO.replace("1.5", "oops"), GAL, "", "line 2"),
        (TWO.replace("0.02,", "ca. 0.02,"), GAL, "", "line 2"),
        (TWO.replace("0.02,", "0 s,"), GAL, "", "line 2"),
        (FIXED.replace("0.50", "oops"), BOTH, "", "line 2"),
        (COLUMN.replace("1.5", "#N/A"), BOTH, "", "line 1"),
        (COLUMN.replace("0.5", "1e999"), BOTH, "", "line 4"),
        (COLUMN.replace("0.5", "page 2"), BOTH, "", "line 4"),
        (COLUMN.replace("0.5", ""), BOTH, "", "line 4"),
        (COLUMN.replace("0.5", "1e300"), BOTH, "", "too large for a ground motion"),
        ("20\n0.02\n" + "0.1\n" * 21, BOTH, "", "count of its samples on line 1"),
        ("0.00,1.0,2.0\n0.02,1.0,2.0\n", BOTH, "", "3 columns"),
        ("1,5\n2,7\n3,6\n", BOTH, "", "decimal commas"),
        ("0.00;1.234,5\n0.02;1.0\n", GAL, "", "mixes"),
        ("", {}, "", "not in a known record format"),
        ("1.0", BOTH, "", "at least 2"),
        (JMA, {}, "component", "'NS', 'EW', 'UD'"),
        (V2, {}, "component", "'1', '2'"),
        (V2, {"component": "3"}, "component", "'1', '2'"),
        (KNET, {"component": "NS"}, "component", "'EW2'"),
        (TWO, {}, "unit", "is needed"),
        (TWO, {"unit": "cm/s"}, "unit", "not 'cm/s'"),
        (AT2, GAL, "unit", "states 'G'"),
        (COLUMN, GAL, "dt_s", "is needed"),
        (COLUMN, GAL | {"dt_s": -1}, "dt_s", "must be"),
        (TWO, GAL | {"dt_s": 0.01}, "dt_s", "0.02 s"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_refusals(text, options, path, reason):
    with pytest.raises(InvalidInput) as refusal:
        read(text, **options)
    [(found_path, found_reason)] = refusal.value.faults
    assert found_path == path
    assert reason in found_reason


@pytest.mark.parametrize("name", FILES)
def test_the_limit_on_samples(name):
    text, options, *_ = FILES[name]
    assert read_record(text.encode(), replace(Settings(), max_samples=6), **options).motion.points == 6
    with pytest.raises(InvalidInput, match="MAX_SAMPLES"):
        read_record(text.encode(), replace(Settings(), max_samples=5), **options)


def test_damaged_files_are_read_or_refused_and_never_crash():
    chance, files, refused = random.Random(1), [*FILES.values(), (KNET, {})], 0
    pieces = [b"", b"\n", b"-", b".", b",", b";", b'"', b"0", b"e999", b" ", b"\xff", b"\0", b"9" * 400, b":"]
    for _ in range(3000):
        text, options, *_ = chance.choice(files)
        content = bytearray(text.encode())
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content) + 1)
            content[at : at + chance.choice([0, 1, 1, 5, 40])] = chance.choice(pieces)
        try:
            assert read_record(bytes(content), Settings(), **options).motion.pga_m_per_s2 <= 1e6
        except InvalidInput:
            refused += 1
    assert 1000 < refused < 3000


def test_unnamed_components_are_told_from_samples_along_rows():
    def read(rows):
        text = "\n".join(" ".join(f"{value:.5f}" for value in row) for row in rows)
        return read_record(text.encode(), Settings(), unit="gal", dt_s=0.02).motion

    noise = np.random.default_rng(1).normal(size=(6, 603))
    components = np.array([np.convolve(each, np.ones(4), "valid") for each in noise])
    assert read(components[0].reshape(-1, 6)).points == 600
    for table in (components.T, np.outer(components[0], [1] * 5), np.outer(components[0], [1, 2, 3, 4, 5])):
        with pytest.raises(InvalidInput, match="separate components"):
            read(table)
