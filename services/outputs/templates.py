"""Jinja for sheets and pages. Everything is escaped, and users' text is only ever a value."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import jinja2

from rules.registry import all_kinds, all_rules
from services.foundations.language import translator
from services.outputs import findings, formats
from services.outputs.presenters import type_title


@cache
def environment(language: str) -> jinja2.Environment:
    """`_("Run {number}", number=3)` translates a text of ours; `title | translated` a declared one or a `Message`.

    `check.reason | translated(check)` translates a stored message, by the code that its holder has.
    """
    translate = translator(language)
    folders = {
        "reports": jinja2.PackageLoader("services.outputs.reports"),
        "pages": jinja2.PackageLoader("services.server.pages"),
    }
    templates = jinja2.Environment(
        loader=jinja2.PrefixLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )

    def text(english: str, **values: Any) -> str:
        return translate(english).format(**values)

    def translated(english: str, holder: Mapping[str, Any] | None = None) -> str:
        return translate(english) if holder is None else translate.stored(english, holder)

    def rule_title(rule: str | None) -> str:
        """A rule that is no longer installed is shown by its id."""
        return translate(all_rules()[rule].title) if rule and rule in all_rules() else rule or "–"

    templates.globals.update(
        _=text, language=language, findings=findings, all_kinds=all_kinds, all_rules=all_rules, type_title=type_title
    )
    templates.filters.update(
        translated=translated,
        rule_title=rule_title,
        ratio=formats.ratio_text,
        number=formats.number_text,
        drift=formats.drift_text,
    )
    return templates
