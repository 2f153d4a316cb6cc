"""Tables of ETABS and SAP2000, and plain tables."""

import numpy as np
import pytest

from tests.services.files.results.support import SAMPLES, fault, flat, read, workbook, zipped

LINKS = """TABLE:  Element Deformations - Links
Story,Unique Name,Link Element,Output Case,Case Type,Step Type,Step Number,U1,U2
,,,,,,,m,m
"""
FORCES = """TABLE:  Element Forces - Links
Link,LinkElem,Station,OutputCase,CaseType,StepType,StepNum,P
Text,Text,Text,Text,Text,Text,Unitless,KN
"""
BRACES = """TABLE:  Element Forces - Braces
Story,Brace,Unique Name,Output Case,Case Type,Step Type,Station,P,Element
,,,,,,m,kN,
1F,D1,7,a,NonModHist,Max,0,10.5,7-1
1F,D1,7,a,NonModHist,Max,2,12,7-2
1F,D1,7,a,NonModHist,Min,0,-30,7-1
1F,D1,7,a,NonModHist,Min,2,-20,7-2
1F,D1,7,Dead,LinStatic,,0,-5,7-1
1F,D1,7,Spectrum,LinRespSpec,Max,0,8,7-1
"""
DRIFTS = """TABLE:  Story Drifts
Story,Output Case,Case Type,Step Type,Direction,Drift,Label
,,,,,,
2F,a,NonDirHist,Max,X,0.001,1
2F,a,NonDirHist,Min,X,0.002,1
1F,a,NonDirHist,Max,X,0.003,1
1F,a,NonDirHist,Max,Y,0.004,1
1F,a,NonDirHist,Min,Y,0.005,1
"""
PLAIN = "Time (s),B1 [cm],B1 [kN],1F [rad],J [rad]\n0,0,0,0,0\n0.5,1,2,0.01,0.02\n1,-3,-4,0,0\n"


def steps(numbers, name="7"):
    return "".join(f"1F,{name},{name},a,NonDirHist,Step By Step,{n / 10},{n},0\n" for n in numbers)


def ends(*pairs):
    return "".join(
        f"7,7,{end},a,NonDirHist,Time,{n / 10},{value}\n"
        for n, pair in enumerate(pairs)
        for end, value in zip(("I-End", "J-End"), pair, strict=True)
    )


def test_the_workbook_gives_what_the_recorders_gave():
    results = read(SAMPLES / "csi/links.xlsx")
    recorded = 1000 * np.loadtxt(SAMPLES / "opensees/wave2/deformation.out")[:, 3]
    case = results.cases["wave2"]
    assert case.elements["201"].series["displacement_mm"].values[1:] == pytest.approx(recorded, abs=1e-4)
    assert (case.dt_s, case.elements["201"].storey, list(case.storeys)) == (0.02, "2F", ["1F", "2F", "3F"])
    assert results.cases["wave1"].storeys["3F"].peak_drift_rad == 0.005922
    assert [each.case for each in results.skipped] == ["Dead"]


def test_only_the_units_row_counts():
    assert flat(read(SAMPLES / "csi/brace_forces.xlsx"))["wave1", "101", "force_kn"] == (-712, 687)


def test_a_short_series_is_kept_as_it_is():
    found = flat(read(SAMPLES / "csi/links_cut_short.csv"))
    assert [len(values) for values in found.values()] == [1201, 499]
    assert found["wave1", "102", "displacement_mm"][-1] == pytest.approx(0.035496 * 25.4)


@pytest.mark.parametrize(
    "content",
    [
        BRACES + "TABLE:  Modal Periods\nMode,Period\n1,0.5\n\n" + DRIFTS,
        (BRACES + DRIFTS).replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        workbook({"Notes": "Model rev. B", "Braces": BRACES, "Drifts": DRIFTS, "# Sums": "1,2,3"}),
        zipped({"x/b.csv": BRACES, "x/d.xlsx": workbook({"D": DRIFTS}), "__MACOSX/x/._b.csv": "\0", "x/": ""}),
    ],
    ids=["csv", "semicolons", "workbook", "zip"],
)
def test_envelopes_take_the_worst_station_and_direction(content):
    results = read(content)
    assert flat(results) == {("a", "7", "force_kn"): (-30, 12), ("a", "1F"): 0.005, ("a", "2F"): 0.002}
    assert [each.case for each in results.skipped] == ["Dead", "Spectrum"]


