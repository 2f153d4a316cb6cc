"""`python -m tests.support.third_party` downloads the listed files that are missing or changed."""

import hashlib
import os
import sys
import tomllib
from pathlib import Path
from urllib.request import urlopen

TESTS = Path(__file__).parents[1]
FOLDER = Path(os.environ.get("KENTEI_TEST_SHARED", TESTS.parents[1] / "shared"))
FILES = tomllib.loads((TESTS / "third_party.toml").read_text(encoding="utf-8"))


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def download(files, folder):
    """Returns a line for each file that could not be had."""
    failures = []
    for name, listed in files.items():
        path = folder / name
        if path.exists() and sha256(path.read_bytes()) == listed["sha256"]:
            continue
        try:
            with urlopen(listed["url"], timeout=60) as response:
                content = response.read()
        except OSError as error:
            failures.append(f"{name}: {listed['url']} cannot be read: {error}")
            continue
        if sha256(content) == listed["sha256"]:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        else:
            failures.append(f"{name}: {listed['url']} does not have the listed SHA-256")
    return failures


if __name__ == "__main__":
    sys.exit("\n".join(download(FILES, FOLDER)) or 0)
