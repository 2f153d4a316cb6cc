"""What a type of job adds to its page."""

from markupsafe import Markup

from rules.engine.result_types import Result
from services.outputs.reports.subject import Subject
from services.outputs.templates import environment


def section_html(subject: Subject[Result], language: str) -> Markup:
    """The HTML is empty for a type that has no section of its own."""
    presenter = subject.presenter
    if presenter.template is None:
        return Markup()
    template = environment(language).get_template(presenter.template)
    return Markup(template.render(subject=subject, section=presenter.section(subject, language)))
