"""Options that several commands take."""

from pathlib import Path

import click

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
data_dir = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder of the SQLite database.  [default: KENTEI_DATA_DIR, or kentei-data]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
file = click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path))
