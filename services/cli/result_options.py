"""What `kentei assess` takes besides a request in JSON: files of results, and what they do not state."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from services.cli.options import EXISTING_FILE
from services.cli.outputs import refuse_unwritable
from services.cli.uploads import content_of, read_uploads

if TYPE_CHECKING:
    from services.files.uploads import Uploads
    from services.foundations.settings import Settings


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


# The options of a file, as flags: the field of its entry in `results`, what the flag takes, and its help.
_OF_A_FILE: dict[str, tuple[Callable[[str], Any], str, str]] = {
    "case": (str, "NAME", "The name of the load case, if the file does not state it."),
    "quantity": (
        str,
        "NAME",
        "One of displacement, rotation, force, moment, drift or floor_displacement.",
    ),
    "unit": (str, "UNIT", "The unit, such as m or kN, if the file does not state it."),
    "elements": (_names, "ID,ID,…", "The ids of the elements, in the order of the file's columns."),
    "storeys": (_names, "NAME,NAME,…", "The names of the storeys, in the order of the file's columns."),
    "inside": (str, "PATH", "Read only this file from a zip archive."),
    "dt_s": (float, "SECONDS", "The time step of a file that has no time column."),
    "duration_s": (float, "SECONDS", "The expected duration of each load case."),
    "free_vibration_s": (float, "SECONDS", "The duration of free vibration at the end of each load case."),
    "cases_named": (_names, "NAME,NAME,…", "Also read these load cases, which are not time histories."),
}
_LIMITS = ("peak_drift_rad", "residual_drift_rad")
_NOT_GIVEN = "-"


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


_OPTIONS = (
    click.option(
        "--results",
        type=EXISTING_FILE,
        multiple=True,
        help="A results file from another program. May be repeated. The options from --case to --cases-named describe "
        f"these files. Give an option once for all files, or once per file in order ({_NOT_GIVEN} skips a file).",
    ),
    *(
        click.option(_flag(name), multiple=True, metavar=takes, help=text)
        for name, (_, takes, text) in _OF_A_FILE.items()
    ),
    click.option("--element", multiple=True, metavar="ID=MARK", help="An element and its member. May be repeated."),
    click.option("--storey", multiple=True, metavar="NAME=MM", help="Each storey and its height, the lowest first."),
    click.option("--peak-drift-rad", type=float, help="The limit of the peak drift.  [default: 0.01]"),
    click.option("--residual-drift-rad", type=float, help="The limit of the residual drift.  [default: 0.0025]"),
    click.option("--source", metavar="TEXT", help="The program and the model that gave the results."),
    click.option("--model", type=EXISTING_FILE, help="A BIM model with the members, if FILE is a request in JSON."),
)


def result_options(command: click.Command) -> click.Command:
    for option in _OPTIONS:
        command = option(command)
    return command


def read_with_results(
    file: Path, content: bytes, settings: "Settings", report: Path | None, exports: Sequence[Path], **flags: Any
) -> tuple[Any, "Uploads"]:
    """Give the request and its files. FILE is a request in JSON, a schedule or a model."""
    from services.scripting.result_files import paths_in, with_result_files

    body, added, uploads = _read_members(file, content, settings, flags)
    if not isinstance(body, dict):
        return body, {}
    entries = _entries(flags)
    if entries and isinstance(named := body.get("results", []), list):
        # Those of the request are found from its folder, and those of the flags from the working directory.
        added["results"] = [*named, *(each | {"file": _seen_from(file.parent, each["file"])} for each in entries)]
    body = _with_flags(body, added, flags)
    refuse_unwritable(report, exports, sources=list(paths_in(body, file.parent).values()))
    body, results = with_result_files(body, file.parent, settings)
    return body, {**uploads, **results}


def _read_members(
    file: Path, content: bytes, settings: "Settings", flags: dict[str, Any]
) -> tuple[Any, dict[str, Any], "Uploads"]:
    """Give the request in JSON if there is one, the options of a schedule or a model, and those files."""
    from services.files.strict_json import read_json
    from services.files.uploads import MODEL, SCHEDULE, Upload, role_of

    options = {name: flags[name] for name in ("name_contains", "ids", "waivers")}
    if role_of(Upload(file.name, content)) is not None:
        if flags[MODEL]:
            raise click.UsageError("--model needs FILE to be a request in JSON. Or give the model itself as FILE.")
        if not flags["results"]:
            raise click.UsageError("FILE contains only the members. Give the other program's results with --results.")
        return {}, *read_uploads(file, content, settings, flags[SCHEDULE], **options)
    body = read_json(content, settings)
    if not (source := flags[MODEL] or flags[SCHEDULE]):
        return body, *read_uploads(file, content, settings, None, **options)
    schedule = flags[SCHEDULE] if flags[MODEL] else None
    added, uploads = read_uploads(source, content_of(source, settings), settings, schedule, **options)
    if not uploads:
        raise click.UsageError(f"{source} is neither a schedule nor a model.")
    return body, added, uploads


def _seen_from(folder: Path, path: Path) -> str:
    folder, path = folder.absolute(), path.absolute()
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _entries(flags: dict[str, Any]) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [{"file": path} for path in flags["results"]]
    for name, (convert, _, _) in _OF_A_FILE.items():
        if not (texts := flags[name]):
            continue
        if not entries or len(texts) not in (1, len(entries)):
            count = f"There are {len(entries)} files after --results"
            raise click.UsageError(f"{count}. Give {_flag(name)} once for all of them, or once for each.")
        for entry, text in zip(entries, texts if len(texts) > 1 else texts * len(entries), strict=True):
            if text != _NOT_GIVEN:
                entry[name] = _converted(convert, text, name)
    return entries


def _with_flags(body: dict[str, Any], added: dict[str, Any], flags: dict[str, Any]) -> dict[str, Any]:
    """A flag adds to the request. It never replaces what the request states."""
    lists = {
        "elements": [{"id": name, "member": mark} for name, mark in _pairs(flags["element"], "element")],
        "storeys": [
            {"name": name, "height_mm": _converted(float, height, "storey")}
            for name, height in _pairs(flags["storey"], "storey")
        ],
        "limits": {name: flags[name] for name in _LIMITS if flags[name] is not None},
        "source": flags["source"],
    }
    added |= {name: value for name, value in lists.items() if value}
    if both := sorted(added.keys() & body.keys() - {"results"}):
        raise click.UsageError(f"The request already has the field {both[0]}, so an option cannot also give it.")
    return body | added


def _pairs(texts: Sequence[str], name: str) -> list[tuple[str, str]]:
    if lacking := [text for text in texts if "=" not in text]:
        raise click.BadParameter(f"{lacking[0]!r} must have the form NAME=VALUE", param_hint=_flag(name))
    return [(left.strip(), right.strip()) for left, _, right in (text.partition("=") for text in texts)]


def _converted(convert: Callable[[str], Any], text: str, name: str) -> Any:
    try:
        return convert(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a number", param_hint=_flag(name)) from None
