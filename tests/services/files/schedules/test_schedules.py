import csv
import datetime
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from rules.engine.faults import InvalidInput
from rules.registry import BUILT_IN
from services.cli import main
from services.files.schedules import is_schedule, members_of, read_schedule
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import Settings

EXAMPLES = Path(__file__).parents[4] / "examples/schedules"
BEAMS = (EXAMPLES / "rc_beams.csv").read_text()
SHEET = "xl/worksheets/sheet1.xml"


def read(content, **limits):
    content = content.encode() if isinstance(content, str) else content
    assert is_schedule(content)
    return read_schedule(content, Settings(**limits), partial=True)


def fields(content):
    return [row.fields for row in read(content)]


def faults(content):
    with pytest.raises(InvalidInput) as refusal:
        members_of(read_schedule(content.encode() if isinstance(content, str) else content, Settings()))
    return dict(reversed(refusal.value.faults))


def text(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def workbook(rows, change=lambda sheet: None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "S"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(out)
    return out.getvalue()


def patched(content, part, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return out.getvalue()


def last_value(content):
    value = fields(content)[0]
    while isinstance(value, dict):
        value = list(value.values())[-1]
    return value


def formatted(address, code):
    return lambda sheet: setattr(sheet[address], "number_format", code)


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_a_template_reads_back_as_the_example(kind, ending, language, tmp_path):
    file = tmp_path / f"start.{ending}"
    command = ["example", kind.name, "--output", str(file), "--lang", language]
    assert CliRunner().invoke(main, command).exit_code == 0
    assert members_of(read(file.read_bytes())) == [kind.example]
    assert CliRunner().invoke(main, command).exit_code == 2  # it may have been filled in since


def test_a_template_is_served_and_explains_its_columns(running):
    served = running.http.get("/v1/kinds/mortar_brb/template", params={"format": "csv"}).content
    assert served == CliRunner().invoke(main, ["example", "mortar_brb", "--format", "csv"]).stdout_bytes
    notes = {row["kind"]: row["core.elastic_modulus_mpa"] for row in csv.DictReader(io.StringIO(served[3:].decode()))}
    assert (notes["# unit"], notes["# if empty"]) == ("MPa", "default 205000 (published)")
    assert notes["# valid"] == "greater than 0"
    assert fields(running.http.get("/v1/kinds/rc_beam/template").content)[0]["kind"] == "rc_beam"
    japanese = running.http.get("/v1/kinds/timber_brb/template", params={"format": "csv", "lang": "ja"}).content
    assert japanese.decode("utf-8-sig").startswith(
        "種別,符号,外部ID,ピン間または節点間の距離 [mm],芯材塑性化部の幅 [mm]"
    )
    assert running.http.get("/v1/kinds/beam/template").status_code == 404


def test_the_examples():
    assert members_of(read((EXAMPLES / "members.xlsx").read_bytes())) == [kind.example for kind in BUILT_IN]
    assert members_of(read((EXAMPLES / "braces.csv").read_bytes()))[::2] == [kind.example for kind in BUILT_IN[:2]]
    beams = members_of(read(BEAMS))
    assert beams[0] == BUILT_IN[2].example | {"loading": {"drift_rad": 0.01}}
    assert [beam["clear_span_mm"] for beam in beams] == [7000, 6400, 7125]


ROWS = list(csv.reader(io.StringIO(BEAMS)))
WIDE = str.maketrans("0123456789./", "０１２３４５６７８９．／")
SAVED = {
    **{name: ("大梁リスト\r\n" + BEAMS).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp932")},
    "tabs": text(ROWS, "\t"),
    "decimal commas": text([ROWS[0], *([cell.replace(".", ",") for cell in row] for row in ROWS[1:])], ";"),
    "declared": "sep=|\n" + text(ROWS, "|"),
    "capitals": BEAMS.upper(),
    "full width": text([*row[:2], *(cell.translate(WIDE) for cell in row[2:])] for row in ROWS),
    "spaces": BEAMS.replace(",", "\u3000, "),
    "title": text([["Beams; rev. 2", "Mark"], [], ROWS[0], [""] * 5, ["# a note", "x"], *ROWS[1:]]),
    "header again": text([*ROWS[:2], ROWS[0], *ROWS[2:]]),
    "old line ends": BEAMS.replace("\n", "\r"),
    "text cells": workbook(ROWS),
    "hidden": workbook(ROWS, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True)),
    "merged title": workbook([["Beams"], *ROWS], lambda sheet: sheet.merge_cells("A1:F1")),
}


@pytest.mark.parametrize("name", SAVED)
def test_as_people_save_it(name):
    assert fields(SAVED[name]) == fields(BEAMS)


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [
        ("length [m]", "4.2", 4200),
        ("core.width (in)", "4", 101.6),
        ("LENGTH_MM [MM]", "5", 5),
        ("core.yield_strength (N/mm²)", "235", 235),
        ("core.yield_strength [kgf/cm2]", "2400", 235.3596),
        ("loading.moment [tf·m]", "10", 98.0665),
        ("loading.moment [Nm]", "1500", 1.5),
        ("ends.gusset_stiffness [kN-m/mrad]", "5", 5000),
        ("restrainer.second_moment [cm^4]", "2", 20000),
        ("rubber.temperature [°F]", "32", 0),
        ("rubber.temperature (K)", "293.15", 20),
        ("rubber.temperature_c (℃)", "−5", -5),
        ("loading.drift_rad", "1/200", 0.005),
        ("loading.drift [%]", "0.5", 0.005),
        ("loading.max_strain", "3%", 0.03),
        ("loading.max_strain [%]", "3 %", 0.03),
        ("length_mm", "1,234", 1234),
        ("length_mm", "1,234.5", 1234.5),
        ("length_mm", "3 130 000", 3130000),
        ("length_mm", "0,125", 0.125),
        ("external_id", "001", "001"),
        ("external_id", "1E3", "1E3"),
        ("bolts.size", "m39", "M39"),
        ("wedge", "No", False),
    ],
)
def test_values(heading, cell, value):
    assert last_value(text([["mark", heading], ["B1", cell]])) == value


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("length_mm", "10²", "must be a number"),
        ("length_mm", "nan", "must be a number"),
        ("length_mm", "1e999", "finite"),
        ("length_mm", "3%", "plain number in mm"),
        ("loading.drift [deg]", "1/200", "plain number in deg"),
        ("loading.drift_rad", "1/0", "must be a number"),
        ("loading.drift_rad", "Jan-50", "date"),
        ("length_mm [m]", "5", "two units"),
        ("length", "5", "no unit"),
        ("length [kN]", "5", "cannot be converted"),
        ("length [9**9**9]", "5", "unknown unit"),
        ("loading.max_strain [deg]", "5", "cannot be converted"),
        ("loading.max_strain [octave]", "5", "cannot be converted"),
        ("frame.brace_angle [%]", "5", "cannot be converted"),
        ("lenght_mm", "5", "did you mean length_mm?"),
        ("rows[99].count", "5", "not a known field"),
        ("MARK", "B2", "more than once"),
        ("", "5", "no heading"),
        ("external_id", "#N/A", "error"),
    ],
)
def test_refusals(heading, cell, words):
    assert words in str(faults(text([["mark", heading], ["B1", cell]])).values())


