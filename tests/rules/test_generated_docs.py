import re
from functools import cache

import pytest

from docs.generate import DOCS, PAGES, render
from rules.registry import BUILT_IN
from tests.releases.surface import surface


@pytest.mark.parametrize("page", PAGES)
def test_generated_page_is_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == render(page), "run `make docs`"


@pytest.mark.parametrize("kind", [kind.name for kind in BUILT_IN])
def test_the_page_of_a_kind_has_its_sketch_and_every_public_name(kind):
    page = (DOCS / f"reference/kinds/{kind}.md").read_text(encoding="utf-8")
    assert f"]({kind}.svg)" in page
    for part in ("inputs", "quantities"):
        for name, term in public_names()[f"rules.{kind}.{part}"]["properties"].items():
            assert re.search(rf"`{re.escape(term['const'])}`.*`{part[0]}\.{name}`", page), name


@cache
def public_names():
    return surface()["python"]["properties"]
