"""Readers of other programs' results: OpenSees recorders, tables of ETABS and SAP2000, and plain tables.

    parts = (read_results(content, FileOptions(**entry, path=f"results[{n}]"), settings, storeys) for ...)
    results = merge(chain([Results(cases_of_the_request, source="cases")], parts), settings)

Values come back in mm, rad, kN and kN·m. Bad input raises `InvalidInput` with one fault, whose path is an option or a
place in the file. Input past a limit raises `TooLarge`.
"""

from services.files.results.cases import (
    Case,
    ElementResults,
    Envelope,
    History,
    Results,
    Series,
    Skipped,
    StoreyResults,
    histories_of,
)
from services.files.results.contents import Contents, contents_of
from services.files.results.limits import limit_bytes
from services.files.results.merging import merge
from services.files.results.options import FileOptions, Storey
from services.files.results.reading import read_results
from services.files.results.recorder_xml import is_recorder_xml

__all__ = [
    "Case",
    "Contents",
    "ElementResults",
    "Envelope",
    "FileOptions",
    "History",
    "Results",
    "Series",
    "Skipped",
    "Storey",
    "StoreyResults",
    "contents_of",
    "histories_of",
    "is_recorder_xml",
    "limit_bytes",
    "merge",
    "read_results",
]
