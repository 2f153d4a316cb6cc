"""The bundled examples: whole requests that need no outside file."""

from pathlib import Path

import orjson

from rules.engine.json_types import Json

_FILES = {path.stem: path for path in sorted(Path(__file__).parent.rglob("*.json"))}


def example_names() -> list[str]:
    return list(_FILES)


def bundled(name: str) -> Json:
    body: Json = orjson.loads(_FILES[name].read_bytes())
    return body
