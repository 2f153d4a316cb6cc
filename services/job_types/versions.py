"""The versions of kentei and its rule packs, which each submission and each result records."""

from functools import cache
from importlib.metadata import version

from packaging.version import InvalidVersion, Version

from rules.engine.json_types import Json
from rules.registry import pack_versions
from services.foundations.errors import CannotCompute


@cache
def engine_version() -> str:
    return version("kentei")


def installed() -> Json:
    return {"engine_version": engine_version(), "packs": pack_versions()}


def require_as_new_as(submission: Json) -> None:
    """A worker that is behind the server would leave out rules and fields in silence."""
    for name, wanted in _lacking(installed(), submission):
        raise CannotCompute(f"The worker lacks {name} {wanted}, which the server has. Install it, and submit again.")


def upgraded_since(result: Json) -> bool:
    """Whether kentei or a pack is newer than when the result was computed."""
    return bool(_lacking(result, installed()))


def _lacking(versions: Json, wanted: Json) -> list[tuple[str, str]]:
    own = _by_name(versions)
    return [(name, new) for name, new in _by_name(wanted).items() if name not in own or _is_older(own[name], new)]


def _by_name(versions: Json) -> dict[str, str]:
    return {pack["name"]: pack["version"] for pack in versions["packs"]} | {"kentei": versions["engine_version"]}


def _is_older(own: str, wanted: str) -> bool:
    try:
        return Version(own) < Version(wanted)
    except InvalidVersion:
        return own != wanted