def test_a_point_among_decimal_commas_is_ambiguous():
    assert "ambiguous" in faults("mark;length_mm;core.width_mm\nB1;5.000;8,5\n")["Row 2, column B (length_mm)"]
    assert "ambiguous" in faults("mark;length_mm\nB1;5,000\n")["Row 2, column B (length_mm)"]
    for other in ("8,5", "1.234,5", "8,5 mm"):
        mixed = text([["mark", "length_mm", "core.width_mm"], ["B1", "1,234", other]])
        assert "write 1234 or 1,2340" in faults(mixed)["Row 2, column B (length_mm)"]


def test_all_faults_come_in_one_answer():
    changed = BEAMS.replace("G1,7,", "G1,x,").replace("6.4,800,550", "6.4,800,-5").replace("rc_beam,G3", "beam,G3")
    assert set(faults(workbook(csv.reader(io.StringIO(changed))))) == {
        "Sheet 'S', row 2, column C (clear_span_mm)",
        "Sheet 'S', row 3, column E (section.width_mm)",
        "Sheet 'S', row 4, column A (kind)",
    }


def test_nothing_is_dropped_or_shifted_in_silence():
    assert [row["mark"] for row in fields("mark,length_mm\n#1,5\n# 2,6\n# a note\n")] == ["#1", "# 2"]
    assert "Row 3, column A (kind)" in faults(BEAMS.replace("rc_beam,G2", "#REF!,G2"))
    assert "above the header" in faults(text([ROWS[1], *ROWS]))["Row 1"]
    assert "stray comma" in faults("mark,length_mm,core.width_mm\nB1,5,000,\n")["Row 2"]
    assert "cut off" in faults(BEAMS[:-14])["Row 4"]
    assert "quotation" in faults(BEAMS.replace("second", '"second'))["Row 2"]
    assert "not a field of rc_beam" in faults("kind,length_mm\nrc_beam,5\n")["Row 2, column B (length_mm)"]
    assert "Row 2 (rows[0].count)" in faults("kind,rows[1].count\nwedge_joint,2\n")
    assert faults(text(ROWS[:1])) == {"": "must have at least one member"}
    assert "Sheet 'Other'" in faults(workbook(ROWS, lambda sheet: sheet.parent.create_sheet("Other").append(["G9", 7])))
    merged = workbook(ROWS, lambda sheet: sheet.merge_cells("D2:E2"))
    assert "merged" in faults(merged)["Sheet 'S', row 2, column E (section.width_mm)"]


