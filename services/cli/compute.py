"""The commands that run a job, here or on a server."""

import sys
from pathlib import Path
from typing import Any

import click

from api_spec.formats import KEEP_HISTORIES, LANGUAGES
from api_spec.job_types import REGISTRY, Registered
from services.cli import options, outputs
from services.cli.exits import Exit
from services.cli.result_options import read_with_results, result_options
from services.cli.uploads import content_of, read_uploads, upload_options


def _command(job_type: Registered) -> click.Command:
    takes_files, holds = job_type.takes_files, "a request in JSON"
    if takes_files:
        holds += ", a schedule (CSV, TSV, XLSX) or a model (IFC, ST-Bridge)"

    @click.command(job_type.command, help=f"{job_type.help}\n\nFILE is {holds}. Nothing is stored without --server.")
    @options.file
    @click.option("--server", metavar="URL", help="Run the job on this server, and wait for the result.")
    @click.option("--label", "labels", metavar="NAME=VALUE", multiple=True, help="Label the job. May be repeated.")
    @click.option("--details", is_flag=True, help="Show every check of every member.")
    @click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Write a calculation sheet (HTML).")
    @click.option("--lang", type=click.Choice(LANGUAGES), help="The language of the sheet.  [default: en]")
    @click.option("--mark", help="Put only the members with this mark on the sheet.")
    @outputs.exports
    @options.as_json
    def command(
        file: Path,
        server: str | None,
        labels: tuple[str, ...],
        details: bool,
        report: Path | None,
        lang: str | None,
        mark: str | None,
        exports: tuple[Path, ...],
        as_json: bool,
        hints: bool = False,
        keep_histories: str | None = None,
        **choices: Any,
    ) -> None:
        from api_spec.labels import with_labels
        from services.cli.remote import Remote
        from services.files.strict_json import read_json
        from services.foundations.settings import Settings
        from services.job_types.base import job_type_named
        from services.outputs.presenters import presenter_of
        from services.outputs.terminal.console import console, print_json, progress_bar
        from services.scripting.local import Local
        from services.scripting.motions import files_named, with_records

        if report is None and (lang or mark is not None):
            raise click.UsageError("--lang and --mark need --report.")
        outputs.refuse_unwritable(
            report, exports, sources=[file, *(each for each in choices.values() if isinstance(each, Path))]
        )
        settings = Settings.from_environment()
        content = content_of(file, settings)
        if job_type.takes_results:
            body, uploads = read_with_results(file, content, settings, report=report, exports=exports, **choices)
        else:
            body, uploads = read_uploads(file, content, settings, **choices) if takes_files else ({}, {})
            body = body if uploads else read_json(content, settings)
        outputs.refuse_unwritable(report, exports, sources=files_named(body, file.parent))
        body = with_labels(body, labels, "--label")
        if hints and isinstance(body, dict):
            body["hints"] = True
        if keep_histories and isinstance(body, dict):
            body["keep_histories"] = keep_histories
        if not uploads and _read_as_shift_jis(content):
            click.echo("Note: the file was read as Shift-JIS. If a mark looks wrong, save it as UTF-8.", err=True)
        # An unset shell variable after --server must not mean that nothing is stored.
        runner = Local(settings) if server is None else Remote(server, settings.api_key)
        body = with_records(body, file.parent, settings, runner.upload)
        with progress_bar("Computing") as progress:
            result = runner.run(job_type_named(job_type.name), body, progress, uploads)
        if report:
            outputs.write(report, runner.sheet(lang or "en", mark), "--report")
        for path in exports:
            outputs.write(path, runner.export(outputs.format_of(path)), "--export")
        if as_json:
            print_json(result)
        else:
            presenter_of(job_type.name, body, result).print(console(), details)
        sys.exit(Exit[result["verdict"].upper()])

    hints_option = click.option("--hints", is_flag=True, help="Suggest changes that make a failing member pass.")
    if job_type.keeps_histories:
        about = "Which runs keep their time histories. The result is the same.  [default: all]"
        click.option("--keep-histories", type=click.Choice(KEEP_HISTORIES), help=about)(command)
    with_files = upload_options(command) if takes_files else command
    with_files = result_options(with_files) if job_type.takes_results else with_files
    return hints_option(with_files) if job_type.gives_hints else with_files


def _read_as_shift_jis(content: bytes) -> bool:
    """Shift-JIS is a guess, since other code pages share its bytes. JSON in UTF-16 always has a zero byte."""
    return b"\0" not in content and content.decode(errors="ignore").encode() != content


COMMANDS = [_command(job_type) for job_type in REGISTRY]
