"""The image is built from pinned versions. If a test here fails, run `make constraints`."""

import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.needs import ROOT
from tests.test_dependencies import DECLARED

TEXT = (ROOT / "constraints.txt").read_text(encoding="utf-8")
PINS = dict(re.findall(r"^([a-z0-9-]+)==([\w.]+)$", TEXT, re.M))
IMAGE = {
    "python_version": "3.11",
    "python_full_version": "3.11.2",
    "sys_platform": "linux",
    "platform_system": "Linux",
    "os_name": "posix",
}


def needed(requirements, extras=()):
    """What a package needs in turn is known only where the pinned version is the installed one."""
    for each in requirements:
        if not each.marker or any(each.marker.evaluate(IMAGE | {"extra": extra}) for extra in ("", *extras)):
            yield each
            with suppress(PackageNotFoundError):
                if (installed := distribution(each.name)).version == PINS.get(canonicalize_name(each.name)):
                    yield from needed(map(Requirement, installed.requires or ()), each.extras)


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    for each in needed(DECLARED.values()):
        assert PINS[canonicalize_name(each.name)] in each.specifier, each


def test_the_file_has_only_pins_and_names_no_index():
    assert len(PINS) == sum(not line.startswith("#") for line in TEXT.splitlines())
    assert "://" not in TEXT


def test_the_image_is_built_from_it():
    assert "--constraint /source/constraints.txt" in (ROOT / "Dockerfile").read_text()
    assert "!constraints.txt" in (ROOT / ".dockerignore").read_text().splitlines()
