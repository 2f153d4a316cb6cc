"""Sheets as Chromium prints them."""

import subprocess
from dataclasses import replace
from types import SimpleNamespace

import pytest

from services.outputs.reports.sheet import render_sheet
from tests.services.outputs.reports.test_sheet import TIMBER, checked
from tests.support.needs import need_program

ID = "0123456789abcdef0123456789abcdef"
ABOUT = dict.fromkeys(("project", "submitted_by", "submitted_at", "input_sha256", "result_sha256"), "x")
STORED = {"job": SimpleNamespace(id=ID, outdated_rules=[], **ABOUT), "receipt": {"sequence": 1, "hash": "x"}}


@pytest.mark.parametrize(
    ("language", "stored", "foot", "signature"),
    [("ja", STORED, ID, "氏名"), ("en", {}, "Computed locally, with no job id", "Full name")],
)
def test_every_page_names_the_job_and_itself_and_the_first_is_signed(language, stored, foot, signature, tmp_path):
    chromium, pdftotext = need_program("chromium"), need_program("pdftotext")
    sheet, pdf = tmp_path / "sheet.html", tmp_path / "sheet.pdf"
    sheet.write_text(render_sheet(replace(checked(TIMBER), **stored), language), "utf-8")
    options = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}", "--no-pdf-header-footer"]
    options += ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
    subprocess.run([chromium, *options, f"--print-to-pdf={pdf}", sheet], capture_output=True, timeout=120, check=True)
    pages = subprocess.check_output([pdftotext, "-layout", pdf, "-"]).decode().split("\f")[:-1]
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        last_line = page.strip().splitlines()[-1]
        assert foot in last_line
        assert last_line.replace(" ", "").endswith(f"{number}/{len(pages)}")
        assert page.count(signature) == (3 if number == 1 else 0)
