"""Puts the text of a history's file into its request. A job never opens a path."""

from pathlib import Path
from typing import Any

from rules.engine.faults import Fault, InvalidInput
from rules.engine.values import text_fault
from services.foundations.errors import TooLarge
from services.foundations.settings import Settings
from services.scripting.records import content_of, unreadable


def with_history_text(body: Any, folder: Path, settings: Settings) -> Any:
    history = body.get("history") if isinstance(body, dict) else None
    if not isinstance(history, dict) or "text" in history or text_fault(history.get("file"), 4096):
        return body
    from services.files.records.source import text_of

    path = folder / history["file"]
    try:
        with path.open("rb") as file:
            text = text_of(content_of(file, settings))
    except InvalidInput as error:
        raise InvalidInput(Fault("history.file", reason) for _, reason in error.faults) from None
    except (OSError, TooLarge) as error:
        raise InvalidInput([unreadable("history.file", error)]) from None
    return body | {"history": history | {"file": path.name, "text": text}}
