"""What is left out of a schedule is certain to be no member, and is named on every path."""

import json
import re

import pytest
from click.testing import CliRunner

from rules.engine.faults import InvalidInput
from rules.engine.paths import value_at
from services.cli import main
from services.files.schedules import is_schedule, read_with_notes
from services.files.strict_json import read_json
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import Settings
from tests.slips.endings import HERE
from tests.support.schedules import as_csv, as_xlsx

HEADER = ["kind", "mark", "length_mm", "core.width_mm"]
MEMBERS = [["timber_brb", "B1", 5000, 120], ["timber_brb", "B2", 6000, 100]]
HASH_SHEET = HERE / "schedules/hash_sheet.xlsx"
EXAMPLES = HERE.parents[1] / "examples"
WAIVERS = [{"rule": f"schedule.{name}", "reason": "An old revision"} for name in ("skipped_members", "stale_formula")]


def read(content, **limits):
    return read_with_notes(content, Settings(**limits), partial=True)


def refusal(content):
    with pytest.raises(InvalidInput) as error:
        read(content)
    return error.value.faults


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["合計", "", 11000, ""], "total"),
        (["", "1階 小計", 11000, ""], "total"),
        (["timber_brb", "Total", 11000, 220], "total"),
        (["※1 寸法は芯々", "", "", ""], "footnote"),
        (["注)", "寸法は芯々とする。", "", ""], "footnote"),
        (["", "Note: see drawing S-3", "", ""], "footnote"),
        (["※", "寸法は芯々", "", ""], "footnote"),
        (["合計", "2本", "", ""], "total"),
        (["2階", "", "", ""], "title"),
        (["-", "-", "-", "-"], "no_design_value"),
        (HEADER, "header"),
        (["timber_brb", "Total", 5000, 120], None),
        (["timber_brb", "※B3", 5000, 120], None),
        (["", "※B3", 5000, ""], None),
        (["", "計", 5000, 120], None),
    ],
)
def test_a_row_is_left_out_only_if_it_is_no_member(row, cause):
    rows, notes = read(as_csv([HEADER, *MEMBERS, row]))
    assert len(rows) == (2 if cause else 3)
    assert [part["cause"] for part in notes.get("schedule_notes", {}).get("left_out", [])] == ([cause] if cause else [])


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        ([HEADER, *MEMBERS], 2),
        (list(zip(HEADER, *MEMBERS, strict=True)), 2),
        (MEMBERS, 2),
        ([["符号", "寸法"], ["B9", 5000]], 1),
        ([["kind", "length_mm"], ["timber_brb", 5000]], 1),
        ([[*HEADER[2:], "neck.width_mm", "neck.depth_mm"], [5000, 120, 150, 220]], 1),
        ([["kind", "ends.type"], ["timber_brb", "gusset"], ["mortar_brb", "pin"]], 0),
        ([["種別", "降伏点 (N/mm2)", "引張強さ (N/mm2)"], ["SN400B", 235, 400]], 0),
        *(
            ([["ID", "L", "B", "t", "Fy"], [mark, 5000, 120, 16, 235]], 1)
            for mark in ("2F-B1", "b1", "ブレース1", "BRB-A", "B1", "S2", "2N3")
        ),
        ([["ID", *"abcdefgh"], ["東側", *range(1, 9)]], 1),
        ([["ID", "B1", "B2"], *([name, 1, 2] for name in ("L", "B", "t", "Fy"))], 2),
        ([["ID", "L", "B", "t", "Fy"], ["B1", 5000, 120, 16, 235], ["Type", "Mark"]], 1),
        ([["Storey", *"abcdefgh"], ["2F", *range(1, 9)], ["Total", *range(1, 9)]], 0),
        ([["Dead load", "kN/m2", 1, 2, 3, 4], ["Area", "mm2", 1, 2, 3, 4]], 0),
        ([["Storey", "重量(kN/m2)"], *([f"{n}F", 8] for n in range(1, 12))], 0),
        ([HEADER], 0),
        ([["mark", "Remarks"], ["B1", "east"]], 0),
        ([["Load table"], [1, 2, 3, 4]], 0),
    ],
)
def test_a_sheet_of_notes_is_searched_for_members(rows, count):
    notes = read(as_xlsx({"S": [HEADER, *MEMBERS], "#2": rows})).notes["schedule_notes"]
    assert notes["skipped_members"] == ([{"place": "#2", "count": count}] if count else [])


