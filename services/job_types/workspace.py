"""What a type of job may use, the same on a worker and on the command line."""

import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from dataclasses import dataclass, field
from typing import IO

from rules.engine.messages import Message
from services.files.record_summary import Record
from services.foundations.errors import NotFound
from services.foundations.settings import Settings

Progress = Callable[[float], None]  # told the fraction done; it raises when the job must stop


class Spool(MutableMapping[str, bytes]):
    """A job's files by name, held on disk until the job ends. Even a killed process leaves nothing behind."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places: dict[str, tuple[int, int]] = {}
        self._lock = threading.Lock()

    def __setitem__(self, name: str, content: bytes) -> None:
        self.write(name, [content])

    def write(self, name: str, pieces: Iterable[bytes | memoryview]) -> None:
        with self._lock:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._places[name] = self._file.seek(0, 2), sum(map(self._file.write, pieces))

    def __getitem__(self, name: str) -> bytes:
        start, size = self._places[name]
        with self._lock:
            assert self._file
            self._file.seek(start)
            return self._file.read(size)

    def __delitem__(self, name: str) -> None:
        del self._places[name]

    def size_of(self, name: str) -> int:
        return self._places[name][1]

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._places))

    def __len__(self) -> int:
        return len(self._places)

    def __del__(self) -> None:
        if self._file:
            self._file.close()


def _no_record(record_id: str) -> Record:
    raise NotFound(Message("no_such_record", "There is no such record."))


@dataclass(frozen=True)
class Workspace:
    settings: Settings = field(default_factory=Settings)
    record: Callable[[str], Record] = _no_record
    progress: Progress = lambda _: None
    files: Spool = field(default_factory=Spool)
