import importlib
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import billiard
import pytest

from rules.engine.faults import Fault, InvalidInput, refuse_any
from services.files.isolation import isolated
from services.files.text import decode
from services.foundations.errors import Misconfigured, TooLarge, Unreadable
from services.foundations.settings import MB, Settings

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and fork")


def test_each_call_has_its_own_process_even_from_threads():
    with ThreadPoolExecutor(3) as pool:
        ids = set(pool.map(isolated, [os.getpid] * 3))
    assert len(ids - {os.getpid()}) == 3


@posix
def test_works_in_a_daemonic_child_such_as_celery_forks():
    with billiard.Pool(1) as pool:
        assert pool.apply_async(isolated, (pow, 2, 10)).get(60) == 1024


def test_printing_does_not_spoil_the_answer():
    assert isolated(os.write, 1, b"noise") == 5


def test_faults_and_refusals_come_back_as_they_were():
    faults = [Fault("core.width_mm", "is required")]
    with pytest.raises(InvalidInput) as caught:
        isolated(refuse_any, faults)
    assert caught.value.faults == faults
    with pytest.raises(Unreadable, match="Save it as UTF-8"):
        isolated(decode, b"\x81")


@pytest.mark.parametrize("call", [(os.abort,), (os._exit, 0), (sys.exit, 3), (int, "x")])
def test_a_crash_is_a_refusal(call):
    with pytest.raises(Unreadable, match="parser stopped"):
        isolated(*call)


def test_a_hang_names_the_limit():
    with pytest.raises(TooLarge, match="KENTEI_MAX_MODEL_S"):
        isolated(time.sleep, 60, settings=Settings(max_model_s=0.3))


@posix
def test_memory_is_capped():
    with pytest.raises(TooLarge, match="KENTEI_MAX_MODEL_MEMORY_MB"):
        isolated(bytearray, 600 * MB, settings=Settings(max_model_memory_mb=512))


def test_without_the_extra_the_message_says_how_to_install_it():
    with pytest.raises(Misconfigured, match=r"pip install 'kentei\[bim\]'"):
        isolated(importlib.import_module, "bcf.absent")
    with pytest.raises(Unreadable, match="ModuleNotFoundError"):
        isolated(importlib.import_module, "services.absent")
