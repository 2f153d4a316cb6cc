import json
import os

import pytest
from click.testing import CliRunner

from services.cli import main


@pytest.fixture
def kentei(tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder and with only the settings that it is given."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("KENTEI_")] + ["FORCE_COLOR"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return lambda *arguments, **options: CliRunner().invoke(main, [*map(str, arguments)], **options)


@pytest.fixture
def check(kentei, tmp_path):
    """Saves a body, or bytes, and runs `check` on the file."""

    def run(body, *flags, **options):
        file = tmp_path / "request.json"
        file.write_bytes(body if isinstance(body, bytes) else json.dumps(body).encode())
        return kentei("check", file, *flags, **options)

    return run
