"""The rules that confirm a pass, at finer time steps and with P-delta. Every threshold is assumed."""

from calc.arithmetic import largest_of
from rules.engine import Constant, Finding, Formula, Listed, Role, Rule
from rules.engine.messages import Message

SETTLED_CHANGE = 0.05  # of a run's largest peak drift, from one time step to the next

# Each has an entry for each ground motion that was run again. A ratio is infinite if a run broke down.
finer_ratio = Listed("ratio_at_finer_steps", r"r_{\Delta t}", "Largest ratio at the finer time steps")
drift_change = Listed("drift_change_percent", r"\Delta\gamma", "Change of the peak drift at the last halving, in %")
finer_incomplete = Listed("incomplete_at_finer_steps", "n", "A rule is not checked at a finer time step")
p_delta_ratio = Listed("ratio_with_p_delta", r"r_{P\Delta}", "Largest ratio with P-delta")
p_delta_incomplete = Listed("incomplete_with_p_delta", "n", "A rule is not checked with P-delta")
unstable = Listed("unstable_with_p_delta", "n", "The structure cannot stand with P-delta")

ratio_limit = Constant("ratio_limit", "r_{lim}", "Largest ratio that passes", 1)
BROKEN_DOWN = 1e300  # a ratio above this is infinite


class TimeStep(Rule):
    id = "building.time_step"
    version = 1
    title = "The pass holds at finer time steps"
    source = "Runs repeated at a half, a quarter and an eighth of the time step"
    role = Role.SCOPE
    quiet = True
    applies = finer_ratio.given
    demand = Formula(largest_of, finer_ratio)
    capacity = ratio_limit
    unit = ""
    doubts = (
        Finding(
            drift_change > 100 * SETTLED_CHANGE,
            Message(
                "time_step.not_settled",
                "The peak drift under {field} still changes by {change} % at the finest time step that was tried, but"
                " it should change by at most 5 %. Use a shorter time_step_s.",
            ),
            at=drift_change,
            change=drift_change,
        ),
        Finding(
            finer_incomplete > 0,
            Message(
                "time_step.incomplete",
                "A rule is not checked under {field} at a finer time step. Use a shorter time_step_s to see which.",
            ),
            at=finer_incomplete,
        ),
    )
    advice = (
        Finding(
            finer_ratio > BROKEN_DOWN,
            Message(
                "time_step.broke_down",
                "At a finer time step, the run of {field} collapses or has no finite result. Use a shorter "
                "time_step_s.",
            ),
            at=finer_ratio,
        ),
        Finding(
            (finer_ratio > 1) & (finer_ratio <= BROKEN_DOWN),
            Message(
                "time_step.fails",
                "At a finer time step, the largest ratio under {field} is {ratio}. Use a shorter time_step_s.",
            ),
            at=finer_ratio,
            ratio=finer_ratio,
        ),
    )


class PDelta(Rule):
    id = "building.p_delta"
    version = 1
    title = "The pass holds with P-delta"
    source = "Runs repeated with P-delta"
    role = Role.SCOPE
    quiet = True
    applies = p_delta_ratio.given
    demand = Formula(largest_of, p_delta_ratio)
    capacity = ratio_limit
    unit = ""
    doubts = (
        Finding(
            p_delta_incomplete > 0,
            Message(
                "p_delta.incomplete", "A rule is not checked under {field} with P-delta. Turn p_delta on to see which."
            ),
            at=p_delta_incomplete,
        ),
    )
    advice = (
        Finding(
            unstable > 0,
            Message("p_delta.unstable", "With P-delta, the structure cannot carry its own weight. Make it stiffer."),
        ),
        Finding(
            (p_delta_ratio > BROKEN_DOWN) & ~unstable.given,
            Message(
                "p_delta.broke_down",
                "With P-delta, the run of {field} collapses or has no finite result. Turn p_delta on.",
            ),
            at=p_delta_ratio,
        ),
        Finding(
            (p_delta_ratio > 1) & (p_delta_ratio <= BROKEN_DOWN),
            Message("p_delta.fails", "With P-delta, the largest ratio under {field} is {ratio}. Turn p_delta on."),
            at=p_delta_ratio,
            ratio=p_delta_ratio,
        ),
    )
