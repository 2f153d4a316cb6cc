"""The `kentei` command. Each command imports what it needs when it runs, so that all start quickly."""

import gc
import io
import sys

import click

from services.cli import audit, catalogue, compute, diff, inspection, keys, record, serve, webhooks
from services.cli.exits import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="kentei")
def main() -> None:
    """Verify seismic members, with an audit trail.

    \b
    Exit status:
      0  pass
      1  fail, or the audit trail is broken
      2  the input or an option is not valid
      3  incomplete: something could not be checked
      4  no result could be computed
    """
    gc.set_threshold(20_000)  # requests and results are many small objects, in which there is no cycle to find
    sys.stdout = sys.stdout or io.TextIOWrapper(io.BytesIO())  # the caller closed it, and wants only the status
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a mark's letters


for module in (compute, diff, record, inspection, catalogue, serve, keys, webhooks, audit):
    for command in module.COMMANDS:
        main.add_command(command)
