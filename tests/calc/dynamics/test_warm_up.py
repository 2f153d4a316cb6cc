"""Where the compiled solver is kept, and how it gets there before the first analysis."""

import os
import shutil
import subprocess
import sys

import pytest

from calc.dynamics.kernels import cache
from calc.dynamics.warm_up import warm_up
from tests.support.needs import ROOT

PLACES = (*cache.ROOT_VARIABLES, "HOME", "USERPROFILE")
ANALYSES_AND_CYCLIC_TESTS = """
from calc.dynamics.kernels.imposed_steps import drive_law, drive_spring
from calc.dynamics.kernels.time_loop import advance_frame, advance_shear_model
from rules.registry import kinds
from services.foundations.examples import bundled
from services.scripting import analyze, cyclic

for name in ("chevron-braced", "rubber-40c"):
    analyze(bundled(name))
for kind, unit in (("rubber_damper", "mm"), ("wedge_joint", "rad")):
    cyclic({"member": kinds()[kind].example, "sine": {f"amplitude_{unit}": 0.01, "cycles": 1, "period_s": 1}})
for each in (advance_frame, advance_shear_model, drive_law, drive_spring):
    print(each.stats.cache_hits.total(), each.stats.cache_misses.total())
"""


def python(*arguments, cwd=ROOT):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, check=False)


@pytest.fixture
def nowhere_to_write(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    for name in PLACES:
        monkeypatch.setenv(name, str(tmp_path / "file"))  # no folder can be made in a file


@pytest.mark.slow
def test_after_warming_up_no_job_compiles():
    assert warm_up()
    outcome = python("-c", ANALYSES_AND_CYCLIC_TESTS)
    assert outcome.stdout.splitlines() == ["1 0"] * 4, outcome.stderr


def test_warming_up_again_does_not_import_numba():
    assert warm_up()
    outcome = python("-X", "importtime", "-m", "calc.dynamics.warm_up")
    assert (outcome.returncode, "llvmlite" in outcome.stderr, "numba" in outcome.stderr) == (0, True, False)


@pytest.mark.usefixtures("nowhere_to_write")
def test_warming_up_says_when_there_is_nowhere_to_write():
    outcome = python("-m", "calc.dynamics.warm_up")
    assert (outcome.returncode, "Set NUMBA_CACHE_DIR" in outcome.stderr) == (1, True)


@pytest.mark.usefixtures("nowhere_to_write")
def test_the_first_writable_folder_is_written_and_every_folder_is_read(tmp_path, monkeypatch):
    cache.write("code", b"lost")
    assert cache.read("code") is None
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    cache.write("code", b"kept")
    assert cache.writable_folder().is_relative_to(tmp_path / "user")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    assert cache.writable_folder().is_relative_to(tmp_path / "chosen")
    assert cache.read("code") == b"kept"


def test_the_folder_follows_the_sources_and_the_processor_but_not_the_place_of_the_code(tmp_path, monkeypatch):
    def folder(checkout):
        return python("-c", f"import {cache.__name__} as cache; print(cache.writable_folder())", cwd=checkout).stdout

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    shutil.copytree(ROOT / "calc", tmp_path / "calc")
    seen = [folder(tmp_path)]
    assert seen == [folder(ROOT)]
    for source in ("dampers.py", "dynamics/kernels/force_laws/brb.py"):
        with (tmp_path / "calc" / source).open("a") as file:
            file.write(os.linesep)
        seen.append(folder(tmp_path))
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert len({*seen, folder(tmp_path)}) == 4
