"""The files in `recorders` are real output of OpenSeesPy, made by the script beside them."""

import numpy as np
import pytest

from tests.services.files.results.support import SAMPLES, Storey, fault, flat, read

REAL = SAMPLES / "recorders"
IDS = ["11", "12", "13"]
OPTIONS = {"case": "a", "quantity": "displacement", "unit": "m", "elements": IDS}
FLOORS = {"case": "a", "quantity": "floor_displacement", "unit": "m"}
TIMED = (REAL / "deformation_timed.out").read_text()
LINES = TIMED.splitlines(keepends=True)
TABLE = np.loadtxt(REAL / "deformation_timed.out")
EXPECTED = {("a", name, "displacement_mm"): (1000 * TABLE[:, n]).tolist() for n, name in enumerate(IDS, 1)}


@pytest.mark.parametrize("suffix", ["out", "csv", "xml"])
class TestEveryFormat:
    def test_with_time(self, suffix):
        results = read(REAL / f"deformation_timed.{suffix}", **OPTIONS, free_vibration_s=0.1)
        assert flat(results) == EXPECTED
        assert (results.cases["a"].dt_s, results.cases["a"].free_vibration_s) == (0.02, 0.1)

    def test_without_time(self, suffix):
        file = REAL / f"deformation_untimed.{suffix}"
        assert flat(read(file, **OPTIONS, dt_s=0.02)) == EXPECTED
        assert fault(file, **OPTIONS) == ("no_time", "results[0].dt_s")

    @pytest.mark.parametrize("name", ["timed", "untimed"])
    def test_an_envelope_has_the_extremes_of_the_history(self, suffix, name):
        found = flat(read(REAL / f"envelope_{name}.{suffix}", **OPTIONS))
        assert found == {key: (min(values), max(values)) for key, values in EXPECTED.items()}

    def test_floors_give_drifts(self, suffix):
        found = flat(read(REAL / f"floors.{suffix}", **FLOORS))
        for (name, height_mm), stretch in zip(
            [("1F", 4000), ("2F", 2000), ("3F", 1000)], EXPECTED.values(), strict=True
        ):
            assert found["a", name] == pytest.approx(np.array(stretch) / height_mm, abs=2e-7)

    def test_an_envelope_of_floors_is_refused(self, suffix):
        assert fault(REAL / f"floors_envelope.{suffix}", **FLOORS)[0] == "floor_envelope"


def test_xml_names_its_elements_and_the_unit_tells_the_quantity():
    found = flat(read(REAL / "force.xml", file="kobe/force.xml", unit="N"))
    assert list(found) == [("kobe", name, "force_kn") for name in IDS]
    assert found["kobe", "11", "force_kn"][0] == pytest.approx(-3.47391e-3)


def test_the_ground_may_be_left_out():
    without = "".join(line.replace(" 0 ", " ", 1) for line in (REAL / "floors.out").read_text().splitlines(True))
    assert flat(read(without, **FLOORS)) == flat(read(REAL / "floors.out", **FLOORS))


def test_the_ground_is_not_taken_for_a_floor():
    four = [Storey(f"{n}F", 3000) for n in range(1, 5)]
    assert fault(REAL / "floors.out", levels=four, **FLOORS)[0] == "still_floor"


def test_drifts_are_of_storeys_unless_elements_are_named():
    drifts = OPTIONS | {"quantity": "drift", "unit": "rad"}
    assert ("a", "12", "drift_rad") in flat(read(TIMED, **drifts))
    assert flat(read(TIMED, **drifts | {"elements": None}))["a", "2F"] == TABLE[:, 2].tolist()


