"""The files that a computing command writes."""

from collections.abc import Sequence
from pathlib import Path

import click

from api_spec.formats import ENDINGS

exports = click.option(
    "--export",
    "exports",
    multiple=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the results to this .csv, .xlsx, .ifc, .bcf or .xml (JUnit) file. May be repeated.",
)


def format_of(path: Path) -> str:
    formats = {f".{ending}": format for format, ending in ENDINGS.items()}
    if (ending := path.suffix.lower()) not in formats:
        raise click.BadParameter(f"{path.name} must end in one of {', '.join(formats)}", param_hint="--export")
    return formats[ending]


def refuse_unwritable(report: Path | None, exports: Sequence[Path], sources: Sequence[Path | None]) -> None:
    """Refuse a path that cannot be written, before anything is computed."""
    for export in exports:
        format_of(export)
    for option, path in [("--report", report), *(("--export", path) for path in exports)]:
        if path and not path.parent.is_dir():
            raise click.BadParameter(f"there is no folder {path.parent}", param_hint=option)
        if path and path.exists() and any(each and each.exists() and path.samefile(each) for each in sources):
            raise click.BadParameter(f"it would overwrite the input {path}", param_hint=option)


def write(path: Path, content: bytes, option: str) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise click.BadParameter(f"cannot write {path}: {error.strerror}", param_hint=option) from None
