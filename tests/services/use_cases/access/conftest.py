import pytest

from services.server.app import create_app
from tests.support.store import Store


@pytest.fixture
def store(new_stack):
    return Store(new_stack())


@pytest.fixture
def client(store):
    return create_app(store.service).test_client()
