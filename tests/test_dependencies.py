"""Whatever is imported is declared, and the internals that we use are still there."""

import ast
import inspect
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.needs import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
OWN = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
LINES = PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["bim"]
DECLARED = {canonicalize_name(each.name): each for each in map(Requirement, LINES)}


def imported():
    for file in (file for package in OWN for file in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_the_imports_and_the_dependencies_agree():
    modules = set(imported())
    assert "werkzeug.test" not in modules
    owners = packages_distributions() | {"bcf": ["bcf-client"]}  # the extra `bim` may be absent
    packages = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names - set(OWN)
    used = {canonicalize_name(owners.get(package, [package])[0]) for package in packages}
    assert used | {"psycopg", "ziamath"} == DECLARED.keys()  # SQLAlchemy imports the driver; ziamath only holds a font


@pytest.mark.parametrize("name", ["celery", "flask-smorest", "gunicorn", "kombu", "waitress", "ziamath"])
def test_a_library_whose_internals_we_use_has_an_upper_bound(name):
    assert "<" in {clause.operator for clause in DECLARED[name].specifier}


def test_waitress_lets_the_embedded_server_replace_its_parser_and_its_errors():
    from waitress.adjustments import Adjustments
    from waitress.channel import HTTPChannel
    from waitress.parser import HTTPRequestParser
    from waitress.server import BaseWSGIServer
    from waitress.task import ErrorTask

    assert BaseWSGIServer.channel_class is HTTPChannel
    assert (HTTPChannel.parser_class, HTTPChannel.error_task_class) == (HTTPRequestParser, ErrorTask)
    parser = HTTPRequestParser(Adjustments())
    parser.adj = Adjustments(max_request_body_size=5)
    parser.received(b"POST /a HTTP/1.1\r\nHost: localhost\r\nContent-Length: 5\r\n\r\n")
    assert (parser.path, parser.completed, parser.error.code) == ("/a", True, 413)
    assert len(parser.error.to_response()) == 3


def test_celery_lets_the_embedded_workers_be_stopped_and_watched(monkeypatch):
    from celery.exceptions import WorkerShutdown
    from celery.platforms import set_pdeathsig
    from celery.worker import state

    assert callable(set_pdeathsig)
    monkeypatch.setattr(state, "should_stop", 0)
    with pytest.raises(WorkerShutdown):
        state.maybe_shutdown()


def test_celery_takes_no_result_backend_from_the_environment(monkeypatch):
    from celery.backends.base import DisabledBackend

    from services.foundations.settings import Settings
    from services.worker.broker import celery_app

    monkeypatch.setenv("CELERY_RESULT_BACKEND", "cache+memory://")
    assert isinstance(celery_app(Settings()).backend, DisabledBackend)


def test_kombu_forgets_its_event_loop():
    from kombu.asynchronous import get_event_loop, set_event_loop

    before = get_event_loop()
    try:
        set_event_loop(object())
        set_event_loop(None)
        assert get_event_loop() is None
    finally:
        set_event_loop(before)


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_gunicorn_has_the_hooks_that_the_server_replaces():
    from gunicorn.glogging import Logger
    from gunicorn.workers.gthread import ThreadWorker

    assert len(inspect.signature(ThreadWorker.handle_exit).parameters) == 3
    assert len(inspect.signature(Logger.setup).parameters) == 2


def test_flask_smorest_leaves_no_error_of_its_own_in_the_document():
    from services.server.app import openapi_document

    components = openapi_document()["components"]
    assert list(components["responses"]) == ["Problem"]
    assert "#/components/schemas/Error" not in str(openapi_document())