def test_named_cases_are_read():
    found = flat(read(BRACES, cases_named=["Dead", "Spectrum"]))
    assert (found["Dead", "7", "force_kn"], found["Spectrum", "7", "force_kn"]) == ((-5, -5), (-8, 8))


def test_a_table_goes_on_in_another_sheet_and_in_any_order():
    content = workbook({"A": LINKS + steps([1, 0]), "B": LINKS.replace("Links", "Links (2)") + steps([2, 3])})
    assert flat(read(content)) == {("a", "7", "displacement_mm"): [0, 1000, 2000, 3000]}


def test_a_link_has_the_larger_force_of_its_ends():
    assert flat(read(FORCES + ends((0, 0), (5, 6), (-8, -7)))) == {("a", "7", "force_kn"): [0, 6, -8]}


def test_drifts_in_two_directions_do_not_cancel():
    rows = [("X", 0, 0), ("X", 0.1, 0.01), ("Y", 0.1, 0.002), ("Y", 0.2, -0.01)]
    text = "TABLE:  Story Drifts\nStory,Output Case,Case Type,Step Type,Direction,Step Number,Drift\n"
    text += "".join("1F,a,LinModHist,Step By Step,{},{},{}\n".format(*row) for row in rows)
    assert flat(read(text)) == {("a", "1F"): [0, 0.01, 0.01]}


def test_an_option_gives_a_unit_that_the_table_lacks():
    assert flat(read(BRACES.replace("m,kN", ","), unit="MN"))["a", "7", "force_kn"] == (-30_000, 12_000)


@pytest.mark.parametrize(
    "content",
    [PLAIN, "Run 3\n\n" + PLAIN.replace(",", "\t"), PLAIN.replace(",", " "), workbook({"S": PLAIN})],
    ids=range(4),
)
def test_a_plain_table(content):
    results = read(content, file="runs/kobe.csv")
    assert results.cases["kobe"].dt_s == 0.5
    assert flat(results) == {
        ("kobe", "B1", "displacement_mm"): [0, 10, -30],
        ("kobe", "B1", "force_kn"): [0, 2, -4],
        ("kobe", "J", "rotation_rad"): [0, 0.02, 0],
        ("kobe", "1F"): [0, 0.01, 0],
    }


def test_plain_sheets_are_cases():
    assert list(read(workbook({"kobe": PLAIN, "taft": PLAIN})).cases) == ["kobe", "taft"]


