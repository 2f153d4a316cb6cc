"""Reads one file of results."""

from collections.abc import Sequence

from services.files.results.cases import Results
from services.files.results.limits import limit_bytes
from services.files.results.options import FileOptions, Storey
from services.foundations.settings import Settings


def read_results(content: bytes, options: FileOptions, settings: Settings, storeys: Sequence[Storey] = ()) -> Results:
    """Reads a file of any known format, zipped or not. `storeys` are the request's, from the ground up."""
    limit_bytes(len(content), settings)
    raise NotImplementedError
