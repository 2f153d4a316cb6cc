"""Reads one file of results. Its layout is told from its content, never from its name."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import PurePosixPath
from typing import TypeAlias

from rules.engine.messages import Message
from rules.engine.quoting import shown, suggestion
from services.files.results.archives import TextFile, WorkbookFile, files_of, refusing_damage
from services.files.results.cases import Results, Skipped
from services.files.results.csi import Tables
from services.files.results.csi_layouts import title_in
from services.files.results.delimited import lines_of, text_sheet
from services.files.results.limits import Tally
from services.files.results.merging import merge
from services.files.results.numbers import is_number
from services.files.results.options import FileOptions, Storey
from services.files.results.plain import PlainTable, is_heading_row, read_plain
from services.files.results.recorder_xml import read_recorder_xml
from services.files.results.recorders import Recorder, read_recorder
from services.files.results.sheets import EMPTY, NOT_UNDERSTOOD, Row, Sheet, refusal, trimmed
from services.files.text import ERROR_VALUE
from services.foundations.settings import Settings

Block: TypeAlias = Recorder | PlainTable | Tables | Skipped
_HEAD = 30  # rows in which a title, the headings or the numbers must begin


def read_results(content: bytes, options: FileOptions, settings: Settings, storeys: Sequence[Storey] = ()) -> Results:
    """Reads a file of any known format, zipped or not. `storeys` are the request's, from the ground up."""

    def parts() -> Iterator[Results]:
        for block in blocks_of(content, options, settings):
            if isinstance(block, Skipped):
                yield Results(skipped=[block])
                continue
            if isinstance(block, Tables):
                yield Results(skipped=block.skipped_cases())
            columns = block.columns() if isinstance(block, Tables) else block.columns(options, storeys)
            yield from (column.results(options) for column in columns)

    results = merge(parts(), settings)
    results.source = f"{options.file}/{options.inside}" if options.inside else options.file
    if missing := [case for case in options.cases_named if case not in results.cases]:
        message = Message("results.no_such_case", "lists {case}, which the file does not hold{suggestion}")
        known = [*results.cases, *(each.case for each in results.skipped)]
        raise refusal(
            options.place("cases_named"),
            message.filled(case=shown(missing[0]), suggestion=suggestion(missing[0], known)),
        )
    return results


def blocks_of(content: bytes, options: FileOptions, settings: Settings) -> Iterator[Block]:
    """Yields each recorder and plain table of a file, and then its tables of ETABS or SAP2000 as one."""
    tally = Tally(settings)
    tables = Tables(options, tally)
    is_empty = True
    with refusing_damage(options.file):
        for file in files_of(content, options, settings):
            for block in _blocks_in(file, tables, tally):
                is_empty = is_empty and isinstance(block, Skipped)
                yield block
    if tables.tracks or tables.skipped:
        yield tables
    elif is_empty and tables.is_found:
        message = Message(
            "results.no_needed_table",
            "has no rows of Element Deformations - Links, Element Forces - Links, Element Forces - Braces, "
            "Element Forces - Frames or Story Drifts",
        )
        raise refusal(options.file, message)
    elif is_empty:
        raise refusal(options.file, NOT_UNDERSTOOD)


def _blocks_in(file: TextFile | WorkbookFile, tables: Tables, tally: Tally) -> Iterator[Block]:
    if isinstance(file, WorkbookFile):
        from services.files.results.workbook import sheets_of  # a text file need not wait for openpyxl to load

        every_sheet = sheets_of(file, tally.settings)
        sheets = [sheet for sheet in every_sheet if not _is_left_out(sheet)]
        yield from (_skipped(sheet) for sheet in every_sheet if _is_left_out(sheet) and _may_hold_results(sheet))
    else:
        lines = lines_of(file)
        head = list(islice(lines, _HEAD))
        if "".join(head).lstrip().startswith("<"):
            yield read_recorder_xml(file.name, chain(head, lines), tally)
            return
        sheets = [text_sheet(file.name, chain(head, lines))]
    starts = [(sheet, row) for sheet in sheets if (row := _first_row(sheet))]
    for sheet, row in starts:
        if title_in(row[1]) is not None:
            tables.read(sheet, row)
        elif is_heading_row(row[1]):
            case = sheet.name if sheet.name and len(starts) > 1 else PurePosixPath(file.name).stem
            yield read_plain(sheet, row, case, tally)
        elif len(starts) == 1:
            yield read_recorder(sheet, row, tally)
        else:
            raise refusal(sheet.place(row[0]), NOT_UNDERSTOOD)  # perhaps the rest of the sheet before it


def _is_left_out(sheet: Sheet) -> bool:
    """`# Sums` is left out, but `#2` is the number of a case."""
    name = (sheet.name or "").lstrip()
    return name.startswith("#") and not name[1:2].isdigit()


def _may_hold_results(sheet: Sheet) -> bool:
    rows = (trimmed(cells) for _, cells in islice(sheet.rows, _HEAD))
    return any(title_in(cells) is not None or is_heading_row(cells) for cells in rows)


def _skipped(sheet: Sheet) -> Skipped:
    reason = Message(
        "results.sheet_skipped",
        "The sheet {sheet} of {file} looks like a table of results, but it was not read, since its name starts with #. "
        "To read it, rename it.",
        sheet=shown(sheet.name),
        file=sheet.file,
    )
    return Skipped(sheet.file, sheet.name or "", reason)


def _first_row(sheet: Sheet) -> Row | None:
    """Passes over notes to a title, to headings or to a recorder's numbers. Gives None for a sheet of notes alone."""
    notes: list[Row] = []
    for row in islice(sheet.rows, _HEAD):
        cells = trimmed(row[1])
        if title_in(cells) is not None or (is_heading_row(cells) and not _is_spaced_comment(sheet, cells)):
            if doubtful := [number for number, note in notes if sum(map(is_number, note)) > 1]:
                raise refusal(
                    sheet.place(doubtful[0]), NOT_UNDERSTOOD
                )  # perhaps the end of a table whose title is lost
            return row
        # A row that has only begun as numbers is a recorder's, and its bad cell is named there.
        if 2 * sum(map(is_number, cells)) >= len(cells) and is_number(cells[0]):
            if doubtful := [number for number, note in notes if _may_matter(note, len(cells))]:
                raise refusal(sheet.place(doubtful[0]), NOT_UNDERSTOOD)
            return row
        notes.append((row[0], cells))
    if sheet.name is None and not notes:
        raise refusal(sheet.place(), EMPTY)
    rest = chain(notes, sheet.rows)
    if sheet.name is None or any(_has_values(cells) for _, cells in rest):
        raise refusal(sheet.place(notes[0][0]), NOT_UNDERSTOOD)
    return None


def _has_values(cells: list[str]) -> bool:
    """A note may have one number beside its label."""
    numbers = sum(map(is_number, cells))
    return numbers > 1 or (numbers == 1 and len(cells) > 2)


def _is_spaced_comment(sheet: Sheet, cells: list[str]) -> bool:
    return sheet.delimiter == " " and cells[0].startswith("#")


def _may_matter(cells: list[str], width: int) -> bool:
    """Says whether a row above the numbers could be their headings, or a damaged row of them."""
    is_comment = cells[0].startswith("#") and not ERROR_VALUE.fullmatch(cells[0])
    return not is_comment and (len(cells) == width or any(map(is_number, cells)))
