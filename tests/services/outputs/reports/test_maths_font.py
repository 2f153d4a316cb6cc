"""Formulas bring their own font, so they are set alike on every machine."""

import base64
import io
import os
import re

import pytest
from fontTools.ttLib import TTFont
from playwright.sync_api import sync_playwright

from rules.registry import kinds
from services.outputs.reports.mathml import mathml
from services.outputs.reports.maths_font import subset_font, whole_font, with_font
from services.outputs.reports.sheet import render_sheet
from tests.services.outputs.reports.test_sheet import checked
from tests.support.needs import need_program

NO_MATHS_FONTS = """<fontconfig><include>/etc/fonts/fonts.conf</include>
<selectfont><rejectfont><glob>*Math*</glob><glob>*math*</glob></rejectfont></selectfont></fontconfig>"""
# In em: the least drop of a subscript, the least width of a root sign, and the most by which a bracket is too short.
MEASURE = """async () => {
  await document.fonts.ready;
  const box = node => node.getBoundingClientRect(), em = node => parseFloat(getComputedStyle(node).fontSize);
  const all = (selector, size) => [...document.querySelectorAll(selector)].map(node => size(node) / em(node));
  return [
    Math.min(...all("msub:has(> mn)", node => box(node.lastChild).bottom - box(node.firstChild).bottom)),
    Math.min(...all("msqrt:has(mfrac)", node => box(node.firstChild).left - box(node).left)),
    Math.max(...all("mo[form=prefix]:has(+ mtable)", node => box(node.nextSibling).height - box(node).height)),
  ];
}"""


def embedded(html):
    return TTFont(io.BytesIO(base64.b64decode(re.search(r"font/woff;base64,([^)]*)", html)[1])))


def test_a_browser_with_no_maths_font_sets_sheets_and_pages(running, tmp_path):
    (tmp_path / "fonts.conf").write_text(NO_MATHS_FONTS)
    body = {"members": [kinds()["steel_brb"].example]}
    job = running.ended(running.http.post("/v1/checks", json=body).json()["id"])
    (saved := tmp_path / "sheet.html").write_bytes(running.http.get(job["links"]["report"]).content)
    paths = (f"{job['links']['report']}?lang=ja", "/rules/steel_brb.global_stability")
    options = {
        "executable_path": need_program("chromium"),
        "env": os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")},
    }
    with sync_playwright() as playwright, playwright.chromium.launch(**options) as browser:
        page = browser.new_page(extra_http_headers=dict(running.http.headers))
        for address in (saved.as_uri(), *(running.url + path for path in paths)):
            page.goto(address)
            drop, root_sign, shortfall = page.evaluate(MEASURE)
            assert (0.1 < drop < 1, 0.9 < root_sign < 2, -1 < shortfall < 0.3) == (True, True, True), address
    assert running.http.get("/static/maths-whole.ttf").content == whole_font().read_bytes()


def test_every_built_in_formula_is_set_by_the_font_of_the_pages():
    sheet = render_sheet(checked(*(kind.example for kind in kinds().values())), "ja")
    assert base64.b64encode(subset_font()).decode() in sheet
    assert len(subset_font()) < 40_000


@pytest.mark.parametrize(("latex", "character"), [(r"\mathcal{L}", "ℒ"), (r"\ell_0", "ℓ"), (r"\bar{y}", "¯")])
def test_a_rare_symbol_of_a_rule_pack_joins_the_font(latex, character):
    assert ord(character) in embedded(with_font(f"<head></head>{mathml(latex)}")).getBestCmap()


def test_the_font_has_its_own_name_and_keeps_its_licence_and_its_date():
    font, whole = TTFont(io.BytesIO(subset_font())), TTFont(whole_font())
    assert not any("STIX" in font["name"].getDebugName(number) for number in (1, 3, 4, 6))
    assert all(font["name"].getDebugName(number) == whole["name"].getDebugName(number) for number in (0, 13, 14))
    assert "Open Font License" in font["name"].getDebugName(13)
    assert font["head"].modified == whole["head"].modified
    assert subset_font.__wrapped__() == subset_font()


def test_choices_are_in_the_language_of_the_sheet():
    sheet = render_sheet(checked(kinds()["steel_brb"].example), "ja")
    assert re.search(r'data-input="restrainer.shape".*?class="value">(\S+)', sheet, re.DOTALL)[1] == "角形"
