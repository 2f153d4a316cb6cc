"""A cell means what the engineer sees."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from rules.engine.faults import InvalidInput
from rules.engine.paths import value_at
from services.files.schedules import read_with_notes
from services.foundations.settings import Settings
from tests.support.schedules import Corrected, Formula, Styled, as_xlsx

LENGTH, STRAIN, DRIFT, GAP = "length_mm", "loading.max_strain", "loading.drift_rad", "core.clearance_in_plane_mm"
ACCOUNTING = '_(* #,##0_);_(* (#,##0);_(* "-"??_);_(@_)'
ROWS = [["mark", LENGTH, "備考"], ["B1", 5000, "削除"], ["B2", 6000, "x"]]


def read(content):
    return read_with_notes(content, Settings(), partial=True)


def one_cell(path, cell):
    return as_xlsx([["external_id", path], ["E1", cell]])


def refusal(content):
    with pytest.raises(InvalidInput) as error:
        read(content)
    return error.value.faults


def edited(content, part, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    ("path", "held", "code", "meant"),
    [
        (LENGTH, 5000.4, "#,##0_);[Red](#,##0)", 5000.4),
        (LENGTH, 5000, "0.00E+00", 5000),
        (LENGTH, 5000, '"L="0"mm"', 5000),
        (LENGTH, 5000, "@", 5000),
        (LENGTH, 5, r"0.0\ \m", 5000),
        (LENGTH, 500, 'General"㎝"', 5000),
        (LENGTH, 500, "0 [$cm-411]", 5000),
        (LENGTH, 5000, '0.0,"m"', 5000),
        (LENGTH, 5, '[<100]0"m";0"mm"', 5000),
        (LENGTH, "500", '@" cm"', 5000),
        (LENGTH, 22.5, "# ?/?", 22.5),
        (LENGTH, 5000, r"#\ ##0", 5000),
        (LENGTH, 5000, "#'##0", 5000),
        (LENGTH, 5000, '"≒"0"ミリ"', 5000),
        (LENGTH, 500, '0" cm (typ.)"', 5000),
        (LENGTH, 5000, '0"※"', 5000),
        *((LENGTH, 22, code, 22) for code in ('0"t"', '0" (仮)"', '0"t（仮）"', '0" ※1"', '0" approx."', '0" min"')),
        *(
            (LENGTH, 22, code, 22)
            for code in ('0"*"', '0" *1"', '"(仮) "0', '"厚"0', '"max. φ"0', '0"ピッチ"', '0"mm以上"')
        ),
        *((LENGTH, 500, code, 5000) for code in ('0" (cm) (仮)"', '0"cm程度"', '0" cm c/c"')),
        ("loading.cycles", 20, '0"回以上"', 20),
        ("loading.displacement_mm", 15, '"±"0"mm"', 15),
        ("bolts.diameter_mm", 16, '0"φ"', 16),
        ("rows[0].count", 2, '0"列"', 2),
        ("rubber.temperature_c", 20, '0"度"', 20),
        ("frame.brace_angle_deg", 45, '0"º"', 45),
        (DRIFT, 0.005, '0.000"rad."', 0.005),
        (GAP, 0, ACCOUNTING, 0),
        ("rubber.temperature_c", -5, '0;"▲"0', -5),
        ("loading.cycles", 20, '0"回"', 20),
        (STRAIN, 3, r"0\%", 0.03),
        (STRAIN, 3, '0"％"', 0.03),
        (STRAIN, 30, '0"‰"', 0.03),
        (DRIFT, 200, '"R=1/"#', 0.005),
        (DRIFT, 200, r'\1\/0" rad"', 0.005),
        (DRIFT, 0.005, "?/???", 0.005),
        ("mark", 1.1, "0.00", "1.10"),
        ("mark", 1, '"BR-"00', "BR-01"),
        ("mark", 203, '0"F-"00', "2F-03"),
        ("mark", 1001, "#,##0", "1,001"),
        ("mark", "A", '"BR-"@', "BR-A"),
        ("bolts.size", 39, '"M"0', "M39"),
        ("wedge", 0, '"有";;"無"', False),
        ("wedge", 1, "0.0", True),
    ],
)
def test_what_is_shown_is_read(path, held, code, meant):
    assert value_at(read(one_cell(path, Styled(held, code))).rows[0].fields, path) == meant


@pytest.mark.parametrize(
    ("path", "held", "code"),
    [
        (LENGTH, 5000, ";;;"),
        (LENGTH, "5000", ";;;"),
        (LENGTH, 5000, "[White]0"),
        (LENGTH, 5000, "#,##0,"),
        (LENGTH, 5000, '0.0,"k"'),
        (LENGTH, 5000000, '0,,"M"'),
        (LENGTH, 5, '0"000"'),
        (LENGTH, 5, '0"×10³"'),
        (LENGTH, 5, '"2×"0'),
        (LENGTH, 5, '0" kN"'),
        *((LENGTH, 5, f'0"{text}"') for text in ("センチ", " (千)", "尺", " mtr", " thousand", "(仮)cm?", " x2", "ｋ")),
        *((LENGTH, 5, f'"{text}"0') for text in ("(cm) ", "マイナス", "半", "inches ", "仮 2×")),
        *(("loading.max_compression_kn", 50, f'0"{text}"') for text in ("t", "瓲", "貫", "*2", " *3", "の二乗")),
        (DRIFT, 1, '0"度以上"'),
        (LENGTH, 50, '0"."0'),
        (LENGTH, 5, '"300"'),
        (LENGTH, 5, '"-"0'),
        (LENGTH, 5000, '[>100]"NG";0'),
        (STRAIN, 0, ACCOUNTING),
        (STRAIN, 0.03, "0%%"),
        (DRIFT, 0, '"1/"0'),
        ("rubber.temperature_c", -5, "0;0"),
        ("mark", 1, ";;;"),
    ],
)
def test_what_is_uncertain_is_refused_with_its_cell_and_format(path, held, code):
    [fault] = refusal(one_cell(path, Styled(held, code)))
    assert fault.path == f"Sheet 'S', row 2, column B ({path})"
    assert f"number format {code}," in fault.message


def test_a_correction_is_read_and_named():
    rows, notes = read(one_cell(LENGTH, Corrected("5000", " → 300")))
    assert rows[0].fields[LENGTH] == 300
    assert notes["schedule_notes"]["left_out"] == [
        {"cause": "struck_text", "sheet": "S", "row": 2, "column": "B", "text": "5000"}
    ]


def test_a_member_or_a_column_is_struck_wholly_or_refused():
    def struck(value):
        return Styled(value, struck=True)

    assert "values are not" in refusal(as_xlsx([ROWS[0], [struck("B1"), 5000]]))[0].message
    assert (
        "values are not" in refusal(as_xlsx([["kind", "mark", struck(LENGTH)], ["timber_brb", "B1", 5000]]))[0].message
    )
    rows, notes = read(as_xlsx([ROWS[0], [struck("B1"), struck(5000), "削除"], ROWS[2]]))
    assert [row.fields["mark"] for row in rows] == ["B2"]
    assert [part["cause"] for part in notes["schedule_notes"]["left_out"]] == ["no_design_value", "struck"]


@pytest.mark.parametrize(("lines", "name"), [("row_dimensions", 2), ("column_dimensions", "B")])
def test_a_strike_on_a_row_or_column_alone_is_refused(lines, name):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    getattr(book.active, lines)[name].font = Font(strike=True)
    book.save(out)
    assert "whole row or column" in str(refusal(out.getvalue()))


@pytest.mark.parametrize(
    ("formula", "rows"), [('=$C2="削除"', {2}), ('=$C2="中止"', set()), ("=$B2>5500", {3}), ("=ISODD(ROW())", {2, 3})]
)
def test_conditional_strikes_are_refused_unless_they_are_plainly_off(formula, rows):
    def change(book, sheet):
        style = book.add_format({"font_strikeout": True})
        sheet.conditional_format("A2:C999", {"type": "formula", "criteria": formula, "format": style})
        sheet.conditional_format("A2:C999", {"type": "no_blanks", "format": book.add_format({"bold": True})})

    content = as_xlsx(ROWS, change=change)
    if rows:
        found = {fault.path for fault in refusal(content) if "conditional" in fault.message and LENGTH in fault.path}
        assert found == {f"Sheet 'S', row {row}, column B ({LENGTH})" for row in rows}
    else:
        assert len(read(content).rows) == 2


def stale(content):
    return read(content).notes.get("schedule_notes", {}).get("stale_formulas", [])


def test_only_a_design_value_from_a_formula_can_be_stale():
    content = as_xlsx([ROWS[0], ["B1", Formula("=C2*2", 20), 400], ["B2", Formula("=C3*2", 20), 400]])
    found = [{"place": "'S'!B2 (length_mm)", "count": 2}]
    flag = "xl/workbook.xml", b'fullCalcOnLoad="1"'
    assert stale(content) == stale(edited(content, *flag, b'calcMode="manual"')) == found
    assert stale(edited(content, *flag, b"")) == []
    assert stale(as_xlsx([ROWS[0], ["B1", 5000, Formula("=B2*2", 7)]])) == []
    shared = edited(content, "xl/worksheets/sheet1.xml", b"<f>C3*2</f>", b'<f t="shared" si="0"/>')
    assert stale(shared) == found
    blank = edited(content, "xl/worksheets/sheet1.xml", b"><f>C2*2</f><v>20</v>", b' t="str"><f>C2*2</f><v></v>')
    assert stale(blank) == found


def test_every_cell_of_an_array_formula_can_be_stale():
    def change(book, sheet):
        sheet.write_array_formula("A2:B2", "{=X1:Y1}", None, 1)
        sheet.write("B2", 5000)

    assert stale(as_xlsx([["No.", LENGTH, "mark"], [None, None, "B1"]], change=change))[0]["place"].startswith("'S'!B2")


def with_script(path, text, raised, script=1):
    def change(book, sheet):
        sheet.write_rich_string(1, 1, text, book.add_format({"font_script": script}), raised)

    return as_xlsx([["external_id", path], ["E1", None]], change=change)


@pytest.mark.parametrize("script", [1, 2])
def test_a_power_or_a_footnote_is_no_further_digit(script):
    [fault] = refusal(with_script(LENGTH, "500", "1", script))
    assert "500¹" in fault.message


def test_a_unit_may_have_a_raised_power():
    [row] = read(with_script("core.yield_strength_mpa", "235 N/mm", "2")).rows
    assert row.fields["core"]["yield_strength_mpa"] == 235


@pytest.mark.parametrize(
    ("code", "is_read"),
    [
        *((code, True) for code in ("#,##0_);[Red](#,##0)", "0.00E+00", "0.0", "General", "@")),
        *((code, False) for code in ('0"cm"', '"1/"0', "0.0,", ";;;", "0;0", "0;-0;", '[>9999]"NG";0', "yyyy")),
    ],
)
def test_conditional_formatting_may_round(code, is_read):
    def change(book, sheet):
        rule = {"type": "formula", "criteria": "=MOD(B2,1)=0", "format": book.add_format({"num_format": code})}
        sheet.conditional_format("B2", rule)

    content = as_xlsx([["external_id", LENGTH], ["E1", 5000]], change=change)
    if is_read:
        assert read(content).rows[0].fields[LENGTH] == 5000
    else:
        assert "conditional formatting" in refusal(content)[0].message
