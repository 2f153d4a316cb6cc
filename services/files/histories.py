"""A run's time series, kept apart from the result as one NumPy archive of single-precision tables."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson
from numpy.lib import format as npy
from numpy.typing import NDArray

from calc.dynamics.response import Series
from rules.engine.faults import Fault, InvalidInput
from rules.engine.values import choice_fault

_INDEX = "index"


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    values: Series  # a row for each time


def history_name(run: int) -> str:
    return f"runs/{run}/histories.npz"


def is_history(name: str) -> bool:
    return name.startswith("runs/") and name.endswith("/histories.npz")


def runs_among(names: Iterable[str]) -> list[int]:
    """The runs whose histories are among these files."""
    return sorted(int(name.split("/")[1]) for name in names if is_history(name))


class _Recorder(io.RawIOBase):
    """A file that notes what is written at each position, since a copy of a run's histories is large and slow.

    `zipfile` goes back only to write a whole header again.
    """

    def __init__(self) -> None:
        self.pieces: dict[int, memoryview] = {}
        self._position = 0

    def seek(self, offset: int, whence: int = 0, /) -> int:
        self._position = self._position + offset if whence == io.SEEK_CUR else offset
        return self._position

    def write(self, data: Any, /) -> int:
        piece = self.pieces[self._position] = memoryview(data)
        self._position += piece.nbytes
        return piece.nbytes


def pack_histories(step_s: float, tables: Mapping[str, Table]) -> list[memoryview]:
    """Gives the pieces of the file that `np.savez` would write."""
    index = {"step_s": step_s, "columns": {name: table.columns for name, table in tables.items()}}
    arrays: dict[str, NDArray[Any]] = {
        name: np.ascontiguousarray(table.values, "<f4").reshape(len(table.values), -1) for name, table in tables.items()
    }
    arrays[_INDEX] = np.frombuffer(orjson.dumps(index), np.uint8)
    with _Recorder() as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                npy.write_array_header_1_0(entry, npy.header_data_from_array_1_0(array))
                entry.write(array.data)
    return list(file.pieces.values())


class Histories:
    def __init__(self, content: bytes) -> None:
        self._archive = np.load(io.BytesIO(content))
        index = orjson.loads(self._archive[_INDEX].tobytes())
        self.step_s: float = index["step_s"]
        self.columns: dict[str, list[str]] = index["columns"]

    def series(self, quantity: str) -> dict[str, Series]:
        """Gives a quantity's series by column, with `time_s` first."""
        if fault := choice_fault(quantity, self.columns):
            raise InvalidInput([Fault("quantity", fault)])
        values = np.ascontiguousarray(self._archive[quantity].T)
        time = (np.arange(values.shape[1]) * self.step_s).astype(np.float32)
        return {"time_s": time} | dict(zip(self.columns[quantity], values, strict=True))


def as_csv(series: Mapping[str, Series]) -> bytes:
    rows = orjson.dumps(np.column_stack(list(series.values())), option=orjson.OPT_SERIALIZE_NUMPY)
    return ",".join(series).encode() + b"\r\n" + rows[2:-2].replace(b"],[", b"\r\n") + b"\r\n"
