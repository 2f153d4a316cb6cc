import csv
import io
import json
import math
import zipfile

import openpyxl
import pytest

from rules.registry import kinds
from services.foundations.settings import Settings
from services.job_types.registry import JOB_TYPES
from services.job_types.workspace import Workspace
from services.outputs.exports import export
from services.outputs.exports.workbook import sheets_of, write_workbook
from services.outputs.exports.xlsx import write_xlsx
from services.outputs.reports.subject import Subject
from tests.support.analyses import analysis, upload

BRACE = kinds()["timber_brb"].example
THIN = BRACE | {"mark": "細い", "bolts": BRACE["bolts"] | {"diameter_mm": 6}}
WAIVER = {"rule": "timber_brb.bolt_shear", "reason": "Tested"}


def checked(*members, **fields):
    body, workspace = {"members": list(members), **fields}, Workspace()
    return Subject("check", body, JOB_TYPES["check"].compute(body, workspace), {}.__getitem__, workspace.record)


def tables(content, format):
    """The rows of each record, without their empty cells."""
    found = {record: [] for record in ("summary", "member", "check", "warning")}
    if format == "csv":
        for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")):
            found[row.pop("record")].append({name: value for name, value in row.items() if value})
    else:
        for sheet in openpyxl.load_workbook(io.BytesIO(content)):
            assert not [cell for row in sheet for cell in row if cell.data_type in "fe" or cell.hyperlink]
            header, *rows = sheet.values
            cells = [
                {name: value for name, value in zip(header, row, strict=True) if value is not None} for row in rows
            ]
            found[sheet.title.split()[0].lower().removesuffix("s")] += cells
    return found | {"summary": {row["item"]: str(row["value"]) for row in found["summary"]}}


@pytest.mark.parametrize("route", ["checks", "analyses", "cyclic-tests"])
def test_every_type_of_job_gives_its_summary_and_every_check(running, route):
    http = running.http
    body = {
        "checks": {"members": [THIN, *(kind.example for kind in kinds().values())], "waivers": [WAIVER]},
        "analyses": analysis(upload(http)["id"]),
        "cyclic-tests": {"member": BRACE, "protocol": {"name": "timber_brb"}},
    }[route]
    job = running.ended(http.post(f"/v1/{route}", json=body).json()["id"], 120)
    result = http.get(job["links"]["result"]).json()
    checks = [check for owner in (result, *result["members"]) for check in owner.get("checks", ())]
    page = http.get(f"/jobs/{job['id']}").text
    assert checks
    for format in ("csv", "xlsx"):
        response = http.get(job["links"]["export"], params={"format": format})
        assert response.headers["Content-Disposition"].endswith(f"{job['id']}.{format}")
        found = tables(response.content, format)
        stated = [found["summary"][name] for name in ("verdict", "waived", "job", "receipt_hash", "engine_version")]
        assert stated == [
            job["verdict"],
            str(job["waived"]),
            job["id"],
            job["receipt"]["hash"],
            result["engine_version"],
        ]
        assert [(m["mark"], m["verdict"]) for m in found["member"]] == [
            (m["mark"], m["verdict"]) for m in result["members"]
        ]
        for row, check in zip(found["check"], checks, strict=True):
            assert all(row.get(name) == check.get(name) for name in ("rule", "verdict", "reason"))
            for name in ("version", "demand", "capacity", "ratio"):
                assert (
                    name not in row
                    if check[name] is None
                    else math.isclose(float(row[name]), check[name], rel_tol=1e-14)
                )
        assert f"export?format={format}" in page
    assert "format=ifc" not in page
    refusals = [http.get(job["links"]["export"], params={"format": each}).status_code for each in ("ifc", "bcf", "pdf")]
    assert refusals == [409, 409, 422]


