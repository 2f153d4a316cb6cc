import gc
from contextlib import ExitStack

import pytest

from tests.support.slow import is_slow
from tests.support.stack import BACKENDS, Stack


def is_quick_run(config):
    return not config.getoption("all") and config.args_source != config.ArgsSource.ARGS


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Run the slow tests too. Naming a path does the same.")


def pytest_collection_modifyitems(config, items):
    if is_quick_run(config):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [test for test in items if not is_slow(test)]


def pytest_terminal_summary(terminalreporter, config):
    if is_quick_run(config):
        terminalreporter.write_line("The slow tests were left out. To run every test: make test ALL=1")


def pytest_configure():
    gc.set_threshold(20_000)  # as the command does


def pytest_collection_finish():
    gc.freeze()  # the modules and tests last to the end, so the collector need not go through them again


@pytest.fixture(scope="session", params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(scope="session")
def running(backend, tmp_path_factory):
    """A started installation that tests share. Each uses a project of its own, and breaks nothing."""
    with Stack(backend, tmp_path_factory.mktemp("running")) as stack:
        yield stack.start()


@pytest.fixture
def new_stack(tmp_path_factory):
    """Makes installations that a test may configure and break: `new_stack(backend, lease_s=1).start()`."""
    with ExitStack() as stacks:
        yield lambda backend="sqlite", **settings: stacks.enter_context(
            Stack(backend, tmp_path_factory.mktemp("stack"), **settings)
        )
