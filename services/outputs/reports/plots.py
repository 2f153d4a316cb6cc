"""The plots of sheets and pages. Users' text goes in their captions, never in them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from api_spec.sizings import SizingResult
from calc.motion import Motion
from rules.design.result_types import Candidate, TradeOff
from services.files.record_summary import Spectrum
from services.foundations.language import translator
from services.outputs.columns import StoreyColumns
from services.outputs.formats import drift_text, number_text
from services.outputs.reports.colours import ACCENT, FAIL, GIVEN, INK, MUTED, RULE
from services.outputs.reports.svg import drawn
from services.outputs.reports.thinning import loop_points, thinned

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDE, HALF = (7.0, 1.7), (3.5, 2.4)  # inches
MOST_BARS = 100


class Overlay(NamedTuple):
    """A second response to draw over a loop, with the names of the two for the legend."""

    response: ArrayLike
    name: str
    name_of_loop: str


def spectrum_plot(spectrum: Spectrum, language: str, first_period_s: float | None = None) -> Markup:
    _ = translator(language)

    def draw(axes: "Axes") -> None:
        axes.semilogx(spectrum["periods_s"], spectrum["psa_m_per_s2"], color=ACCENT, linewidth=1.1)
        if first_period_s:
            name = f"{_('First period')} {number_text(first_period_s, 3)} s"
            axes.axvline(first_period_s, color=MUTED, linestyle="--", label=name)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.set(xlabel=_("Period (s)"), ylabel=_("Pseudo-acceleration (m/s²)"), ylim=(0, None))
        _legend(axes)

    return drawn(draw, _("Response spectrum"), *HALF)


def record_plot(motion: Motion, language: str) -> Markup:
    _ = translator(language)
    return history_plot(motion.acceleration_m_per_s2, motion.dt_s, _("Acceleration (m/s²)"), language)


def history_plot(series: ArrayLike, step_s: float, label: str, language: str) -> Markup:
    _, values = translator(language), np.asarray(series, float)
    kept = thinned(values, intervals=700)

    def draw(axes: "Axes") -> None:
        axes.plot(kept * step_s, values[kept], color=ACCENT, linewidth=0.6)
        if np.isfinite(values).any():
            peak = int(np.where(np.isfinite(values), np.abs(values), -1).argmax())
            note = f"{_('Peak')} {number_text(values[peak])} ({number_text(peak * step_s)} s)"
            axes.plot(peak * step_s, values[peak], "o", color=INK, markersize=3)
            axes.set_title(note, loc="right", fontsize="medium")
        axes.margins(x=0, y=0.08)
        axes.set(xlabel=_("Time (s)"), ylabel=label)

    return drawn(draw, label, *WIDE)


def drift_plot(
    drifts_rad: ArrayLike,
    worst: int | None,
    limit_rad: float | None,
    label: str,
    language: str,
    names: tuple[str, str] | None = None,
) -> Markup:
    """The drifts have a row for each run and a column for each storey, NaN where unknown. Row `worst` governs.

    `names` are those of all the rows and of that row, if they are not runs.
    """
    _, drifts = translator(language), np.asarray(drifts_rad, float)
    storeys = np.arange(1, drifts.shape[1] + 1)
    of_all, of_worst = names or (_("All runs"), f"{_('Run')} {(worst or 0) + 1}")

    def draw(axes: "Axes") -> None:
        if len(drifts) > 1:
            low, high = np.fmin.reduce(drifts), np.fmax.reduce(drifts)
            axes.barh(storeys, high - low, 0.5, low, color=RULE, edgecolor=RULE, label=of_all)
        if worst is not None:
            name, size = of_worst, 3.5 if len(storeys) <= 30 else 0
            axes.plot(drifts[worst], storeys, "o-", color=ACCENT, markersize=size, linewidth=1.1, zorder=3, label=name)
        if limit_rad:
            name = f"{_('Limit')} {drift_text(limit_rad)}"
            axes.axvline(limit_rad, color=FAIL, linestyle="--", label=name)
        reach = np.max(drifts[np.isfinite(drifts)], initial=limit_rad or 0) or 1e-3
        axes.set_xlim(0, 1.1 * reach)
        _by_storey(axes, label, len(storeys), language)

    return drawn(draw, label, *HALF)


def column_force_plot(storeys: Sequence[StoreyColumns], language: str) -> Markup:
    """Compression is drawn to the right and tension to the left, each for the column with the largest ratio."""
    _, numbers = translator(language), np.arange(1, len(storeys) + 1)
    edges, label = np.arange(len(storeys) + 1) + 0.5, _("Tension (−) and compression (+) (kN)")

    def draw(axes: "Axes") -> None:
        compressed, pulled = [each.compression for each in storeys], [each.tension for each in storeys]
        axes.barh(numbers, [each["compression_kn"] for each in compressed], 0.5, color=ACCENT, label=_("Demand"))
        axes.barh(numbers, [-each["tension_kn"] for each in pulled], 0.5, color=ACCENT)
        style: dict[str, Any] = {"orientation": "horizontal", "baseline": None, "color": FAIL, "linestyle": "--"}
        axes.stairs([each["compressive_strength_kn"] for each in compressed], edges, label=_("Capacity"), **style)
        axes.stairs([-each["squash_load_kn"] for each in pulled], edges, **style)
        axes.axvline(0, color=INK, linewidth=0.5)
        _by_storey(axes, label, len(storeys), language)

    return drawn(draw, label, *HALF)


def interaction_plot(storeys: Sequence[StoreyColumns], language: str) -> Markup:
    _, ratios = translator(language), [each.interaction["interaction"] for each in storeys]
    label = _("Ratio under axial force and bending")

    def draw(axes: "Axes") -> None:
        axes.barh(np.arange(1, len(ratios) + 1), ratios, 0.5, color=ACCENT)
        axes.axvline(1, color=FAIL, linestyle="--", label=f"{_('Limit')} 1")
        axes.set_xlim(0, 1.1 * max(1, *ratios))
        _by_storey(axes, label, len(storeys), language)

    return drawn(draw, label, *HALF)


def _by_storey(axes: "Axes", label: str, storeys: int, language: str) -> None:
    _ = translator(language)
    axes.locator_params("y", integer=True, min_n_ticks=1)
    axes.locator_params("x", nbins=4)
    axes.set(xlabel=label, ylabel=_("Storey"), ylim=(0.5, storeys + 0.5))
    _legend(axes)


def loop_plot(imposed: ArrayLike, response: ArrayLike, across: str, up: str, over: Overlay | None = None) -> Markup:
    x, y = (np.concatenate([[0.0], np.asarray(series, float)]) for series in (imposed, response))  # from rest
    kept, joined = loop_points(x, y)

    def draw(axes: "Axes") -> None:
        for zero in (axes.axhline, axes.axvline):
            zero(0, color=MUTED, linewidth=0.5)
        [line] = axes.plot(x[kept], y[kept], "-" if joined else ",", color=ACCENT, linewidth=0.6)
        if over:
            other = np.concatenate([[0.0], np.asarray(over.response, float)])
            shown, whole = loop_points(x, other)
            line.set_label(over.name_of_loop)
            axes.plot(x[shown], other[shown], "-" if whole else ",", color=GIVEN, linewidth=0.5, label=over.name)
            _legend(axes)
        axes.locator_params("x", nbins=5)
        axes.set(xlabel=across, ylabel=up)

    return drawn(draw, f"{up} – {across}", *HALF)


def energy_plot(energies_knm: ArrayLike, language: str) -> Markup:
    _, energies = translator(language), np.asarray(energies_knm, float)

    def draw(axes: "Axes") -> None:
        kept = thinned(energies, intervals=500)
        if len(kept) <= MOST_BARS:
            axes.bar(kept + 1, energies, color=ACCENT)
        else:
            axes.plot(kept + 1, energies[kept], color=ACCENT)
            axes.axhline(0, color=MUTED, linewidth=0.5)
        axes.locator_params("x", integer=True, min_n_ticks=1, nbins=6)
        axes.set(xlabel=_("Cycle"), ylabel=_("Energy (kNm)"), xlim=(0.4, len(energies) + 0.6))

    return drawn(draw, _("Energy of each cycle"), *HALF)


def trade_off_plot(result: SizingResult, candidates: list[Candidate], language: str) -> Markup:
    _ = translator(language)

    def points(among: Sequence[Candidate | TradeOff]) -> list[list[float]]:
        pairs = [(each["objective"], each["ratio"]) for each in among]
        known = [(objective, ratio) for objective, ratio in pairs if objective is not None and ratio is not None]
        return [[objective for objective, _ratio in known], [ratio for _objective, ratio in known]]

    def draw(axes: "Axes") -> None:
        objectives, ratios = points(result["trade_off"])
        limit = result["max_ratio"]
        axes.plot(objectives, ratios, ".-", drawstyle="steps-post", color=ACCENT, label=_("Trade-off"))
        axes.plot(*points(candidates), "o", color=INK, fillstyle="none", label=_("Candidate"))
        axes.axhline(limit, color=FAIL, linestyle="--", label=f"{_('Limit')} {limit:g}")
        if min(ratios) > 0 and max(ratios) > 10 * limit:  # or the limit would lie flat on the axis
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.minorticks_off()
        axes.set(xlabel=result["minimize"], ylabel=_("Ratio"))
        _legend(axes)

    return drawn(draw, _("Trade-off"), WIDE[0], HALF[1])


def _legend(axes: "Axes") -> None:
    """Put the legend above the axes, where it hides nothing."""
    if labels := axes.get_legend_handles_labels()[1]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(labels), borderpad=0.1)
