"""Slow tests are left out only when nobody asked for them."""

import subprocess
import sys

import pytest

from tests.support.needs import ROOT
from tests.support.slow import SUITES

SAMPLE = """
import pytest

def test_quick(): pass
def test_store(backend): pass
@pytest.mark.slow
def test_marked(): pass
"""
QUICK = {"test_quick", "test_store[sqlite]"}
EVERY = QUICK | {"test_store[postgresql]", "test_marked", "test_fault"}


def test_every_slow_suite_exists():
    assert [suite for suite in SUITES if not (ROOT / suite).exists()] == []


@pytest.mark.slow
@pytest.mark.parametrize(("arguments", "expected"), [([], QUICK), (["--all"], EVERY), (["tests"], EVERY)])
def test_what_is_run(arguments, expected, tmp_path):
    (tmp_path / "tests/faults").mkdir(parents=True)
    (tmp_path / "tests/test_sample.py").write_text(SAMPLE)
    (tmp_path / "tests/faults/test_fault.py").write_text("def test_fault(): pass")
    (tmp_path / "pytest.ini").write_text(f"[pytest]\ntestpaths = tests\npythonpath = '{ROOT}'\nmarkers = slow")
    command = [sys.executable, "-m", "pytest", "-p", "tests.conftest", "--collect-only", "--quiet", *arguments]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert {line.partition("::")[2] for line in output.splitlines() if "::" in line} == expected
    assert ("make test ALL=1" in output) == (expected == QUICK)
