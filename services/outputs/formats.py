"""Numbers as people read them."""

import math
import re
from collections.abc import Callable

from rules.engine.result_types import Place


def ratio_text(ratio: float | None, verdict: str = "") -> str:
    """Write a ratio with two decimals, and never as 1.00 if it is over 1."""
    if ratio is None:
        return "∞" if verdict == "fail" else "–"
    if ratio >= 1e5:
        return f"{ratio:.2e}"
    return "1.01" if 1 < ratio < 1.01 else f"{ratio:.2f}"


def number_text(value: float | None, digits: int = 4) -> str:
    if value is None:
        return "–"
    return f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e6 and math.isfinite(value) else f"{value:.{digits}g}"


def drift_text(drift_rad: float) -> str:
    """Write a drift as 1/n, rounded towards the larger drift."""
    return f"1/{math.floor(1 / drift_rad + 1e-9)}" if 1e-6 < drift_rad <= 0.5 else number_text(drift_rad, 2)


def _slot_text(slot: str) -> str:
    """People count the braces of a storey from 1."""
    return re.sub(r"braces\[(\d+)\]", lambda found: f"brace {int(found[1]) + 1}", slot)


def place_text(check: Place, run_name: Callable[[int], str], slot_name: Callable[[str], str] = _slot_text) -> str:
    """Say where a check of an analysis or an assessment is at its worst."""
    parts = [run_name(check["run"])] if "run" in check else []
    parts += [f"{name} {check.get(name)}" for name in ("case", "element", "storey", "line", "bay") if name in check]
    if "placement" in check and not check.keys() & {"line", "bay"}:
        parts.append(slot_name(check["placement"].rpartition(".")[2]))
    return ", ".join([*parts, f"{check['leg']} leg"] if "leg" in check else parts)
