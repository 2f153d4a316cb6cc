"""Hinges and joints are rotational springs. A trial sets the branch and inelastic rotation; a commit keeps them."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.tables import HELD, HINGE, SLACK, SLIP, YIELDING_DOWN, YIELDING_UP, Spring


@inlined
def try_spring(spring: Spring, free_moment: float, stiffness: float) -> float:
    """Return the inelastic rotation p at which the law meets m = free_moment − stiffness × p."""
    p, branch = free_moment / stiffness, SLACK
    if p >= spring.slack_high:
        p, branch = spring.slack_high, HELD
    elif p <= spring.slack_low:
        p, branch = spring.slack_low, HELD
    slope = stiffness + spring.hardening
    if free_moment - slope * p > spring.strength:
        p, branch = (free_moment - spring.strength) / slope, YIELDING_UP
    elif free_moment - slope * p < -spring.strength:
        p, branch = (free_moment + spring.strength) / slope, YIELDING_DOWN
    spring.inelastic, spring.branch = p, branch
    return p


@inlined
def holding_range(spring: Spring) -> tuple[float, float]:
    """Return the moments between which a held spring stays held."""
    centre = spring.hardening * spring.inelastic
    return (
        centre - spring.strength if spring.inelastic <= spring.slack_low else 0.0,
        centre + spring.strength if spring.inelastic >= spring.slack_high else 0.0,
    )


@inlined
def moving_moment(spring: Spring) -> float:
    """Return the moment of a spring that is not held, less its hardening."""
    if spring.branch == SLACK:
        return 0.0
    return spring.strength if spring.branch == YIELDING_UP else -spring.strength


@inlined
def commit_spring(spring: Spring) -> None:
    p = spring.inelastic
    if spring.kind == HINGE:
        spring.slack_low = spring.slack_high = p
        spring.peak_moment = max(spring.peak_moment, abs(spring.moment))
        return
    spring.opened_up += max(p - spring.slack_high, 0.0)
    spring.opened_down += max(spring.slack_low - p, 0.0)
    note_peaks(spring, spring.moment)
    if spring.kind == SLIP:
        spring.slack_low, spring.slack_high = min(spring.slack_low, p), max(spring.slack_high, p)
    else:
        spring.slack_low, spring.slack_high = min(p, 0.0), max(p, 0.0)


@inlined
def note_peaks(spring: Spring, moment: float) -> None:
    elastic = moment * spring.flexibility
    spring.peak_moment = max(spring.peak_moment, abs(moment))
    spring.peak_rotation = max(spring.peak_rotation, abs(elastic + spring.inelastic))
    spring.cumulative_rotation = max(
        spring.cumulative_rotation, spring.opened_up + max(elastic, 0.0), spring.opened_down + max(-elastic, 0.0)
    )
