"""What a request says about one file of results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from rules.engine.faults import join_path
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.sheets import refusal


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

    def place(self, option: str) -> str:
        return join_path(self.path, option) if self.path else f"{self.file} ({option})"

    def refuse_contradiction(self, option: str, stated: str | float) -> NoReturn:
        message = Message("results.contradiction", "contradicts the file, which gives {stated}", stated=shown(stated))
        raise refusal(self.place(option), message)

    def require(self, option: str) -> NoReturn:
        raise refusal(
            self.place(option), Message("results.option_required", "is required, since the file does not state it")
        )

    def require_same(self, option: str, stated: Sequence[str]) -> None:
        """Refuses an option, if it is given, that lists other names than the file has."""
        if (given := getattr(self, option)) and set(given) != set(stated):
            self.refuse_contradiction(option, ", ".join(dict.fromkeys(stated)))
