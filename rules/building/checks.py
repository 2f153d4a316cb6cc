"""The limits on a building's response. Each demand is the worst storey's in the worst run."""

from rules.engine import Bounds, Caution, Flag, Input, Observed, Rule
from rules.engine.messages import Message
from rules.materials import PEAK_DRIFT_LIMIT, SMALL_DRIFT_LIMIT

SETTLING_PERIODS = 10  # of free vibration, before a residual drift can be read
NEEDS_SETTLING = Message(
    "longer_free_vibration",
    "a free_vibration_s of at least {periods} times the first natural period",
    periods=SETTLING_PERIODS,
)

drift_limit = Input(
    "limits.peak_drift_rad",
    r"\gamma_{lim}",
    "Limit of the peak drift angle",
    default=0.01,
    origin="published",
    plausible=PEAK_DRIFT_LIMIT,
    easier="higher",
)
residual_limit = Input(
    "limits.residual_drift_rad",
    "R_{lim}",
    "Limit of the residual drift angle",
    default=0.0025,
    origin="published",
    plausible=SMALL_DRIFT_LIMIT,
    easier="higher",
)
elongation_limit = Input(
    "limits.bolt_elongation",
    r"\varepsilon_u",
    "Limit of the bolts' elongation",
    Bounds(at_most=0.2),
    default=0.1,
    origin="published",
    easier="higher",
)
p_delta = Flag("p_delta", "Include the P-delta effect of the floor weights")

drift = Observed("peak_drift_rad", r"\gamma_{max}", "Peak drift angle")
residual = Observed("residual_drift_rad", "R_{res}", "Residual drift angle", needs=NEEDS_SETTLING)
elongation = Observed("bolt_elongation", r"\varepsilon_b", "Accumulated elongation of the outer bolts")
energy_error = Observed("energy_balance_error", "e", "Error of the energy balance, as a fraction of the input energy")
steps_per_period = Observed("steps_per_period", "n_T", "Number of time steps in the first natural period")


class PeakDrift(Rule):
    id = "building.peak_drift"
    version = 1
    title = "Peak storey drift"
    source = "The design limit of Takamatsu et al. (2012)"
    demand = drift
    capacity = drift_limit
    unit = "rad"


class ResidualDrift(Rule):
    id = "building.residual_drift"
    version = 1
    title = "Residual storey drift"
    source = "The limit for continued use of Koga, Shioya and Takeya"
    demand = residual
    capacity = residual_limit
    unit = "rad"


class BoltElongation(Rule):
    id = "building.bolt_elongation"
    version = 1
    title = "Bolt elongation in joints that are not defined as members"
    source = "Takamatsu et al. (2012), section 4.4"
    applies = elongation.given
    demand = elongation
    capacity = elongation_limit
    unit = ""


CAUTIONS = [
    Caution(
        "building.p_delta_off",
        ~p_delta,
        "The P-delta effect is not included, so large drifts are underestimated. Set p_delta to true.",
    ),
    Caution(
        "building.not_shaken",
        drift < 1e-9,
        "The building did not move in one of the runs. Check the record and the scale of each ground motion.",
    ),
    Caution(
        "building.energy_balance",
        energy_error > 0.01,
        "In one of the runs, the error of the energy balance is more than 1 %. Use a shorter time_step_s.",
    ),
    Caution(
        "building.coarse_time_step",
        steps_per_period < 20,
        "The first natural period is shorter than 20 time steps, so peaks may be missed. Use a shorter time_step_s.",
    ),
]
