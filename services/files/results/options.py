"""What a request says about one file of results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Storey(NamedTuple):
    """A storey of the request. The height is needed only for floor displacements."""

    name: str
    height_mm: float | None = None


@dataclass(frozen=True)
class FileOptions:
    """One entry of `results`, as `api_spec.result_files.ResultFile` loads and describes it: `FileOptions(**entry)`."""

    file: str
    inside: str | None = None
    case: str | None = None
    quantity: str | None = None
    unit: str | None = None
    elements: Sequence[str] | None = None
    storeys: Sequence[str] | None = None
    dt_s: float | None = None
    duration_s: float | None = None
    free_vibration_s: float | None = None
    cases_named: Sequence[str] = ()
    path: str = ""  # of the entry in the request, such as `results[2]`, for faults in its options
