"""Schedules that release 0.1.0 misread or refused."""

import json

import pytest

from tests.slips.endings import cases_in, is_accepted, run

CASES = cases_in("schedules")
# Several endings are acceptable. These are read rightly, and not merely refused.
FAILS_AT = {
    "struck_part": 5.60,
    "struck_cell": 1.56,
    "format_one_over": 1.341,
    "jp_optional_heading": 1.33,
    "mark_decimal": 5.60,
    "unit_in_format": None,
}
STOPPED_BY = {"stale_formula": "'Sheet'!O2 (loading.cycles)", "hash_sheet": "#2棟"}
LEFT_OUT = {
    "struck_part": [("Y", 2, "5000")],
    "struck_cell": [("AB", 2, "1500000000")],
    "struck_row": [(None, 3, "timber_brb TB2 5000 120")],
    "stale_formula": [("R", None, "# cycles per event")],
    "hash_sheet": [(None, None, None)],
    "hash_column": [("AB", None, "#最大ひずみ")],
    "notes_column": [("A", None, "No."), ("AC", None, "数量"), ("AD", None, "備考")],
    "cover_sheet": [(None, None, None)],
    "totals_row": [(None, 4, "合計 10000")],
}
REFUSED = ("plain", "trailing", "req")


@pytest.mark.parametrize("file", CASES)
def test_it_ends_rightly_and_names_what_it_left_out(file, tmp_path, monkeypatch):
    name, outcome = file.removeprefix("schedules/").partition(".")[0], run(CASES[file], tmp_path, monkeypatch)
    assert is_accepted(CASES[file], outcome), outcome.output
    if name in REFUSED:
        assert "damaged" not in outcome.output
        return
    assert outcome.exit_code == (1 if name in FAILS_AT else 3 if name in STOPPED_BY else 0), outcome.output
    result = json.loads(outcome.stdout)
    schedule = result.get("schedule", {"left_out": [], "checks": []})
    parts = [(part.get("column"), part.get("row"), part.get("text")) for part in schedule["left_out"]]
    assert parts == LEFT_OUT.get(name, [])
    if ratio := FAILS_AT.get(name):
        assert result["members"][-1]["ratio"] == pytest.approx(ratio, rel=0.005)
    if name in STOPPED_BY:
        [check] = schedule["checks"]
        assert STOPPED_BY[name] in check["reason"]
    if "0.794" in CASES[file]["right"]:
        assert [(each["mark"], round(each["ratio"], 3)) for each in result["members"]] == [
            ("TB1", 0.794),
            ("TB2", 0.794),
        ]