@pytest.mark.parametrize(
    ("text", "in_csv"),
    [
        *((text, f"'{text}") for text in ("=1+1", "+1", "-1", "@SUM(A1)", " =1", "＝1", '"=1')),
        ("a;=1", "a;'=1"),
        ("a\n=1", "a\n'=1"),
        *(
            (text, text)
            for text in ("001", "B-1", "#N/A", "{=1}", "<r><t>a</t></r>", "<r>", "a&b", 'a,"b"', "mailto:a")
        ),
        ("a\x01\uffff", "a��"),
    ],
)
def test_text_stays_text(text, in_csv):
    subject = checked(BRACE | {"mark": text, "external_id": text}, title=text, waivers=[WAIVER | {"reason": text}])
    for format, expected in [("csv", in_csv), ("xlsx", in_csv if "�" in in_csv else text)]:
        found = tables(export(subject, format, Settings()), format)
        waived = next(row for row in found["check"] if row["verdict"] == "waived")
        assert {found["summary"]["title"], waived["mark"], waived["external_id"], waived["reason"]} == {expected}


@pytest.mark.parametrize("ratio", [1.004, 1 + 1e-9, math.nextafter(1, 2)])
def test_a_ratio_over_one_never_shows_as_one(ratio):
    subject = checked(THIN)
    subject.result["members"][0]["ratio"] = ratio
    assert float(tables(export(subject, "csv", Settings()), "csv")["member"][0]["ratio"]) == ratio
    sheet = openpyxl.load_workbook(io.BytesIO(export(subject, "xlsx", Settings())))["Members"]
    cell = next(cell for header, cell in sheet.columns if header.value == "ratio")
    assert round(cell.value, len(cell.number_format) - len("0.")) > 1


def test_cells_keep_their_types_and_the_heading_filters_them():
    columns = ("mark", "verdict", "waived", "advisory")
    rows = [dict(zip(columns, row, strict=True)) for row in ((" a\r\nb ", "fail", 1, True), ("1", None, 2.5e-9, 1))]
    write_xlsx(file := io.BytesIO(), sheets_of("Checks", columns, iter(rows)))
    sheet = openpyxl.load_workbook(file)["Checks"]
    assert list(sheet.values) == [columns, *(tuple(row.values()) for row in rows)]
    assert ["".join(cell.data_type for cell in row) for row in sheet] == ["ssss", "ssnb", "snnn"]
    assert (sheet["A1"].font.b, sheet["B2"].fill.fgColor.rgb) == (True, "FFF8D0CC")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:D3")
    assert openpyxl.load_workbook(file, read_only=True)["Checks"].calculate_dimension() == "A1:D3"


def test_a_text_is_not_read_as_an_escape_and_fits_its_cell():
    write_xlsx(file := io.BytesIO(), sheets_of("Checks", ["mark"], iter([{"mark": "_x0041_"}, {"mark": "a" * 40_000}])))
    assert b"<t>_x005F_x0041_</t>" in zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")
    assert len(openpyxl.load_workbook(file)["Checks"]["A3"].value) == 32_767


def test_a_full_sheet_is_continued():
    subject = checked(BRACE, THIN, BRACE, THIN)
    assert tables(write_workbook(subject, most_rows=2), "xlsx") == tables(write_workbook(subject), "xlsx")


def test_the_command_line_writes_exports_and_spares_its_input(new_stack):
    stack, body = new_stack(), json.dumps({"members": [THIN]})
    (source := stack.folder / "in.csv").write_text(body)
    (stack.folder / "in.json").write_text(body)
    assert stack.kentei("check", "in.json", "--export", "a.CSV", "--export", "a.xlsx").returncode == 1
    found = tables((stack.folder / "a.CSV").read_bytes(), "csv")
    assert (found["summary"]["verdict"], found["summary"]["job"]) == ("fail", "not stored")
    assert tables((stack.folder / "a.xlsx").read_bytes(), "xlsx")["summary"] == found["summary"]
    for file, out, cause in [
        ("csv", "in.csv", "overwrite"),
        ("json", "a.pdf", ".xlsx"),
        ("json", "a.ifc", "IFC model"),
    ]:
        refused = stack.kentei("check", f"in.{file}", "--export", out)
        assert (refused.returncode, cause in refused.stderr) == (2, True)
    assert source.read_text() == body
