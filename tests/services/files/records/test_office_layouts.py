"""Plain records as people retype, convert and annotate them."""

import gzip

import pytest

from rules.engine.faults import InvalidInput
from services.files.record_summary import peaks_of
from services.files.records import read_record
from services.foundations.settings import Settings

VALUES = [0.5, -2.25, 7.0, 0.25, -4.0, 3.0, 1.5, -1.0, 2.0, -0.75, 0.125, 1.25]
GAL, STEP, BOTH = {"unit": "gal"}, {"dt_s": 0.02}, {"unit": "gal", "dt_s": 0.02}


def rows(pattern):
    return "".join(pattern.format(n=n, t=f"{0.02 * n:.2f}", a=a, b=9 - a) + "\n" for n, a in enumerate(VALUES, 1))


def read(text, **options):
    return read_record(text if isinstance(text, bytes) else text.encode(), Settings(), **options)


ONE, TWO = rows("{a}"), rows("{t} {a}")
ALONG = " ".join(map(str, VALUES[:6])) + "\n" + " ".join(map(str, VALUES[6:])) + "\n"
THREE = "Time (s),NS (gal),EW (gal),UD (gal)\n" + rows("{t},{b},{a},{b}")
FILES = {
    **{f"closed by {end}": (f"{TWO}\n{end}\n", GAL) for end in ("END", "以上", "-----", "Max = 7.0 at 0.06 s", "/&")},
    "count and step above one column": ("12 0.02\n" + ONE, GAL),
    "count and step above two": ("Wave\n12,0.02\n" + rows("{t},{a}"), GAL),
    "count and step above rows": ("12 .0200\n" + ALONG, GAL),
    "count and step above a format": ("12 0.02\n(6F8.3)\n" + ALONG, GAL),
    "count and step with decimal commas": ("12;0,02\n" + rows("{t};{a}").replace(".", ","), GAL),
    "step and count": ("0.02 12\n" + ONE, GAL),
    "count and step on two lines": ("12\n0.02\n" + ONE, GAL),
    "count and step with their names": ("Wave\n12 0.0200 NPTS, DT\n" + ALONG, GAL),
    "numbered": (rows("{n} {a}"), BOTH),
    "numbered, with times": (rows("{n},{t},{a}"), GAL),
    "numbered, with headings": ("番号,時間(s),加速度(gal)\n" + rows("{n},{t},{a}"), {}),
    **{f"times under {name}": (f"{name},y\n" + rows("{t},{a}"), GAL) for name in ("x", "step")},
    "from pandas": (",time,acc\n" + rows("{n},{t},{a}"), GAL),
    "components": (THREE, {"component": "e-w"}),
    "components with decimal commas": (THREE.replace(",", ";").replace(".", ","), {"component": "EW"}),
    "components with no times": ("Unit: gal\n  X  Y\n" + rows("  {b}  {a}"), STEP | {"component": "Y"}),
    "components over their units": ("t NS EW\ns g gal\n" + rows("{t} {b} {a}"), {"component": "EW"}),
    "components in milliseconds": (
        "t (ms),acc_x,acc_y\n" + "".join(f"{20 * n},1.0,{a}\n" for n, a in enumerate(VALUES)),
        GAL | {"component": "y"},
    ),
    "transverse": ("time,L,T,V\n" + rows("{t},{b},{a},{b}"), GAL | {"component": "T"}),
    "waves by name": ("Kobe,Taft,Hachinohe\n" + rows("{b},{a},{b}"), BOTH | {"component": "taft"}),
    "beside velocity": ("time,vel (cm/s),acc (gal),disp (cm)\n" + rows("{t},{b},{a},{b}"), {}),
    **{
        title: (f"{title}\nWave 1\n{ONE}", STEP)
        for title in (
            "Values are in cm/s/s.",
            "Acceleration in gal, peak 7.0",
            "単位はガル",
            "Wave (gal)",
            "in cm/sec2",
        )
    },
    **{
        title: (f"{title}\n{ONE}", BOTH)
        for title in (
            "Site height (m) : 40",
            "Depth (m),12",
            "INITIAL VEL. = 0.0 CM/SEC   INITIAL DISP. = 0.0 CM",
            "ACC. 7.0  VEL. = 3.1",
            "VEL. = 33.4 cm/s",
            "S-wave velocity 300 m/s",
            "Vs30 (m/s) 400",
            "Magnitude (M) 7",
            "Scaled to 0.07 m/s2",
            "Converted from m/s2",
            "Divide by 981 for values in g",
            "Recorded in G building",
            "No 1 wave",
        )
    },
}


@pytest.mark.parametrize("name", FILES)
def test_it_gives_the_clean_samples(name):
    text, options = FILES[name]
    reading = read(text, **options)
    assert (reading.motion.dt_s, reading.vertical) == (0.02, False)
    assert reading.motion.acceleration_m_per_s2 == pytest.approx([value / 100 for value in VALUES])


def test_a_first_row_that_looks_like_a_count_and_a_step_is_kept():
    assert read("Time (ms),acc\n10,0.5\n20,-0.5\n30,0.1\n", **GAL).motion.points == 3
    assert read("0.02 3\n0.04 -1\n0.06 2\n0.08 1\n", **GAL).motion.points == 4
    assert read("5 0.5\n6 -0.5\n7 0.1\n", **BOTH).motion.points == 3


