"""The versions of kentei and its rule packs, which each submission and each result records."""

from functools import cache
from importlib.metadata import version

from packaging.version import InvalidVersion, Version

from rules.engine.results import Json
from rules.registry import pack_versions
from services.errors import CannotCompute


@cache
def engine_version() -> str:
    return version("kentei")


def installed() -> Json:
    return {"engine_version": engine_version(), "packs": pack_versions()}


def require_as_new_as(submission: Json) -> None:
    """A worker that is behind the server would leave out rules and fields in silence."""
    own = _by_name(installed())
    for name, wanted in _by_name(submission).items():
        if name not in own or _is_older(own[name], wanted):
            raise CannotCompute(
                f"The worker lacks {name} {wanted}, which the server has. Install it, and submit again."
            )


def _by_name(versions: Json) -> dict[str, str]:
    return {pack["name"]: pack["version"] for pack in versions["packs"]} | {"kentei": versions["engine_version"]}


def _is_older(own: str, wanted: str) -> bool:
    try:
        return Version(own) < Version(wanted)
    except InvalidVersion:
        return own != wanted
