"""The versions of kentei and its rule packs, which each submission and each result records."""

from functools import cache
from importlib.metadata import version

from packaging.version import InvalidVersion, Version

from rules.engine.messages import Message
from rules.engine.result_types import Versions
from rules.registry import pack_versions
from services.foundations.errors import CannotCompute


@cache
def engine_version() -> str:
    return version("kentei")


def installed() -> Versions:
    return {"engine_version": engine_version(), "packs": pack_versions()}


def require_as_new_as(submission: Versions) -> None:
    """A worker that is behind the server would leave out rules and fields in silence."""
    for name, wanted in _lacking(installed(), submission):
        raise CannotCompute(
            Message(
                "worker_outdated",
                "The worker lacks {name} {version}, which the server has. Install it, and submit again.",
                name=name,
                version=wanted,
            )
        )


def upgraded_since(result: Versions) -> bool:
    """Whether kentei or a pack is newer than when the result was computed."""
    return bool(_lacking(result, installed()))


def _lacking(versions: Versions, wanted: Versions) -> list[tuple[str, str]]:
    own = _by_name(versions)
    return [(name, new) for name, new in _by_name(wanted).items() if name not in own or _is_older(own[name], new)]


def _by_name(versions: Versions) -> dict[str, str]:
    return {pack["name"]: pack["version"] for pack in versions["packs"]} | {"kentei": versions["engine_version"]}


def _is_older(own: str, wanted: str) -> bool:
    try:
        return Version(own) < Version(wanted)
    except InvalidVersion:
        return own != wanted
