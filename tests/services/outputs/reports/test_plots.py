import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from calc.motion import Motion
from services.outputs.reports import plots
from services.outputs.reports.thinning import GRID, loop_points, thinned


@pytest.mark.parametrize("length", [1, 200, 201, 9_999, 2_000_000])
def test_thinning_keeps_the_ends_and_the_peaks(length):
    series = np.random.default_rng(length).normal(size=length)
    kept = thinned(series, intervals=100)
    assert {0, length - 1, series.argmax(), series.argmin()} <= set(kept)
    assert len(kept) <= 202
    assert (np.diff(kept) > 0).all()


def test_thinning_keeps_every_lone_spike_and_a_gap():
    series, spikes = np.zeros(100_000), np.arange(17, 100_000, 1234)
    series[spikes], series[18] = np.resize([1, -2], len(spikes)), np.nan
    assert {*spikes, 18} <= set(thinned(series, intervals=100))


def test_a_thinned_loop_keeps_its_peaks_and_its_path():
    angle = np.linspace(0, 20 * np.pi, 500_000)
    x, y = angle * np.sin(angle), angle * np.cos(angle)
    kept, joined = loop_points(x, y)
    assert joined
    assert {x.argmax(), x.argmin(), y.argmax(), y.argmin()} <= set(kept)
    assert np.abs(np.diff(x[kept])).max() < 2 * np.ptp(x) / GRID


def test_too_many_loops_to_follow_are_drawn_as_points():
    x, y = np.random.default_rng(1).normal(size=(2, 200_000))
    kept, joined = loop_points(x, y)
    assert not joined
    assert len(kept) < 5000
    assert {x.argmax(), y.argmin()} <= set(kept)


def test_a_long_record_is_small_and_names_its_peak():
    samples = np.random.default_rng(1).normal(size=1_000_000)
    samples[123_400] = -9.876
    svg = plots.record_plot(Motion(samples, 0.01), "ja")
    assert "-9.876 (1234 s)" in svg
    assert "加速度" in svg
    assert len(svg) < 60_000


def test_plots_fetch_nothing_have_no_ids_and_are_the_same_in_threads():
    def plot(number):
        return str(plots.loop_plot([number, 1], [2, None], "$\\frac$ <b>", "y"))

    with ThreadPoolExecutor(3) as threads:
        first, second, again = threads.map(plot, [2, 3, 2])
    assert first == again
    assert "$\\frac$ &lt;b&gt;" in first
    assert first != second
    assert not re.search(r"<style|<metadata|http|href|url\(| id=", first)
