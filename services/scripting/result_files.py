"""Reads the files of results that a request names. A job knows them only by their relative paths."""

from collections.abc import Container
from pathlib import Path, PurePosixPath
from typing import Any

from api_spec.assessments import MOST_FILES
from rules.engine.faults import MOST_FAULTS, Fault, refuse_any
from rules.engine.values import text_fault
from services.files.results import limit_bytes
from services.files.uploads import Upload, Uploads, is_own_name
from services.foundations.settings import MB, Settings
from services.scripting.records import unreadable


def paths_in(body: Any, folder: Path) -> dict[int, Path]:
    """Find the file of each entry of `results`, by its position. Other faults are left for validation to find."""
    entries = body.get("results") if isinstance(body, dict) else None
    if not isinstance(entries, list) or len(entries) > MOST_FILES:
        return {}
    files = (entry.get("file") if isinstance(entry, dict) else None for entry in entries)
    return {index: folder / _written(file) for index, file in enumerate(files) if not text_fault(file, 4096)}


def with_result_files(body: Any, folder: Path, settings: Settings) -> tuple[Any, Uploads]:
    """Give the request, with the name under which each file is kept, and the files."""
    if not (paths := paths_in(body, folder)):
        return body, {}
    entries, names, uploads, faults = list(body["results"]), dict[Path, str](), dict[str, Upload](), list[Fault]()
    for index, path in paths.items():
        if path not in names:
            names[path] = name = _kept_name(_written(entries[index]["file"]), uploads)
            try:
                uploads[name] = Upload(name, _content_of(path, settings))
            except OSError as error:
                faults.append(unreadable(f"results[{index}].file", error))
        entries[index] = entries[index] | {"file": names[path]}
    refuse_any(faults[:MOST_FAULTS])
    return body | {"results": entries}, uploads


def _written(file: Any) -> PurePosixPath:
    return PurePosixPath(file.replace("\\", "/"))


def _content_of(path: Path, settings: Settings) -> bytes:
    limit_bytes(path.stat().st_size, settings)
    with path.open("rb") as file:
        return file.read(settings.max_import_mb * MB + 1)  # a pipe has no size


def _kept_name(path: PurePosixPath, taken: Container[str]) -> str:
    """A file outside the request's folder keeps only its own name and that of its folder."""
    parts = [part for part in path.parts if part != ".." and not part.endswith(("/", ":"))]
    name = first = "/".join(parts if len(parts) == len(path.parts) else parts[-2:])
    number = 1
    while name in taken or is_own_name(name):
        number += 1
        name = f"{number}/{first}"
    return name
