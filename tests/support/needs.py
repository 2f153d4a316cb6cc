"""What some tests need beyond Python. Without it they skip; in CI they fail instead."""

import os
import shutil
from functools import cache
from pathlib import Path

import psycopg
import pytest

from tests.support import third_party

ROOT = Path(__file__).parents[2]
POSTGRES = os.environ.get("KENTEI_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")


def need(available, what):
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def need_program(name):
    need(shutil.which(name), name)
    return shutil.which(name)


def need_postgres():
    need(_postgres_answers(), "a PostgreSQL server at KENTEI_TEST_POSTGRES")


def shared_file(*parts):
    """Other people's files, which cannot be kept in the repository."""
    name = "/".join(parts)
    assert name in third_party.FILES, f"add {name} to tests/third_party.toml"
    path = third_party.FOLDER / name
    need(path.exists(), "the third-party files: see CONTRIBUTING.md")
    return path


@cache
def _postgres_answers():
    try:
        psycopg.connect(POSTGRES, connect_timeout=2).close()
    except psycopg.Error:
        return False
    return True
