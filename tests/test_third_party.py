"""The list of third-party files is all that a new maintainer needs."""

import pytest

from tests.support.needs import shared_file
from tests.support.third_party import FILES, TESTS, download, sha256


@pytest.mark.parametrize("name", FILES)
def test_each_file_has_its_source_and_is_the_one_listed(name):
    assert FILES[name].keys() == {"credit", "licence", "url", "sha256"}
    assert sha256(shared_file(name).read_bytes()) == FILES[name]["sha256"]


def test_a_test_cannot_read_a_file_that_is_not_listed():
    with pytest.raises(AssertionError, match=r"records/README\.md to tests/third_party\.toml"):
        shared_file("records", "README.md")


def test_no_listed_file_is_among_the_tests():
    ours = {
        sha256(path.read_bytes()) for path in TESTS.rglob("*") if path.is_file() and path.parent.name != "__pycache__"
    }
    assert [name for name, listed in FILES.items() if listed["sha256"] in ours] == []


def test_a_download_keeps_only_the_listed_bytes_and_names_each_failure(tmp_path):
    for name, content in (("sound", b"1\r\n"), ("changed", b"1\n")):
        (tmp_path / name).write_bytes(content)
    files = {
        f"records/{name}": {"url": (tmp_path / name).as_uri(), "sha256": sha256(b"1\r\n")}
        for name in ("absent", "changed", "sound")
    }
    absent, changed = failures = download(files, tmp_path / "shared")
    assert absent.startswith("records/absent:") and "cannot be read" in absent
    assert changed.startswith("records/changed:") and "SHA-256" in changed
    assert {path.name: path.read_bytes() for path in tmp_path.glob("shared/records/*")} == {"sound": b"1\r\n"}
    (tmp_path / "sound").unlink()
    assert download(files, tmp_path / "shared") == failures  # what is there is not fetched again
