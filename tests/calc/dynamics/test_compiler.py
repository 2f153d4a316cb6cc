"""What the solver assumes of Numba beyond its documented interface. Run these before allowing a newer Numba."""

import re

import numba
import numpy as np
import pytest

from calc.dynamics.kernels.compiler import cache_folder, entry_point, inlined, kernel


@inlined
def doubled(x):
    return 2 * x


@kernel
def tripled(x):
    return 3 * x


def scaled(values):
    return doubled(values[0]) + tripled(values[1])


def allocating(size):
    return len([size, size])


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    if numba.config.DISABLE_JIT:
        pytest.skip("nothing is compiled")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def test_an_entry_point_is_cached_in_our_folder_and_the_setting_is_restored():
    before = numba.config.CACHE_DIR
    first = entry_point(scaled)
    assert before == numba.config.CACHE_DIR
    assert first(np.ones(2)) == 5
    assert len(list(cache_folder().rglob("*scaled*.nbc"))) == 1

    second = entry_point(scaled)
    assert second(np.ones(2)) == 5
    assert (second.stats.cache_hits.total(), second.stats.cache_misses.total()) == (1, 0)


def test_the_runtime_is_off_so_nothing_can_be_allocated():
    with pytest.raises(Exception, match="NRT"):
        entry_point(allocating)(3)


@pytest.mark.parametrize(("function", "is_forced"), [(doubled, True), (tripled, False)])
def test_only_an_inlined_kernel_is_marked_for_inlining(function, is_forced, monkeypatch, capsys):
    monkeypatch.setenv("NUMBA_DUMP_LLVM", "1")  # the mark is gone from the optimised code
    entry_point(lambda x: function(x))(np.float32(1))
    [definition] = re.findall(rf"^define .*{function.__name__}.*$", capsys.readouterr().out, re.MULTILINE)
    assert ("alwaysinline" in definition) == is_forced
