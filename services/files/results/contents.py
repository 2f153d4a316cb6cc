"""What a file of results holds, as far as the file itself says."""

from typing import TypedDict

from services.files.results.cases import History, Skipped
from services.files.results.csi import Tables
from services.files.results.options import FileOptions
from services.files.results.plain import PlainTable
from services.files.results.reading import blocks_of
from services.files.results.recorders import Recorder
from services.files.results.times import timing_of
from services.files.results.units import quantity_in, unit_named
from services.foundations.settings import Settings


class CaseContents(TypedDict):
    name: str | None  # None if the file does not name it
    dt_s: float | None
    samples: int | None  # of its longest history; None if it has only envelopes


class QuantityContents(TypedDict):
    quantity: str | None
    unit: str | None


class Contents(TypedDict):
    file: str
    format: str  # `opensees`, `csi` or `plain`
    cases: list[CaseContents]
    skipped_cases: list[str]
    elements: list[str]
    storeys: list[str]  # from the ground up
    quantities: list[QuantityContents]
    columns: int | None  # of values in a recorder or a plain table
    needs: list[str]  # the options without which it cannot be read


def contents_of(content: bytes, name: str, settings: Settings) -> list[Contents]:
    """Describes a file with no options. A zip, or a workbook of plain tables, may have several entries."""
    options = FileOptions(name)
    found = []
    for block in blocks_of(content, options, settings):
        if isinstance(block, Tables):
            found.append(_of_tables(block))
        elif not isinstance(block, Skipped):
            found.append(_of_recorder(block, options) if isinstance(block, Recorder) else _of_plain(block, options))
    return found


def _of_tables(tables: Tables) -> Contents:
    cases: dict[str, CaseContents] = {}
    for track in tables.tracks.values():
        case = cases.setdefault(track.case, {"name": track.case, "dt_s": None, "samples": None})
        series, timing = track.series(tables.options)
        if isinstance(series, History) and len(series.values) > (case["samples"] or 0):
            case["dt_s"], case["samples"] = timing.dt_s, len(series.values)
    units = {name: unit.text or ("rad" if name == "drift" else None) for name, unit in tables.units.items()}
    return Contents(
        file=tables.options.file,
        format="csi",
        cases=list(cases.values()),
        skipped_cases=list(tables.skipped),
        elements=list(tables.elements),
        storeys=list(reversed(tables.storeys)),
        quantities=[{"quantity": quantity, "unit": unit} for quantity, unit in units.items()],
        columns=None,
        needs=_needed(unit=not all(units.values()), cases_named=not cases),
    )


def _of_recorder(recorder: Recorder, options: FileOptions) -> Contents:
    grid, envelope = recorder.grid, recorder.envelope()
    case: CaseContents = {"name": None, "dt_s": None, "samples": len(grid.values) if envelope is None else None}
    has_time = envelope is None and recorder.starts_with_time()
    if has_time:
        case["dt_s"] = timing_of(grid.values[:, 0], lambda index: grid.place(index, 0), options).dt_s
    return Contents(
        file=grid.sheet.place(),
        format="opensees",
        cases=[case],
        skipped_cases=[],
        elements=list(recorder.elements or ()),
        storeys=[],
        quantities=[{"quantity": recorder.quantities[0] if recorder.quantities else None, "unit": None}],
        columns=grid.values.shape[1] - has_time if envelope is None else envelope.shape[1],
        needs=_needed(
            quantity=not recorder.elements,
            unit=True,
            elements=not recorder.quantities,
            dt_s=envelope is None and not has_time,
        ),
    )


def _of_plain(table: PlainTable, options: FileOptions) -> Contents:
    units = {heading.unit: heading.place for heading in table.headings}
    dt_s = table.timing(options).dt_s if table.time else None
    return Contents(
        file=table.grid.sheet.place(),
        format="plain",
        cases=[{"name": table.default_case, "dt_s": dt_s, "samples": len(table.grid.values)}],
        skipped_cases=[],
        elements=list(dict.fromkeys(heading.name for heading in table.headings)),
        storeys=[],
        quantities=[
            {"quantity": quantity_in(unit_named(unit, place)) if unit else None, "unit": unit or None}
            for unit, place in units.items()
        ],
        columns=len(table.headings),
        needs=_needed(unit="" in units, dt_s=table.time is None),
    )


def _needed(**options: bool) -> list[str]:
    return [name for name, is_needed in options.items() if is_needed]
