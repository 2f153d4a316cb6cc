import json

import pytest

from services.files.record_summary import peaks_of, spectrum_of
from services.files.records import read_record
from services.foundations.settings import Settings
from tests.support.needs import shared_file


def read(name, **options):
    return read_record(shared_file("records", name).read_bytes(), Settings(), **options)


def test_every_record_gives_its_expected_values():
    records = json.loads(shared_file("records", "expected.json").read_text())
    assert len({expected["format"] for expected in records.values()}) == 9
    for name, expected in records.items():
        psa = expected["psa_m_per_s2"]
        reading = read(name, **expected["options"])
        summary = peaks_of(reading) | {"spectrum": spectrum_of(reading.motion, [*map(float, psa)])}
        assert (summary["format"], summary["points"]) == (expected["format"], expected["points"]), name
        assert summary["dt_s"] == pytest.approx(expected["dt_s"], abs=1e-9), name
        assert summary["pga_m_per_s2"] == pytest.approx(expected["pga_m_per_s2"], rel=1e-5), name
        assert summary["spectrum"]["psa_m_per_s2"] == pytest.approx([*psa.values()], rel=0.005), name


def test_touching_fields_equal_the_separated_ones():
    fixed = read("retyped_el_centro_10F7.2.txt", unit="gal", dt_s=0.02).motion
    separated = read("El_centro_NS.csv", unit="gal").motion
    assert fixed.acceleration_m_per_s2.tolist() == separated.acceleration_m_per_s2.tolist()


def test_each_component_is_its_own():
    peaks = [read("Q4149CF2.csv", component=name).motion.pga_m_per_s2 for name in ("NS", "EW", "UD")]
    assert peaks == pytest.approx([3.26988, 2.80833, 2.20819])
    assert [read("ce36456p_CE36456.V2", component=name).motion.points for name in "123"] == [3251, 3250, 3250]