@pytest.mark.parametrize(
    "rows", [MEMBERS, [["番手", "寸法"], ["TB9", 5000]], [["甲", 5000, 120, 22]], [["甲", "5 m", "12 cm", "22 mm"]]]
)
def test_a_sheet_that_may_hold_members_is_no_cover(rows):
    [fault] = refusal(as_xlsx({"S": [HEADER, *MEMBERS], "Other": rows}))
    assert fault.path == "Sheet 'Other'"


def test_hidden_sheets_and_columns_are_read():
    def hide(book, sheet):
        sheet.hide()
        sheet.set_column("C:C", None, None, {"hidden": True})

    rows = read(as_xlsx({"A": [HEADER, MEMBERS[0]], "S": [HEADER, MEMBERS[1]]}, change=hide)).rows
    assert [row.fields["length_mm"] for row in rows] == [5000, 6000]


@pytest.mark.parametrize(
    ("header", "path", "value"),
    [
        (["芯材幅 Bc（ｃｍ）"], "core.width_mm", 20),
        (["Thickness of the core mm"], "core.thickness_mm", 2),
        (["Peak compression (kN)※1"], "loading.max_compression_kn", 2),
        (["部材長", "[m]"], "length_mm", 2000),
        *(([text], "length_mm", 20) for text in ("Length / cm", "Length in cm", "長さcm", "Length <cm>", "長さ(cm)*")),
        (["最大歪み [%]"], "loading.max_strain", 0.02),
        (["拘束材", "length_mm"], "restrainer.length_mm", 2),
        (["芯材 (cm)", "幅"], "core.width_mm", 20),
        (["芯材", "幅", "Bc", "m"], "core.width_mm", 2000),
    ],
)
def test_headings_in_words(header, path, value):
    labels = [["種別", "符号"], *[["", ""]] * (len(header) - 1)]
    content = as_csv(
        [*([*start, text] for start, text in zip(labels, header, strict=True)), ["木質座屈拘束ブレース", "B1", 2]]
    )
    assert value_at(read(content).rows[0].fields, path) == value


@pytest.mark.parametrize(
    ("header", "words"),
    [
        (["最大ひずみ度合"], "did you mean loading.max_strain"),
        (["Demand"], "not a known field"),
        (["Floor (mm)"], "not a known field"),
        (["芯材幅"], "no unit"),
        (["Peak compression N"], "not a known field"),
        (["core", "length_mm"], "not a known field"),
        (["limits", "max strain"], "not a known field"),
        (["length_mm", "cm"], "two units"),
    ],
)
def test_a_heading_that_may_be_a_design_value_is_refused(header, words):
    labels = [["kind", "mark"], *[["", ""]] * (len(header) - 1)]
    [fault] = refusal(
        as_csv([*([*start, text] for start, text in zip(labels, header, strict=True)), ["timber_brb", "B1", 2]])
    )
    assert words in fault.message
    assert "#" not in fault.message


def test_a_layout_that_is_not_understood_is_one_fault():
    unknown = as_csv([["kind", "mark", *(f"欄{n}" for n in range(25))], *[["timber_brb", "B1", *range(25)]] * 3])
    names = ["length_mm", "core.width_mm", "core.thickness_mm", "neck.width_mm", "neck.depth_mm"]
    two_tables = as_csv(
        [["mark", *names], ["B1", 5000, 120, 22, 150, 220], ["mark", *names[::-1]], ["B2", 1, 2, 3, 4, 5]]
    )
    for content in (unknown, two_tables):
        [fault] = refusal(content)
        assert "layout that is not understood" in fault.message


def test_a_title_block_may_stand_above_members_in_columns():
    rows, notes = read("工事名,東棟\n\nkind,timber_brb\nmark,B1\nlength_mm,5000\n".encode())
    assert [row.fields["length_mm"] for row in rows] == [5000]
    assert notes["schedule_notes"]["left_out"] == [{"cause": "title", "row": 1, "text": "工事名"}]


