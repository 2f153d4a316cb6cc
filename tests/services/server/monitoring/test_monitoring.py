import json
import logging
import signal
from dataclasses import replace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from rules.registry import kinds
from services.foundations.errors import Unavailable
from services.foundations.logs import JsonLines, TextLines
from services.foundations.store.database import Database
from services.server.monitoring.metrics import metrics_text
from services.server.monitoring.readiness import Readiness
from services.use_cases.audit.chain import Chain
from services.use_cases.context import LOCAL, Service
from tests.support.stack import free_port, until
from tests.support.store import Store

CHECK = {"members": [kinds()["timber_brb"].example]}


def test_metrics_count_one_project_or_all(new_stack, backend):
    store = Store(new_stack(backend))
    verdict = store.fill(2, "a")[0].verdict
    store.submit("a"), store.submit("b")
    store.sql("UPDATE jobs SET submitted_at = '2020-01-01T00:00:00.000000Z' WHERE status = 'done' OR project = 'b'")
    store.sql("UPDATE jobs SET finished_at = '2020-01-01T00:00:02.500000Z' WHERE status = 'done'")

    def scrape(project):
        text = metrics_text(store.service, replace(LOCAL, project=project)).decode()
        samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
        checks = [sample for sample in samples if sample.labels.pop("type") == "check"]
        return {" ".join([each.name.removeprefix("kentei_"), *each.labels.values()]): each.value for each in checks}

    a, b, both = scrape("a"), scrape("b"), scrape(None)
    assert [each["queue_depth"] for each in (a, b, both)] == [1, 1, 2]
    assert a["queue_oldest_age_seconds"] < 1e8 < b["queue_oldest_age_seconds"]
    assert (a["jobs done"], a[f"verdicts {verdict}"], b["jobs done"], b[f"verdicts {verdict}"]) == (2, 2, 0, 0)
    assert [a[f"job_duration_seconds_bucket {bound}"] for bound in ("1.0", "3.0", "+Inf")] == [0, 2, 2]
    assert a["job_duration_seconds_sum"] == 5


@pytest.mark.slow
def test_readiness_names_a_broker_that_is_down_or_frozen(new_stack):
    stack = new_stack("postgresql", max_waiting_jobs=1)
    stack.start_server("--no-worker")

    def assert_not_ready():
        answer = stack.http.get("/readyz", timeout=20)
        assert answer.status_code == 503
        assert answer.json()["detail"].startswith("The broker is unavailable. Submissions are still accepted")

    assert_not_ready()
    accepted, refused = (stack.http.post("/v1/checks", json=CHECK) for _ in range(2))
    assert (accepted.status_code, refused.status_code, refused.headers["Retry-After"]) == (202, 429, "5")
    assert "KENTEI_MAX_WAITING_JOBS" in refused.text
    assert 'kentei_queue_depth{type="check"} 1.0' in stack.http.get("/metrics").text
    stack.start_redis()
    until(lambda: stack.http.get("/readyz").ok)
    stack.redis.send_signal(signal.SIGSTOP)
    assert_not_ready()
    stack.redis.send_signal(signal.SIGCONT)
    until(lambda: stack.http.get("/readyz").ok)


@pytest.mark.slow
def test_readiness_names_a_database_that_is_down_or_frozen(new_stack):
    stack = new_stack("postgresql")
    settings = replace(stack.settings, broker_url="")
    ready = Readiness(Service(settings, stack.database, None))
    with stack.database.write() as connection:
        connection.exec_driver_sql("LOCK alembic_version")
        with pytest.raises(Unavailable, match="database is unavailable"):
            ready.require()
    ready.require()
    gone = replace(settings, database_url=f"postgresql://127.0.0.1:{free_port()}/gone")
    with pytest.raises(Unavailable, match="database is unavailable"):
        Readiness(Service(gone, Database(gone), None)).require()


def test_a_request_and_its_job_can_be_followed_in_the_log(new_stack):
    stack = new_stack().start()
    job = stack.http.post("/v1/checks", json=CHECK, headers={"X-Request-ID": "r-1"})
    assert job.headers["X-Request-ID"] == "r-1"
    odd = stack.http.get("/hush%0Aforged?token=hush", headers={"X-Request-ID": 'a "b"'})
    assert odd.headers["X-Request-ID"].isalnum()
    until(lambda: "job.finished" in stack.log)
    lines = [json.loads(line) for line in stack.log.splitlines() if not line.startswith("kentei is serving")]
    assert {(line["message"], line.get("request")) for line in lines if line.get("job") == job.json()["id"]} == {
        ("job.submitted", "r-1"),
        ("request", "r-1"),
        ("job.started", None),
        ("job.finished", None),
    }
    assert "hush" not in stack.log


def test_an_event_that_is_rolled_back_is_not_logged(new_stack, backend, caplog):
    store = Store(new_stack(backend))
    caplog.set_level(logging.INFO, "services")
    caplog.clear()
    with pytest.raises(ZeroDivisionError), store.database.write() as connection:
        Chain(connection, "a").append("local", "undone", {})
        raise ZeroDivisionError
    store.submit()
    assert caplog.messages == ["job.submitted"]


@pytest.mark.parametrize("formatter", [JsonLines(), TextLines()])
@pytest.mark.parametrize(
    "text", ["redis://:hush@host", "postgresql://u:a@hush@host", "Bearer hush", "/x?a=1&key=hush", "password=hush"]
)
def test_a_line_keeps_no_secret_and_cannot_be_forged(formatter, text):
    line = formatter.format(
        logging.makeLogRecord({"name": "test", "msg": f"{text} \n\x1b[2J\u2028", "actor": "a\r\nb"})
    )
    assert line.isprintable()
    assert "hush" not in line
