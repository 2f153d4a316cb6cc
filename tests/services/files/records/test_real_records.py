import json
import re

import pytest

from services.files.record_summary import peaks_of, spectrum_of
from services.files.records import read_record
from services.foundations.settings import Settings
from tests.support.needs import ROOT, shared_file
from tests.support.third_party import FILES

EXPECTED = json.loads((ROOT / "tests/reference/records.json").read_text(encoding="utf-8"))["records"]


def in_rows(fields, count):
    return ["".join(fields[start : start + count]) for start in range(0, len(fields), count)]


def el_centro_in_fixed_width():
    rows = shared_file("records", "El_centro_NS.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    fields = [f"{float(row.split(',')[1]):7.2f}" for row in rows]
    return "\r\n".join(["EL CENTRO 1940 NS  (10F7.2)", *in_rows(fields, 10), ""]).encode()


def nis090_run_together():
    """Fortran's E13.7 has no room for a blank or a zero before a negative number."""
    lines = shared_file("records", "NIS090.AT2").read_text(encoding="ascii").splitlines()
    fields = [value.replace("0.", ".").replace("E", "0E").rjust(13) for line in lines[4:] for value in line.split()]
    return "\n".join([*lines[:3], "NPTS=  4096, DT= .01000 SEC", *in_rows(fields, 5), ""]).encode()


RETYPED = {
    "retyped_el_centro_10F7.2.txt": el_centro_in_fixed_width,
    "retyped_NIS090_run_together.AT2": nis090_run_together,
}


def read(name, **options):
    content = RETYPED[name]() if name in RETYPED else shared_file("records", name).read_bytes()
    return read_record(content, Settings(), **options)


def test_every_record_and_nine_formats_have_expected_values():
    assert EXPECTED.keys() - RETYPED == {name.removeprefix("records/") for name in FILES if name.startswith("records/")}
    assert len({expected["format"] for expected in EXPECTED.values()}) == 9


@pytest.mark.parametrize("name", EXPECTED)
def test_every_record_gives_its_expected_values(name):
    expected = EXPECTED[name]
    psa = expected["psa_m_per_s2"]
    reading = read(name, **expected["options"])
    summary = peaks_of(reading) | {"spectrum": spectrum_of(reading.motion, [*map(float, psa)])}
    assert (summary["format"], summary["points"]) == (expected["format"], expected["points"])
    assert summary["dt_s"] == pytest.approx(expected["dt_s"], abs=1e-9)
    assert summary["pga_m_per_s2"] == pytest.approx(expected["pga_m_per_s2"], rel=1e-5)
    assert summary["spectrum"]["psa_m_per_s2"] == pytest.approx([*psa.values()], rel=0.005)


@pytest.mark.parametrize(("retyped", "original"), list(zip(RETYPED, ("El_centro_NS.csv", "NIS090.AT2"), strict=True)))
def test_touching_fields_equal_the_separated_ones(retyped, original):
    assert re.search(rb"\d-[.\d]", RETYPED[retyped]())
    touching, separated = (read(name, **EXPECTED[name]["options"]).motion for name in (retyped, original))
    assert touching.acceleration_m_per_s2.tolist() == separated.acceleration_m_per_s2.tolist()


def test_each_component_is_its_own():
    peaks = [read("Q4149CF2.csv", component=name).motion.pga_m_per_s2 for name in ("NS", "EW", "UD")]
    assert peaks == pytest.approx([3.26988, 2.80833, 2.20819])
    assert [read("ce36456p_CE36456.V2", component=name).motion.points for name in "123"] == [3251, 3250, 3250]
