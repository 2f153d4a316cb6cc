"""What a type of job adds to its sheet and its page: `SECTIONS[type]` gives the values of `reports/<type>.html`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from services.reports.analysis import analysis_section
from services.reports.cyclic_test import cyclic_test_section
from services.templates import environment

if TYPE_CHECKING:
    from services.reports.sheet import Subject

SECTIONS: dict[str, Callable[["Subject", str], Any]] = {
    "analysis": analysis_section,
    "cyclic_test": cyclic_test_section,
}


def section_html(subject: "Subject", language: str) -> Markup:
    """Empty for a type that has no section of its own."""
    if subject.type not in SECTIONS:
        return Markup()
    template = environment(language).get_template(f"reports/{subject.type}.html")
    return Markup(template.render(subject=subject, section=SECTIONS[subject.type](subject, language)))