@pytest.mark.parametrize(
    "heading", ["UD", "U-D (gal)", "Z", "az", "Acc_Z", "上下動", "UD成分", "Up", "V", "vertical acc"]
)
def test_a_vertical_heading_is_known(heading):
    text = f"time,NS,{heading}\n" + rows("{t},{b},{a}")
    assert read(text, component=heading, **GAL).vertical
    assert not read(text, component="NS", **GAL).vertical
    assert read(f"time,{heading}\n" + rows("{t},{a}"), **GAL).vertical


@pytest.mark.parametrize(("unit", "in_g"), [("mg", 1e-3), ("%g", 1e-2)])
@pytest.mark.parametrize(
    "layout",
    [
        "time (s),acc ({unit})\n" + rows("{t},{a}"),
        "time,acc_{unit}\n" + rows("{t},{a}"),
        "time,acc\ns,{unit}\n" + rows("{t},{a}"),
        "time (s),NS [{unit}],UD [{unit}]\n" + rows("{t},{a},{b}"),
        "t NS UD\ns [{unit}] [{unit}]\n" + rows("{t} {a} {b}"),
        "t,NS,UD\ns,{unit},{unit}\n" + rows("{t},{a},{b}"),
        "Unit: {unit}\nKobe\n" + TWO,
        "All values in {unit}\nKobe\n" + TWO,
    ],
    ids=lambda layout: layout[:20],
)
def test_a_part_of_g_is_converted_and_never_taken_for_another_unit(layout, unit, in_g):
    text, options = layout.format(unit=unit), {"component": "NS"} if "NS" in layout else {}
    assert read(text, **options).motion.pga_m_per_s2 == pytest.approx(7 * in_g * 9.80665)
    for other in ("g", "gal"):
        with pytest.raises(InvalidInput, match="but the file states"):
            read(text, unit=other, **options)


@pytest.mark.parametrize(("text", "warned"), [(rows("{b}"), True), (rows("-{b}"), True), (ONE, False), ("0\n0", False)])
def test_a_series_of_one_sign_has_a_warning(text, warned):
    assert ("warnings" in peaks_of(read(text, **BOTH))) == warned


@pytest.mark.parametrize(
    ("text", "options", "path", "reason"),
    [
        (ONE + "NaN", BOTH, "", "line 13"),
        (ONE + "********", BOTH, "", "line 13"),
        (ONE + "#VALUE!\nEND", BOTH, "", "line 13"),
        (TWO + "0.26 error", GAL, "", "line 13"),
        (ONE + "Second wave\n" + ONE, BOTH, "", "line 13"),
        ("13 0.02\n" + TWO, GAL, "", "holds 12 samples"),
        ("12 0.01\n" + TWO, GAL, "", "0.01 s in its titles"),
        ("12 0.01\n" + ONE, BOTH, "dt_s", "0.01 s"),
        ("No,acc\n" + rows("{n},{a}"), GAL, "dt_s", "is needed"),
        ("No,acc\n" + rows("{n},{a}").replace("5,-4.0\n", ""), BOTH, "", "line 6"),
        ("time,acc\n" + rows("{n},{a}"), BOTH, "", "cannot be the time"),
        (THREE, {}, "component", "'NS', 'EW', 'UD'"),
        (THREE, {"component": "2"}, "component", "'NS', 'EW', 'UD'"),
        (THREE, {"component": "EW", "unit": "g"}, "unit", "states 'gal'"),
        (THREE.replace(",7.0,", ",,"), {"component": "EW"}, "", "line 4"),
        (THREE.replace("gal", "cm/s"), GAL | {"component": "EW"}, "", "velocity"),
        ("Velocity\n" + THREE.replace(" (gal)", ""), GAL | {"component": "EW"}, "", "velocity"),
        ("All values in g\nWave 1\n" + ONE, BOTH, "unit", "states 'g'"),
        *(
            (f"{title}\ndt = 0.02\n{ONE}", GAL, "", "velocity")
            for title in ("VEL.", "Velocity: 1940 El Centro", "El Centro (cm/s)", "Disp. 090", "Unit: cm/s", "x (m)")
        ),
        ("Period (s),Sa (gal)\n" + rows("{t},{b}"), {}, "", "spectrum"),
        ("#K-NET CSV\n#Offset\n#1.0,2.0,3.0\n#" + THREE, {"component": "EW"}, "", "K-NET CSV"),
        ("2 CORRECTED ACCELEROGRAM\n*\n1 2 3\n| note\n" + ALONG, BOTH, "", "USGS SMC"),
        ("Corrected acceleration (Format v01.20 with 13 text lines)\n1 2 3\n| note\n" + ALONG, BOTH, "", "COSMOS"),
        ('{"dt": 0.02, "acc": [1.0, -1.0]}', BOTH, "", "JSON"),
        (gzip.compress(ONE.encode()), BOTH, "", "gzip"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(text, options, path, reason):
    with pytest.raises(InvalidInput) as refusal:
        read(text, **options)
    [fault] = refusal.value.faults
    assert (fault[0], reason in fault[1]) == (path, True), fault


@pytest.mark.parametrize(("heading", "pga", "vertical"), [("Up-Down (㎨)", 2, True), ("NS (㎝/s2)", 0.02, False)])
def test_a_heading_may_have_unit_signs_and_a_direction_in_full(heading, pga, vertical):
    reading = read_record(f"time,{heading}\n0,1\n0.01,-2\n0.02,1\n0.03,0\n".encode(), Settings())
    assert (reading.motion.pga_m_per_s2, reading.vertical) == (pga, vertical)
