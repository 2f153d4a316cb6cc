"""Turns the motions that name files into records, which is all that a job knows."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from api_spec.analyses import FileMotion
from api_spec.base import Number, load
from api_spec.records import reading_options
from rules.engine.faults import Fault, InvalidInput, join_path, refuse_any
from rules.engine.values import text_fault
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import Settings
from services.job_types.base import limit_length
from services.scripting.history import with_history_text
from services.scripting.records import content_of, unreadable

Upload = Callable[..., str]  # takes a file, its name and its options, and gives the record's id
_OPTIONS = tuple(reading_options(Number))


def files_named(body: Any, folder: Path) -> list[Path]:
    """The files that `with_records` would read. The request has not been validated yet."""
    if not isinstance(body, dict):
        return []
    parts = body["motions"] if isinstance(body.get("motions"), list) else [body.get("history")]
    names = (part.get("file") for part in parts if isinstance(part, dict))
    return [folder / str(name) for name in names if not text_fault(name, 4096)]


def with_records(body: Any, folder: Path, settings: Settings, upload: Upload) -> Any:
    """Reads the files that a request names: those of its motions, or that of its history."""
    if not (isinstance(body, dict) and isinstance(body.get("motions"), list)):
        return with_history_text(body, folder, settings)
    limit_length(body, "motions", settings, "max_motions")
    motions, faults, ids = list(body["motions"]), list[Fault](), dict[str, str]()
    project = {"project": body["project"]} if isinstance(body.get("project"), str) else {}
    for index, motion in enumerate(motions):
        if not (isinstance(motion, dict) and "file" in motion):
            continue
        try:
            scaling = load(FileMotion(), motion)
            path = folder / scaling.pop("file")
            options = {"name": path.name[:200]} | {name: scaling.pop(name) for name in _OPTIONS if name in scaling}
            if (key := repr((path, options))) not in ids:
                with path.open("rb") as file:
                    ids[key] = upload(content_of(file, settings), **project, **options)
            motions[index] = {"record": ids[key], **scaling}
        except InvalidInput as error:
            faults += [Fault(join_path(f"motions[{index}]", inner or "file"), text) for inner, text in error.faults]
        except (OSError, Unreadable, TooLarge) as error:
            faults.append(unreadable(f"motions[{index}].file", error))
    refuse_any(faults)
    return body | {"motions": motions}
