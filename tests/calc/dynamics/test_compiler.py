"""What the solver assumes of Numba beyond its documented interface. Run these before allowing a newer Numba."""

import math
import re

import numba
import numpy as np
import pytest

from calc.dynamics.kernels import cache
from calc.dynamics.kernels.compiler import entry_point, inlined, kernel


@inlined
def doubled(x):
    return 2 * x


@kernel
def tripled(x):
    return doubled(x) + x


@kernel
def inverse(x):
    return 1 / x


def scaled(values):
    return doubled(values[0]) + tripled(values[1])


def allocating(size):
    return len([size, size])


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    if numba.config.DISABLE_JIT:
        pytest.skip("nothing is compiled")
    for name in cache.ROOT_VARIABLES:
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))


def hits_and_misses(values):
    compiled = entry_point(scaled)
    assert compiled(values) == 5
    return compiled.stats.cache_hits.total(), compiled.stats.cache_misses.total()


def test_an_entry_point_is_saved_for_each_type_of_argument():
    for values in (np.ones(2), np.ones(2, int)):
        assert [hits_and_misses(values) for _ in range(2)] == [(0, 1), (1, 0)]
    assert len(list(cache.writable_folder().iterdir())) == 2


@pytest.mark.parametrize("damage", [lambda code: code[:-9], lambda code: code[:999] + b"abcd" + code[1003:]])
def test_damaged_code_is_compiled_again(damage):
    hits_and_misses(np.ones(2))
    [file] = cache.writable_folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [hits_and_misses(np.ones(2)) for _ in range(2)] == [(0, 1), (1, 0)]


def test_the_runtime_is_off_so_nothing_can_be_allocated():
    with pytest.raises(Exception, match="NRT"):
        entry_point(allocating)(3)
    assert not cache.compiling.is_set()


def test_a_kernel_divides_by_zero_as_numpy_does():
    assert entry_point(lambda x: inverse(x))(0.0) == math.inf


def test_a_kernel_stays_a_private_function_and_an_inlined_one_is_gone():
    compiled = entry_point(scaled)
    compiled(np.ones(2))
    [code] = compiled.inspect_llvm().values()
    assert re.findall(r"^define (\w+) .*(doubled|tripled)", code, re.MULTILINE) == [("internal", "tripled")]