def test_a_stray_comma_is_found_when_members_stand_in_columns():
    assert "stray comma" in refusal(b"kind,timber_brb,timber_brb\nmark,B1,B2\nlength_mm,5,000,\n")[0].message


def test_the_list_is_bounded_and_notes_do_not_count_as_members():
    content = as_csv([[*HEADER, "備考"], *MEMBERS, *[["# note", "x"]] * 300])
    notes = read(content, max_members=2).notes["schedule_notes"]
    assert (len(notes["left_out"]), notes["left_out_count"], notes["left_out"][0]["text"]) == (200, 301, "備考")
    with pytest.raises(TooLarge):
        read(content, max_members=1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": [1,\n 2, ]}', "line 2, column 3: a trailing comma"),
        ('{"a": 1 // one\n}', "line 1, column 9: a comment"),
        ('// one, two\n{"a": 1}', "a comment"),
        ('/* one */ {"a": 1}', "a comment"),
        ("title: east, level 2\nmembers:\n  - kind: x\n", "YAML"),
        ("# a, b\n---\n- kind: x\n", "YAML"),
        ('{"a": [1, ', "cut off"),
    ],
)
def test_text_that_is_not_json_is_named(text, words):
    assert not is_schedule(text.encode())
    with pytest.raises(Unreadable, match=words):
        read_json(text.encode(), Settings())


def test_the_command_names_it_everywhere_and_takes_waivers(tmp_path):
    sheet, table, waivers = tmp_path / "sheet.html", tmp_path / "out.csv", tmp_path / "waivers.json"
    shown = CliRunner().invoke(main, ["check", str(HASH_SHEET), "--report", str(sheet), "--export", str(table)])
    assert shown.exit_code == 3
    for output in (shown.output, sheet.read_text("utf-8"), table.read_text("utf-8")):
        assert all(words in output for words in ("#2棟", "It starts with #.", "schedule.skipped_members"))
    waivers.write_text(json.dumps(WAIVERS))
    for file, count in ((HASH_SHEET, 1), (HERE / "schedules/units_row.xlsx", 0)):
        waived = CliRunner().invoke(main, ["check", str(file), "--waivers", str(waivers), "--json"])
        assert (waived.exit_code, json.loads(waived.stdout)["summary"]["waived"]) == (0, count)


def test_the_service_keeps_it_for_a_replay_and_for_the_same_input_again(running):
    wait = {"Prefer": "wait=30"}
    job = running.http.post("/v1/checks", files={"schedule": HASH_SHEET.read_bytes()}, headers=wait).json()
    assert job["verdict"] == "incomplete"
    assert running.http.post(f"/v1/jobs/{job['id']}/replay").json()["identical"]
    assert "#2棟" in running.http.get(f"/jobs/{job['id']}").text.partition('id="left-out"')[2]
    stored = running.http.get(f"/v1/jobs/{job['id']}/input").json()
    assert running.http.post("/v1/checks", json=stored, headers=wait).json()["verdict"] == "incomplete"


def test_it_holds_for_a_schedule_that_is_joined_to_a_model(tmp_path):
    rows = [line.split(",") for line in (EXAMPLES / "bim/braces.csv").read_text("utf-8").splitlines()]
    (file := tmp_path / "braces.xlsx").write_bytes(as_xlsx({"S": rows, "#old": rows}))
    (waivers := tmp_path / "waivers.json").write_text(json.dumps(WAIVERS[1:]))
    command = ["check", EXAMPLES / "bim/braced_bay.ifc", "--schedule", file, "--waivers", waivers, "--json"]
    command += ["--export", exported := tmp_path / "out.ifc"]
    [check] = json.loads(CliRunner().invoke(main, list(map(str, command))).stdout)["schedule"]["checks"]
    assert (check["rule"], check["verdict"]) == ("schedule.skipped_members", "not_checked")
    verdicts = set(re.findall(r"'Verdict',\$,IFCLABEL\('(\w+)'", exported.read_text("utf-8")))
    assert "incomplete" in verdicts
    assert "pass" not in verdicts


@pytest.mark.parametrize("above", ["×10", "（×10³）", "寸法 (x1000)", "10^3"])
def test_a_multiplier_above_a_heading_is_no_title(above):
    [fault] = refusal(as_csv([["", "", above, ""], HEADER, *MEMBERS]))
    assert "column C" in fault.path
