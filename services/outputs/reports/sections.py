"""What a type of job adds to its sheet and its page: `SECTIONS[type]` gives the values of `reports/<type>.html`."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from services.outputs.reports.analysis import analysis_section
from services.outputs.reports.cyclic_test import cyclic_test_section
from services.outputs.reports.inverse_design import inverse_design_section
from services.outputs.reports.sizing import sizing_section
from services.outputs.reports.subject import Subject
from services.outputs.templates import environment

SECTIONS: dict[str, Callable[[Subject, str], Any]] = {
    "analysis": analysis_section,
    "cyclic_test": cyclic_test_section,
    "sizing": sizing_section,
    "inverse_design": inverse_design_section,
}


def section_html(subject: Subject, language: str) -> Markup:
    """Empty for a type that has no section of its own."""
    if subject.section not in SECTIONS:
        return Markup()
    template = environment(language).get_template(f"reports/{subject.section}.html")
    return Markup(template.render(subject=subject, section=SECTIONS[subject.section](subject, language)))
