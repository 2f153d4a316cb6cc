import pytest

from docs.generate import DOCS, PAGES, render


@pytest.mark.parametrize("page", PAGES)
def test_generated_page_is_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == render(page), "run `python -m docs.generate`"