def test_formats_of_cells():
    for heading in ("loading.max_strain", "loading.max_strain [%]"):
        assert last_value(workbook([["mark", heading], ["B1", 0.03]], formatted("B2", "0.0%"))) == 0.03
    assert last_value(workbook([["mark", "loading.max_strain [%]"], ["B1", 3]], formatted("B2", '0"%"'))) == 0.03
    assert fields(workbook([["mark", "wedge"], [7, True]], formatted("A2", "000"))) == [{"mark": "007", "wedge": True}]
    dated = workbook([["mark", "loading.drift_rad"], ["B1", datetime.date(1950, 1, 1)]])
    japanese = patched(workbook([["mark"], [5]], formatted("A2", "0.00")), "xl/styles.xml", b'Id="2"', b'Id="56"')
    assert all("holds a date" in str(faults(content)) for content in (dated, japanese))


def test_a_formula_needs_its_saved_value():
    unsaved = workbook([["mark", "length_mm"], ["B1", "=2*3"]])
    empty = b"<v></v>" if b"<v></v>" in zipfile.ZipFile(io.BytesIO(unsaved)).read(SHEET) else b"<v />"
    assert last_value(patched(unsaved, SHEET, empty, b"<v>6</v>")) == 6
    for content in (unsaved, patched(unsaved, SHEET, empty, b"<v>0</v>")):
        assert "no saved value" in faults(content)["Sheet 'S', row 2, column B (length_mm)"]


def test_limits_and_damage():
    good = workbook(ROWS)
    with pytest.raises(TooLarge, match="MAX_WORKBOOK_MB"):
        read(patched(good, SHEET, b"<sheetData>", b"<sheetData>" + b" " * 2**21), max_workbook_mb=1)
    for content in (good, BEAMS):
        for limit, size in (("max_members", 2), ("max_json_values", 50)):
            with pytest.raises(TooLarge, match=limit.upper()):
                read(content, **{limit: size})
    with pytest.raises(Unreadable, match="entities"):
        read(patched(good, SHEET, b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'))
    for content in (good[:-200], patched(good, SHEET, b"</sheetData>", b""), b"\xd0\xcf\x11\xe0 old"):
        with pytest.raises(Unreadable, match="Save it"):
            read(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_other_files_are_no_schedules(encoding):
    member = BUILT_IN[0].example
    others = [json.dumps({"members": [member]}), json.dumps([member]), "[1, 2]", "ISO-10303-21;", "<?xml a,b?>", ""]
    assert not any(is_schedule(other.encode(encoding)) for other in others)


def test_pint_is_imported_only_for_a_unit():
    code = "from services.files.schedules import *; import sys; read_schedule(b'mark,length_mm\\nB,5', Settings())"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'pint' not in sys.modules"], check=True)