@pytest.mark.parametrize(
    ("content", "changes", "expected"),
    [
        (TIMED, {"unit": None}, ("option_required", "results[0].unit")),
        (TIMED, {"unit": "ton"}, ("unknown_unit", "results[0].unit")),
        (TIMED, {"unit": "kN"}, ("wrong_unit", "results[0].unit")),
        (TIMED, {"elements": None}, ("option_required", "results[0].elements")),
        (TIMED, {"dt_s": 0.01}, ("contradiction", "results[0].dt_s")),
        (TIMED, {"elements": ["11", "12", "11"]}, ("repeated_column", "f")),
        (TIMED, {"elements": ["11", "12"]}, ("wrong_columns", "f, line 1")),
        (TIMED, {"cases_named": ["b"]}, ("no_such_case", "results[0].cases_named")),
        # OpenSees leaves out an element that the model lacks, so time could pass for the first element.
        (REAL / "absent_element.out", {}, ("wrong_columns", "f, line 1")),
        (REAL / "absent_element.out", {"dt_s": 0.02}, ("wrong_columns", "f, line 1")),
        (REAL / "absent_element.out", {"dt_s": 0.005}, ("wrong_columns", "f, line 1")),
        (REAL / "absent_element.xml", {}, ("contradiction", "results[0].elements")),
        (
            REAL / "deformation_untimed.out",
            {"elements": IDS[:2], "dt_s": 0.02},
            ("uneven_times", "f, line 2, column 1"),
        ),
        (REAL / "envelope_timed.out", {"elements": list("abcdef")}, ("wrong_columns", "f, line 1")),
        (REAL / "envelope_untimed.out", {"elements": IDS[:2]}, ("wrong_columns", "f, line 1")),
        (REAL / "force.xml", {}, ("contradiction", "results[0].quantity")),
        (REAL / "floors.xml", {}, ("contradiction", "results[0].quantity")),
        (REAL / "strain.xml", {}, ("unknown_response", "f")),
        (REAL / "global_force.xml", {}, ("unknown_response", "f")),
        (REAL / "accelerations.xml", FLOORS | {"elements": None}, ("unknown_response", "f")),
        (REAL / "two_directions.xml", FLOORS | {"elements": None}, ("unknown_response", "f")),
        ((REAL / "deformation_timed.xml").read_text().partition("</Data>")[0], {}, ("unfinished_xml", "f")),
        ('<!DOCTYPE a [<!ENTITY b "c">]><OpenSees>&b;<Data>1</Data>', {}, ("not_understood", "f")),
        ("".join(LINES[:9] + LINES[10:]), {}, ("uneven_times", "f, line 10, column 1")),
        (TIMED + TIMED, {}, ("uneven_times", "f, line 31, column 1")),
        (TIMED + "0.62 0.001", {}, ("ragged_row", "f, line 31")),
        (TIMED + "0.62 0 0 1e-", {}, ("not_a_number", "f, line 31, column 4")),
        (TIMED + "0.62 0 -nan 0\n", {}, ("not_a_number", "f, line 31, column 3")),
        (TIMED + "0.62 0 1e300 0\n", {}, ("not_a_number", "f, line 31, column 3")),
        (TIMED + "0.62 0 1,234 0\n", {}, ("mixed_marks", "f, line 31, column 3")),
        ("0 x y z\n" + TIMED, {}, ("not_understood", "f, line 1")),
        ("#DIV/0! 1 2 3\n" + TIMED, {}, ("not_understood", "f, line 1")),
        ("x c b a\n" + TIMED, {}, ("not_understood", "f, line 1")),
        (
            "-1,234\n1,500\n1,500\n".replace("\n", "\t\n"),
            {"elements": ["1"]},
            ("ambiguous_number", "f, line 1, column 1"),
        ),
        ("\n", {}, ("empty", "f")),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_one_fault_with_its_place(content, changes, expected):
    assert fault(content, **OPTIONS | changes) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
@pytest.mark.parametrize(
    ("separator", "mark", "end"),
    [
        ("\t", ".", "\r\n"),
        (";", ",", "\r"),
        (" ", ",", "\n"),
        ("\t", ",", "\n"),
        (", ", ".", ",\n\n"),
        ("   ", ".", " \n"),
    ],
)
def test_saved_in_another_way(encoding, separator, mark, end):
    text = "# 変形\n" + TIMED.replace(".", mark).replace(" ", separator).strip()
    assert flat(read(text.replace("\n", end).encode(encoding), **OPTIONS)) == EXPECTED


def test_times_rounded_to_six_digits_are_even():
    text = "".join(f"{step / 256:.6g} {step % 2}\n" for step in range(25_000, 27_000))
    assert read(text, **OPTIONS | {"elements": ["1"]}).cases["a"].dt_s == pytest.approx(1 / 256, rel=1e-4)
