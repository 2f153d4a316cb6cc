import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from rules.engine.faults import InvalidInput
from services.files.results import FileOptions, Storey, read_results
from services.foundations.settings import Settings

SAMPLES = Path(__file__).parents[3] / "reference" / "results"
STOREYS = [Storey("1F", 4000), Storey("2F", 2000), Storey("3F", 1000)]


def read(content, file="f", settings=None, levels=STOREYS, **options):
    if isinstance(content, Path):
        content = content.read_bytes()
    content = content.encode() if isinstance(content, str) else content
    return read_results(content, FileOptions(file, path="results[0]", **options), settings or Settings(), levels)


def fault(content, **options):
    """The code and the place of the one fault."""
    with pytest.raises(InvalidInput) as raised:
        read(content, **options)
    (only,) = raised.value.faults
    return only.code.removeprefix("results."), only.path


def flat(results):
    """Every series, by case, element or storey, and name."""
    found = {}
    for case in results.cases.values():
        for name, element in case.elements.items():
            for series_name, series in element.series.items():
                found[case.name, name, series_name] = series.values.tolist() if len(series) == 1 else tuple(series)
        for name, storey in case.storeys.items():
            found[case.name, name] = storey.peak_drift_rad if storey.drift_rad is None else storey.drift_rad.tolist()
    return found


def workbook(sheets, number_format=None):
    """Sheets from text with commas. Strings are shared, as Excel saves them."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_numbers": True, "in_memory": True}) as book:
        style = number_format and book.add_format({"num_format": number_format})
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","), style)
    return content.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()
