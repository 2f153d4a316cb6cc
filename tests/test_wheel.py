"""The wheel works by itself, away from the checkout."""

import json
import os
import site
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.needs import ROOT
from tests.support.stack import Http, free_port, listening, until

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PACKAGES = PROJECT["tool"]["importlinter"]["root_packages"] + ["migrations"]
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("KENTEI_", "PYTHONPATH"))}


def run(*command, cwd):
    process = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8", timeout=300)
    assert process.returncode == 0, process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def scripts(wheel, tmp_path_factory):
    """The scripts folder of a new environment, which has the wheel and borrows only the dependencies."""
    home = tmp_path_factory.mktemp("environment")
    venv.create(home, symlinks=os.name != "nt")
    folder = home / ("Scripts" if os.name == "nt" else "bin")
    run(sys.executable, "-m", "pip", "--python", home, "install", "--no-deps", "--no-index", wheel, cwd=home)
    # Python does not read the .pth files of a folder added this way, so an editable install stays out of sight.
    (next(home.rglob("site-packages")) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return folder


def test_it_holds_every_source_file_migration_and_template(wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = (file for package in PACKAGES for file in (ROOT / package).rglob("[!.]*") if file.is_file())
    assert held == {file.relative_to(ROOT).as_posix() for file in files if "__pycache__" not in file.parts}
    assert {"migrations/versions/0001_initial.py", "services/server/http/templates/docs.html"} <= held


def test_the_code_that_runs_is_the_wheels(scripts, tmp_path):
    code = f"import json, sys; print(json.dumps([sys.path, [__import__(name).__file__ for name in {PACKAGES}]]))"
    search_path, files = json.loads(run(scripts / "python", "-c", code, cwd=tmp_path))
    assert str(ROOT) not in search_path
    assert all(Path(file).is_relative_to(scripts.parent) for file in files)


def test_it_checks_and_serves(scripts, tmp_path):
    kentei, port = scripts / "kentei", free_port()
    (tmp_path / "brace.json").write_text(run(kentei, "example", "timber_brb", cwd=tmp_path), encoding="utf-8")
    assert "Verdict: PASS" in run(kentei, "check", "brace.json", cwd=tmp_path)

    server = subprocess.Popen([kentei, "serve", "--port", str(port)], cwd=tmp_path, env=ENVIRONMENT)
    try:
        until(lambda: listening(port) or server.poll() is not None)
        with Http(f"http://127.0.0.1:{port}") as http:
            assert "swagger" in http.get("/docs").text
            assert "Verdict: PASS" in run(kentei, "check", "brace.json", "--server", http.base, cwd=tmp_path)
    finally:
        server.kill()
        server.wait()
    assert "The trail is valid" in run(kentei, "audit", "verify", cwd=tmp_path)
