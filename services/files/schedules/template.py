"""A schedule to start from: a kind's columns, notes on each, and its example."""

import csv
import io
from typing import Any

from api_spec.formats import EXPORTS
from rules.catalogue import describe_field
from rules.engine import Kind
from rules.engine.layout import Label, Leaf
from rules.engine.paths import entry_of, value_at
from services.files.schedules.sheets import COMMENT

MEDIA_TYPES = {ending: EXPORTS[ending] for ending in ("xlsx", "csv")}
_NOTES = ("meaning", "unit", "if empty", "valid", "tested")
_SPARE_ENTRIES = 2  # of a list, after those of the example


def template(kind: Kind, file_format: str) -> bytes:
    columns = [column for column in kind.layout.leaves() if _is_offered(kind, column.path)]
    notes = zip(*(_notes(kind, column) for column in columns[1:]), strict=True)
    rows = [
        [column.path for column in columns],
        *([f"{COMMENT} {name}", *row] for name, row in zip(_NOTES, notes, strict=True)),
        [value_at(kind.example, column.path) for column in columns],
    ]
    return _csv(rows) if file_format == "csv" else _xlsx(kind.name, rows)


def _is_offered(kind: Kind, path: str) -> bool:
    entry = entry_of(path)
    return entry is None or entry < len(value_at(kind.example, path.partition("[")[0]) or ()) + _SPARE_ENTRIES


def _notes(kind: Kind, column: Leaf) -> tuple[str, ...]:
    field = column.field
    if isinstance(field, Label):
        return field.title, "", _if_empty(column), "text", ""
    described = describe_field(kind, field)
    valid = described.get("valid") or " or ".join(described.get("options", ("true", "false")))
    default = described["default"]
    default = str(default).lower() if isinstance(default, bool) else default
    origin = f" ({described['origin']})" if described.get("origin") else ""
    return (
        field.title,
        described.get("unit", ""),
        _if_empty(column) if default is None else f"default {default}{origin}",
        "; ".join([valid, *described["limits"]]),
        f"tested: {described['tested']}" if described.get("tested") else "",
    )


def _if_empty(column: Leaf) -> str:
    if not column.field.required:
        return "optional"
    return "required" if column.required else f"required with the rest of {column.path.rpartition('.')[0]}"


def _csv(rows: list[list[Any]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([str(cell).lower() if isinstance(cell, bool) else cell for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")  # Excel needs the mark


def _xlsx(name: str, rows: list[list[Any]]) -> bytes:
    import xlsxwriter

    headings, *notes, example = rows
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet(name[:31])
        sheet.freeze_panes(1, 2)
        # As text, so that a spreadsheet makes no date of 1/50, and no number of the mark 001.
        as_text = book.add_format({"num_format": "@"})
        for position, heading in enumerate(headings):
            is_text = heading in ("mark", "external_id") or heading.endswith("_rad")
            sheet.set_column(position, position, max(len(heading) + 3, 20), as_text if is_text else None)
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        faint = book.add_format({"font_color": "#666666", "font_size": 9, "text_wrap": True, "valign": "top"})
        for line, row in enumerate(notes, 1):
            sheet.write_row(line, 0, row, faint)
        sheet.write_row(len(rows) - 1, 0, example)
    return out.getvalue()