def test_plain_floors_follow_their_names():
    results = read("t [ms],3F [mm],2F [mm],1F [mm]\n0,0,0,0\n10,70,60,40\n", quantity="floor_displacement")
    assert flat(results) == {("f", name): [0, 0.01] for name in ("1F", "2F", "3F")}
    assert results.cases["f"].dt_s == 0.01


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (BRACES.replace("m,kN", "m,"), {}, ("no_unit", "f, line 3, column 8")),
        (BRACES.replace(",,,,,,m,kN,\n", ""), {}, ("no_unit", "f, line 3, column 8")),
        (BRACES.replace("m,kN", "m,mm"), {}, ("wrong_unit", "f, line 3, column 8")),
        (BRACES, {"unit": "kip"}, ("contradiction", "results[0].unit")),
        (BRACES, {"unit": "mm"}, ("contradiction", "results[0].unit")),
        (BRACES, {"case": "b"}, ("contradiction", "results[0].case")),
        (BRACES, {"quantity": "displacement"}, ("contradiction", "results[0].quantity")),
        (BRACES, {"elements": ["8"]}, ("contradiction", "results[0].elements")),
        (BRACES, {"cases_named": ["dead"]}, ("no_such_case", "results[0].cases_named")),
        (BRACES.replace("Min", "Max"), {}, ("half_envelope", "f, line 4")),
        (DRIFTS.replace("Min,Y,0.005", "Min,X,0.001"), {}, ("half_envelope", "f, line 6")),
        (BRACES.replace("Min,0", "Last Step,0"), {}, ("unknown_step_type", "f, line 6, column 6")),
        (BRACES.replace("Dead", "a"), {}, ("two_case_types", "f, line 8, column 5")),
        (BRACES.replace("Unique Name", "Label"), {}, ("no_column", "f, line 2")),
        (BRACES.replace("10.5", "10,5"), {}, ("ragged_row", "f, line 4")),
        (BRACES.replace("Max,2,", "Max,"), {}, ("ragged_row", "f, line 5")),
        (BRACES.replace("-30", ""), {}, ("not_a_number", "f, line 6, column 8")),
        (BRACES + "1F,D2,8,a,NonMo", {}, ("ragged_row", "f, line 10")),
        (BRACES + BRACES, {}, ("repeated_rows", "f, line 13")),
        (BRACES + BRACES.replace("kN", "N"), {}, ("two_units", "f, line 12, column 8")),
        (BRACES + LINKS + steps(range(3)), {}, ("frame_and_link", "f, line 13, column 2")),
        (steps(range(3)) + DRIFTS, {}, ("not_understood", "f, line 1")),
        (LINKS + steps([0, 1, 2, 1]), {}, ("repeated_rows", "f, line 7")),
        (LINKS + steps([0, 1, 2, 4]), {}, ("uneven_times", "f, line 7")),
        (LINKS + steps([5, 6, 7]), {}, ("late_start", "f, line 4")),
        (LINKS + steps([0, 1]) + steps([0, 2], "8"), {}, ("contradicting_times", "f, line 6")),
        (FORCES + ends((0, 0), (5, -5)), {}, ("opposite_ends", "f, line 6")),
        (workbook({"A": LINKS + steps([0, 1]), "B": steps([2, 3])}), {}, ("not_understood", "f, sheet 'B', row 1")),
        (workbook({"A": BRACES.replace("-30", "=1+1")}), {}, ("uncalculated_formula", "f, sheet 'A', row 6, column H")),
        ("TABLE:  Joint Reactions\nJoint,F1\n", {}, ("no_needed_table", "f")),
        ("kind,mark\nmortar_brb,M1\n", {}, ("not_understood", "f, line 1")),
        (PLAIN.replace(" [cm]", ""), {}, ("no_unit", "f, line 1, column 2")),
        (PLAIN.replace("kN", "mm"), {}, ("repeated_series", "f, line 1, column 3")),
        (PLAIN.replace("(s)", "(min)"), {}, ("time_unit", "f, line 1, column 1")),
        (PLAIN.replace("1,-3", "1,"), {}, ("not_a_number", "f, line 4, column 2")),
        (PLAIN, {"unit": "mm"}, ("contradiction", "results[0].unit")),
        (workbook({"A": PLAIN, "B": "1.5,0,0,0,0"}), {}, ("not_understood", "f, sheet 'B', row 1")),
        (workbook({"A": PLAIN, "B": "t,B1 [cm]\n1.5,0\n2,0"}), {}, ("late_start", "f, sheet 'B', row 2, column A")),
        (workbook({"A": "t,1F [%]\n0,0.01"}, "0.0%"), {}, ("percent_format", "f, sheet 'A', row 1, column B")),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_one_fault_with_its_place(content, options, expected):
    assert fault(content, **options) == expected


WAVE = "time,B1 (mm)\n0,1\n0.01,2\n"


def test_a_numbered_sheet_is_read_and_other_results_behind_a_hash_are_named():
    results = read(workbook({"Kobe": WAVE, "#2 Taft": WAVE, "# old": WAVE, "#drifts": DRIFTS, "# Sums": "1,2,3"}))
    assert list(results.cases) == ["Kobe", "#2 Taft"]
    assert [(each.case, each.reason.code) for each in results.skipped] == [
        (name, "results.sheet_skipped") for name in ("# old", "#drifts")
    ]


@pytest.mark.parametrize("sheets", [{"# old": WAVE}, {"Kobe": WAVE, "Taft": "a note\n" * 30 + WAVE}])
def test_a_sheet_of_results_is_not_taken_for_notes(sheets):
    assert fault(workbook(sheets))[0] == "not_understood"
