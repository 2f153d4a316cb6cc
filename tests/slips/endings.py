"""Runs a command on an input that release 0.1.0 got wrong, and holds it to the endings that are right."""

import json
import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from services.cli import main
from tests.support.needs import shared_file

HERE = Path(__file__).parent


def cases_in(name):
    """Each has the command to `run`, what is `right`, and the endings to `accept`."""
    return json.loads((HERE / f"{name}.json").read_text("utf-8"))


def run(case, tmp_path, monkeypatch):
    """The exit status and the output. A request finds other people's records two folders above itself."""
    command, file, *_ = arguments = case["run"].split()
    folder = Path(file).parent
    shutil.copytree(HERE / folder, tmp_path / "slips" / folder)
    if command == "analyze":
        for record in re.findall(r'"\.\./\.\./(records/[^"]+)"', (HERE / file).read_text("utf-8")):
            (tmp_path / "records").mkdir(exist_ok=True)
            shutil.copyfile(shared_file(record), tmp_path / record)
    monkeypatch.chdir(tmp_path / "slips")
    return CliRunner().invoke(main, [*arguments, "--json"], catch_exceptions=False)


def is_accepted(case, outcome):
    return any(_ends_so(outcome, **ending) for ending in case["accept"])


def _ends_so(outcome, exit, says="", values=None):
    if outcome.exit_code not in exit or not re.search(says, outcome.output):
        return False
    wanted = (values or {}).items()
    return all(_at(json.loads(outcome.stdout), path) == pytest.approx(value, rel=0.005) for path, value in wanted)


def _at(value, path):
    for step in path.split("."):
        if isinstance(value, list):
            value = len(value) if step == "count" else value[int(step)] if int(step) < len(value) else {}
        else:
            value = value.get(step)
    return value
