"""The rules that confirm a pass, at finer time steps and with P-delta. Every threshold is assumed."""

from calc.arithmetic import largest_of
from rules.engine import Constant, Finding, Formula, Listed, Role, Rule
from rules.engine.messages import Message

SETTLED_CHANGE = 0.05  # of a run's largest peak drift, from one time step to the next

# Each has an entry for each ground motion that was run again. A ratio is infinite if a run broke down.
finer_ratio = Listed("ratio_at_finer_steps", r"r_{\Delta t}", "Largest ratio with the shorter time steps")
drift_change = Listed(
    "drift_change_percent", r"\Delta\gamma", "Change of the peak drift when the time step was last halved, in %"
)
finer_incomplete = Listed("incomplete_at_finer_steps", "n", "A rule is not checked with a shorter time step")
p_delta_ratio = Listed("ratio_with_p_delta", r"r_{P\Delta}", "Largest ratio with P-delta")
p_delta_incomplete = Listed("incomplete_with_p_delta", "n", "A rule is not checked with P-delta")
unstable = Listed("unstable_with_p_delta", "n", "The structure is unstable with the P-delta effect")

ratio_limit = Constant("ratio_limit", "r_{lim}", "Limit of the ratio", 1)
BROKEN_DOWN = 1e300  # a ratio above this is infinite


class TimeStep(Rule):
    id = "building.time_step"
    version = 1
    title = "Confirmation with shorter time steps"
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
                "The result for {field} has not converged. The peak drift changed by {change} % when the time step "
                "was last halved, but the limit is 5 %. Use a shorter time_step_s.",
            ),
            at=drift_change,
            change=drift_change,
        ),
        Finding(
            finer_incomplete > 0,
            Message(
                "time_step.incomplete",
                "When {field} is run with a shorter time step, one of the rules cannot be checked. Use a shorter "
                "time_step_s to see which rule it is.",
            ),
            at=finer_incomplete,
        ),
    )
    advice = (
        Finding(
            finer_ratio > BROKEN_DOWN,
            Message(
                "time_step.broke_down",
                "When {field} is run with a shorter time step, the building collapses or the result is not finite. "
                "Use a shorter time_step_s.",
            ),
            at=finer_ratio,
        ),
        Finding(
            (finer_ratio > 1) & (finer_ratio <= BROKEN_DOWN),
            Message(
                "time_step.fails",
                "When {field} is run with a shorter time step, the largest ratio is {ratio}. Use a shorter "
                "time_step_s.",
            ),
            at=finer_ratio,
            ratio=finer_ratio,
        ),
    )


class PDelta(Rule):
    id = "building.p_delta"
    version = 1
    title = "Confirmation with the P-delta effect"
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
                "p_delta.incomplete",
                "When {field} is run with the P-delta effect, one of the rules cannot be checked. Set p_delta to "
                "true to see which rule it is.",
            ),
            at=p_delta_incomplete,
        ),
    )
    advice = (
        Finding(
            unstable > 0,
            Message(
                "p_delta.unstable",
                "With the P-delta effect, the structure is unstable under its own weight. Increase its lateral "
                "stiffness.",
            ),
        ),
        Finding(
            (p_delta_ratio > BROKEN_DOWN) & ~unstable.given,
            Message(
                "p_delta.broke_down",
                "When {field} is run with the P-delta effect, the building collapses or the result is not finite. Set "
                "p_delta to true.",
            ),
            at=p_delta_ratio,
        ),
        Finding(
            (p_delta_ratio > 1) & (p_delta_ratio <= BROKEN_DOWN),
            Message(
                "p_delta.fails",
                "When {field} is run with the P-delta effect, the largest ratio is {ratio}. Set p_delta to true.",
            ),
            at=p_delta_ratio,
            ratio=p_delta_ratio,
        ),
    )
