"""People see a run by its number from 1 and its motion. Programs keep its index."""

import pytest

from services.foundations.examples import bundled
from services.foundations.language import translator
from services.foundations.settings import Settings
from services.job_types.registry import JOB_TYPES
from services.outputs.exports import export
from services.outputs.reports.of_job import subject_of
from services.outputs.run_names import RunNames
from services.outputs.terminal.console import console
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from services.use_cases.records import upload
from tests.services.outputs.exports.test_spreadsheets import tables
from tests.services.outputs.reports.test_findings import page
from tests.support.analyses import READING, RECORD
from tests.support.stack import Stack
from tests.support.store import Store

RUNS = [{"ground": {"name": "Kobe"}, "scale": scale} for scale in (1, 1, 1.5)]
NAME = "<b>{0}\\1"
FALLEN = f"Run 2 ({NAME} × 5000)"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The second of its two runs collapses."""
    with Stack("sqlite", tmp_path_factory.mktemp("runs")) as stack:
        store = Store(stack)
        record = upload(store.service, LOCAL, RECORD, "default", NAME, **READING).summary["id"]
        body = bundled("timber-braced") | {"motions": [{"record": record, "scale": s} for s in (1, 5000)]}
        yield store, store.run(submit(store.service, LOCAL, JOB_TYPES["analysis"], body))


def test_runs_of_one_motion_are_told_apart():
    assert [*map(RunNames(RUNS).title, range(3))] == ["Run 1 (Kobe)", "Run 2 (Kobe)", "Run 3 (Kobe × 1.5)"]


@pytest.mark.parametrize(
    ("language", "message", "shown"),
    [
        ("en", "runs[1] collapsed at 7 s", "Run 2 (Kobe) collapsed at 7 s"),
        (
            "en",
            "It fails under motions[0]. motions[1] is short.",
            "It fails under motion 1 (Kobe). Motion 2 (Kobe) is short.",
        ),
        ("en", "See motions[0].scale and runs[3].", "See motions[0].scale and runs[3]."),
        ("ja", "短すぎます。motions[2] は", "短すぎます。地震動 3（Kobe × 1.5） は"),
    ],
)
def test_a_path_in_a_message_becomes_a_name(language, message, shown):
    assert RunNames(RUNS, translator(language)).in_text(message) == shown


@pytest.mark.parametrize("path", ["/jobs/{}", "/jobs/{}/members/0", "/v1/jobs/{}/report"])
def test_pages_and_sheets_name_the_run(stored, path):
    store, job = stored
    english, japanese = (page(store, f"{path.format(job.id)}?lang={language}") for language in ("en", "ja"))
    assert f"{FALLEN} collapsed at" in english
    assert f"{FALLEN} · Storey" in english
    assert f"ケース 2（{NAME} × 5000） は" in japanese
    assert not any(index in english + japanese for index in ("runs[", "Run 0", "run 0", "ケース 0"))


def test_the_terminal_and_the_exports_name_the_run_and_programs_keep_its_index(stored, capsys):
    store, job = stored
    subject = subject_of(store.service, LOCAL, job)
    subject.presenter.print(console())
    printed, junit = capsys.readouterr().out, export(subject, "junit", Settings()).decode()
    assert f"{FALLEN} collapsed at" in printed
    assert not any(index in printed + junit for index in ("runs[", "run 0", "run 1,"))
    for format in ("csv", "xlsx"):
        found = tables(export(subject, format, Settings()), format)
        row = found["check"][0]
        assert (row["place"][:6], row["worst_run"], found["summary"]["run_2.name"]) == ("run 1,", FALLEN, NAME)
        assert row["reason"].startswith(FALLEN)
    check = subject.result["checks"][0]
    assert (check["run"], check["arguments"]["index"]) == (1, 1)
