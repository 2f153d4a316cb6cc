"""One presenter for each type of job. The module with the type's name gives it as `PRESENTER`."""

from importlib import import_module
from typing import Any

from api_spec.job_types import REGISTRY
from rules.engine.json_types import Json
from rules.engine.result_types import Result
from services.outputs.presenters.base import Gettext, Presenter


def presenter_class(type_name: str) -> type[Presenter[Any]]:
    found: type[Presenter[Any]] = import_module(f"{__name__}.{type_name}").PRESENTER
    return found


def type_title(name: str, _: Gettext) -> str:
    """A name that this version does not know is shown as it is."""
    return presenter_class(name).title(_) if any(name == each.name for each in REGISTRY) else name


def presenter_of(type_name: str, request: Json, result: Result) -> Presenter[Any]:
    return presenter_class(type_name).for_request(request)(request, result)
