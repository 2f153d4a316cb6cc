from contextlib import ExitStack

import pytest

from tests.support.receiver import Receiver


@pytest.fixture
def new_receiver():
    with ExitStack() as receivers:
        yield lambda *arguments, **options: receivers.enter_context(Receiver(*arguments, **options))


@pytest.fixture
def receiver(new_receiver):
    return new_receiver()
