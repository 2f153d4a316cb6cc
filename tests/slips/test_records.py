"""Records and histories that release 0.1.0 refused or misread."""

import json

import pytest

from services import scripting
from tests.slips.endings import HERE, cases_in, is_accepted, run

CASES = cases_in("records")


@pytest.mark.parametrize("file", CASES)
def test_it_ends_rightly(file, tmp_path, monkeypatch):
    assert is_accepted(CASES[file], run(CASES[file], tmp_path, monkeypatch)), CASES[file]["right"]


def doubt_of(motion):
    request = json.loads((HERE / "verdicts/zero_record.json").read_text("utf-8"))
    result = scripting.analyze(request | {"motions": [motion]})
    assert result["verdict"] != "pass"
    return next(check["reason"] for check in result["checks"] if check["rule"] == "building.ground_motion")


def test_a_spectrum_does_not_pass_as_a_ground_motion():
    assert "never change sign" in doubt_of(
        {"file": HERE / "records/spectrum_not_record.txt", "unit": "gal", "scale": 9}
    )


def test_the_vertical_column_of_a_table_does_not_pass(tmp_path):
    rows = (HERE / "records/idx.csv").read_text("utf-8").splitlines()[1:]
    (tmp_path / "wave.csv").write_text("\n".join(["No,acc_z (gal),acc_x (gal)", *(f"{row},0.5" for row in rows)]))
    assert "vertical" in doubt_of({"file": tmp_path / "wave.csv", "dt_s": 0.02, "component": "z", "scale": 0.1})
