"""Options that several commands take."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from services.foundations.store.database import Database

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
data_dir = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder of the SQLite database.  [default: KENTEI_DATA_DIR, or kentei-data]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
file = click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path))


def database_in(data_dir: Path | None, *, create: bool = False) -> "Database":
    """Opens the database that `--data-dir` or the settings name."""
    from services.foundations.settings import Settings
    from services.foundations.store.schema import open_database

    return open_database(Settings.from_environment(data_dir=data_dir), create=create)
