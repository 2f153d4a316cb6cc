"""Rows that are cut from the text by their shape must be those that openpyxl parses."""

import io
import random
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from rules.engine.faults import InvalidInput
from services.files.results import FileOptions, read_results
from services.files.results.archives import WorkbookFile
from services.files.results.sheets import trimmed
from services.files.results.workbook import sheets_of
from services.foundations.settings import Settings
from tests.services.files.results.support import zipped

VALUES = [None, 1, -2.5, 1e-07, "1F", "12", 'a "5" > b', "R&D", " x ", "</row>", "層", True]


def written(inline):
    chance, content = random.Random(0), io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": inline}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for row in range(600):
            if row % 50 == 7:
                sheet.set_row(row, 30)
            elif row % 50 == 8:
                sheet.write_rich_string(row, 1, "4", bold, "2")
                sheet.write_formula(row, 30, "=1+1", None, row)
            else:
                sheet.write_row(row, 0, chance.choices(VALUES, k=3), chance.choice([None, bold]))
    return content.getvalue()


def prefixed(xml):
    return re.sub(rb"<(/?)(\w)", rb"<\1x:\2", xml).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize(
    "change",
    [bytes, prefixed, lambda xml: re.sub(rb"(<row|<c )", rb"\n  \1", xml)],
    ids=["plain", "prefixed", "indented"],
)
def test_rows_are_those_of_openpyxl(inline, change):
    content = written(inline)
    expected = [
        (number, cells)
        for number, row in enumerate(openpyxl.load_workbook(io.BytesIO(content), data_only=True).active.values, 1)
        if (cells := trimmed(["" if value is None else str(value).upper() for value in row]))
    ]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"])
    (sheet,) = sheets_of(WorkbookFile("f", zipfile.ZipFile(io.BytesIO(zipped(parts)))), Settings())
    assert [(number, [cell.upper() for cell in trimmed(cells)]) for number, cells in sheet.rows] == expected


@pytest.mark.parametrize("calculation", ['calcMode="manual"', 'calcCompleted="0"'])
def test_a_formula_that_may_hold_an_earlier_value_is_refused(calculation):
    def read(calculation, value):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content) as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate([["time (s)", "B1 (mm)"], [0.01, 1.5], [0.02]]):
                sheet.write_row(row, 0, cells)
            sheet.write(2, 1, *value)
        with zipfile.ZipFile(content) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', calculation.encode())
        results = read_results(zipped(parts), FileOptions("a.xlsx"), Settings())
        return results.cases["a"].elements["B1"].series["displacement_mm"].values.tolist()

    formula = "=B2*100", None, 3
    assert read("", formula) == read(calculation, [3]) == [1.5, 3]
    with pytest.raises(InvalidInput, match=r"row 3, column B.*out of date"):
        read(calculation, formula)
