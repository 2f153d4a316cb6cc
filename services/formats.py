"""Numbers as people read them."""

import math


def ratio_text(ratio: float | None, verdict: str = "") -> str:
    """Two decimals, and never 1.00 for a ratio over 1."""
    if ratio is None:
        return "∞" if verdict == "fail" else "–"
    if ratio >= 1e5:
        return f"{ratio:.2e}"
    return "1.01" if 1 < ratio < 1.01 else f"{ratio:.2f}"


def number_text(value: float | None, digits: int = 4) -> str:
    if value is None:
        return "–"
    return f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e6 and math.isfinite(value) else f"{value:.{digits}g}"
