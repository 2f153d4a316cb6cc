"""The manual's commands run and print what it says, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path

import pytest

from services.foundations.examples import bundled
from services.foundations.settings import Settings
from tests.support.needs import ROOT, need_program
from tests.support.stack import Stack

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.M | re.S)

# Pages whose commands another test runs.
RUN_ELSEWHERE = {
    "docs/guide/integration.md": "tests/services/outputs/exports/test_model_exports.py",
    "docs/guide/operations.md": "tests/deployment/test_compose.py",  # Docker is imitated; `Stack` starts the rest
}
# Blocks that cannot run here, by how they start.
NOT_RUN = (
    "make ",  # they install, and start these tests
    "py -m venv",  # Windows
    "python3 -m venv",  # downloads; tests/test_wheel.py installs without them
    ". .venv/bin/activate\npip install",  # likewise
    "python -m benchmarks.",  # minutes
    "KENTEI_TEST_FAULT_JOBS=",  # likewise
)


def blocks(page, *languages):
    return [code for language, code in FENCE.findall(PAGES[page]) if language in languages]


def script(page):
    return "".join(code for code in blocks(page, "sh", "bash", "console", "bat") if not code.startswith(NOT_RUN))


def one_line(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Stack("sqlite", tmp_path_factory.mktemp("manual")) as stack:
        yield stack.start()


@pytest.fixture(scope="module")
def job_id(server):
    """What the pages call ID."""
    body = bundled("timber-braced")
    job = server.http.post("/v1/analyses", json=body | {"motions": body["motions"][:1]}).json()
    return server.ended(job["id"], 300)["id"]


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if script(page) and page not in RUN_ELSEWHERE])
def test_the_commands_run(page, request, tmp_path):
    code = re.sub(r"(.*?) +# exits (\d)\n", r"status=0; \1 || status=$?; test $status = \2\n", script(page))
    if "curl" in code:
        need_program("curl")
        code = 'curl() { command curl --fail-with-body "$@"; }\n' + code
    if "/ID/" in code:
        code = code.replace("/ID/", f"/{request.getfixturevalue('job_id')}/")
    if "127.0.0.1" in code:
        code = code.replace("http://127.0.0.1:8000", request.getfixturevalue("server").url)

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/activate").touch()  # the PATH below does its work
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("KENTEI_", "FORCE_"))} | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "no_proxy": "127.0.0.1",
        # A rule pack is installed here, offline, and not into the tests' own environment.
        "PIP_TARGET": str(tmp_path / "packs"),
        "PYTHONPATH": str(tmp_path / "packs"),
        "PIP_NO_INDEX": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards
    }
    command = [need_program("bash"), "-euxo", "pipefail", "-c", code]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stderr
    for line in "".join(blocks(page, "text")).splitlines():
        assert one_line(line) in one_line(done.stdout)


@pytest.mark.parametrize(("page", "test"), RUN_ELSEWHERE.items())
def test_the_other_tests_still_read_their_pages(page, test):
    assert page in (ROOT / test).read_text(encoding="utf-8")


def test_no_command_hides_in_a_block_without_a_language():
    assert [code for page in PAGES for code in blocks(page, "") if re.match(r"(kentei|curl|python|make) ", code)] == []


def test_the_modules_that_the_pages_run_exist():
    modules = {name for text in PAGES.values() for name in re.findall(r"python -m (\w+(?:\.\w+)*)", text)}
    assert modules
    assert [name for name in modules if not find_spec(name)] == []


def test_every_setting_is_listed_with_its_default():
    listed = dict(re.findall(r"^\| `KENTEI_(\w+)` \| (.*?) \|", PAGES["docs/guide/operations.md"], re.M))
    defaults = {field.name.upper(): field.default for field in fields(Settings)}
    assert set(listed) == set(defaults)
    numbers = {name: value for name, value in defaults.items() if isinstance(value, int | float)}
    assert {name: float(listed[name].replace(",", "")) for name in numbers} == numbers


def links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", PAGES[page]))
    for link in re.findall(r"\]\((?!https?://)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        yield (ROOT / page).parent.joinpath(path or Path(page).name).resolve(), anchor


def anchors(path):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", path.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_resolves():
    broken = [
        (page, path.name, anchor)
        for page in PAGES
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_index_lists_every_page():
    listed = {path for path, _ in links("docs/README.md")}
    assert [page for page in PAGES if not page.startswith("README") and ROOT / page not in listed] == ["docs/README.md"]


@pytest.mark.parametrize("readme", ["README.md", "README.ja.md"])
def test_the_readme_leads_to_the_index(readme):
    assert (ROOT / "docs/README.md", "") in links(readme)
