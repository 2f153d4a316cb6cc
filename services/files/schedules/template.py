"""A schedule to start from: a kind's columns, notes on each, and its example."""

import csv
import io
from contextlib import suppress
from typing import Any

from api_spec.formats import EXPORTS
from rules.catalogue import describe_field
from rules.engine import Input, Kind
from rules.engine.layout import Label, Leaf
from rules.engine.messages import Message
from rules.engine.paths import entry_of, value_at
from services.files.schedules.columns import Column, Heading, columns_of
from services.files.schedules.sheets import COMMENT, BadCell
from services.files.schedules.words import japanese_name
from services.foundations.language import Translate, translator

MEDIA_TYPES = {ending: EXPORTS[ending] for ending in ("xlsx", "csv")}
_SPARE_ENTRIES = 2  # of a list, after those of the example


def template(kind: Kind, file_format: str, language: str = "en") -> bytes:
    _ = translator(language)
    columns = [column for column in kind.layout.leaves() if _is_offered(kind, column.path)]
    names = (_("meaning"), _("unit"), _("if empty"), _("valid"), _("tested"))
    notes = zip(*(_notes(kind, column, _) for column in columns[1:]), strict=True)
    rows = [
        [_japanese_heading(kind, column) if language == "ja" else column.path for column in columns],
        *([f"{COMMENT} {name}", *row] for name, row in zip(names, notes, strict=True)),
        [value_at(kind.example, column.path) for column in columns],
    ]
    return _csv(rows) if file_format == "csv" else _xlsx(kind.name, [column.path for column in columns], rows)


def _japanese_heading(kind: Kind, column: Leaf) -> str:
    """A field whose Japanese would not be read back as that field keeps its path."""
    unit = column.field.unit.label if isinstance(column.field, Input) else ""
    heading = japanese_name(column) + (f" [{unit}]" if unit else "")
    with suppress(BadCell):
        read = columns_of(Heading(heading)).get(kind.name)
        if isinstance(read, Column) and read.path == column.path:
            return heading
    return column.path


def _is_offered(kind: Kind, path: str) -> bool:
    entry = entry_of(path)
    return entry is None or entry < len(value_at(kind.example, path.partition("[")[0]) or ()) + _SPARE_ENTRIES


def _notes(kind: Kind, column: Leaf, _: Translate) -> tuple[str, ...]:
    field = column.field
    meaning = field.title if _.language == "en" else f"{_(field.title)} ({column.path})"
    if isinstance(field, Label):
        return meaning, "", _(_if_empty(column)), _("text"), ""
    described = describe_field(kind, field)
    options = described.get("options", ("true", "false"))
    valid = _(field.bounds.words) if isinstance(field, Input) else _(" or ").join(options)
    default = described["default"]
    default = str(default).lower() if isinstance(default, bool) else default
    origin = f" ({_(described['origin'])})" if described.get("origin") else ""
    tested = (described.get("tested") or "").replace(" to ", _(" to "), 1)
    return (
        meaning,
        described.get("unit", ""),
        _(
            _if_empty(column)
            if default is None
            else Message("template.default", "default {value}", value=f"{default}{origin}")
        ),
        "; ".join([valid, *described["limits"]]),
        _(Message("template.tested", "tested: {range}", range=tested)) if tested else "",
    )


def _if_empty(column: Leaf) -> Message:
    if not column.field.required:
        return Message("template.optional", "optional")
    if column.required:
        return Message("template.required", "required")
    return Message("template.required_with", "required with the rest of {group}", group=column.path.rpartition(".")[0])


def _csv(rows: list[list[Any]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([str(cell).lower() if isinstance(cell, bool) else cell for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")  # Excel needs the mark


def _xlsx(name: str, paths: list[str], rows: list[list[Any]]) -> bytes:
    import xlsxwriter

    headings, *notes, example = rows
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet(name[:31])
        sheet.freeze_panes(1, 2)
        # As text, so that a spreadsheet makes no date of 1/50, and no number of the mark 001.
        as_text = book.add_format({"num_format": "@"})
        for position, (path, heading) in enumerate(zip(paths, headings, strict=True)):
            is_text = path in ("mark", "external_id") or path.endswith("_rad")
            sheet.set_column(
                position, position, max(len(heading.encode("cp932", "replace")) + 3, 20), as_text if is_text else None
            )
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        faint = book.add_format({"font_color": "#666666", "font_size": 9, "text_wrap": True, "valign": "top"})
        for line, row in enumerate(notes, 1):
            sheet.write_row(line, 0, row, faint)
        sheet.write_row(len(rows) - 1, 0, example)
    return out.getvalue()
