"""A kind's fields as the sections and controls of a form."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from rules.engine import Choice, Flag, Group, Input, Rows
from rules.engine.faults import join_path
from rules.engine.fields import Field
from rules.engine.layout import Label, Layout
from rules.engine.plausible import plausible_range
from rules.engine.terms import Term
from rules.engine.tested import tested_range
from services.foundations.language import Translate
from services.outputs.reports.mathml import mathml
from services.server.pages.forms.entries import may_be_empty

LONGEST_FORMULA = 80


@dataclass(frozen=True)
class Control:
    name: str
    title: str
    required: bool
    default: str = ""
    options: dict[str, str] = field(default_factory=dict)
    symbol: str = ""
    unit: str = ""
    tested: str = ""
    plausible: str = ""


@dataclass(frozen=True)
class Section:
    """The controls of a list are named within their row."""

    path: str
    title: str
    controls: list[Control]
    optional: bool
    tick_box: bool
    most_rows: int


def sections_of(layout: Layout, _: Translate, path: str = "") -> Iterator[Section]:
    declared = layout.declared
    most_rows = declared.at_most if isinstance(declared, Rows) else 0
    controls = [
        _control(child, key if most_rows else join_path(path, key), _)
        for key, child in layout.children.items()
        if not isinstance(child, Layout | Label)
    ]
    title = declared.title if declared else path.rpartition(".")[2].replace("_", " ").capitalize()
    yield Section(path, _(title), controls, isinstance(declared, Group), may_be_empty(layout), most_rows)
    for key, child in layout.children.items():
        if isinstance(child, Layout):
            yield from sections_of(child, _, join_path(path, key))


def _control(declared: Field, name: str, _: Translate) -> Control:
    title, required = _(declared.title), declared.required
    match declared:
        case Flag():
            options = {"true": _("yes"), "false": _("no")}
            return Control(name, title, required, options.get(str(declared.default).lower(), ""), options)
        case Choice():
            options = {option: _(option) for option in declared.options}
            return Control(name, title, required, options.get(declared.default or "", ""), options)
        case Input():
            symbol, unit = mathml(declared.symbol), declared.unit.label
            tested, plausible = (text(declared).replace(" to ", " – ", 1) for text in (tested_range, plausible_range))
            if len(plausible) > LONGEST_FORMULA:
                plausible = _("calculated from the other fields")
            return Control(name, title, required, _default(declared, _), {}, symbol, unit, tested, plausible)


def _default(declared: Input, _: Translate) -> str:
    value = declared.default
    if value is None:
        return ""
    text = str(value) if isinstance(value, Term) else f"{value:.15g}"
    if len(text) > LONGEST_FORMULA:
        text = _("calculated from the other fields")
    return f"{text} ({_(declared.origin)})" if declared.origin else text
