"""What the rubber damper and the viscous brace have in common."""

from calc import dampers as eq
from rules.engine import Bounds, Demand, Formula, Group, Input, Observed

SOURCE = (
    "An untitled, undated Japanese summary on modelling dampers with both hysteretic and viscous damping, "
    "attributed to the Kasai laboratory"
)
NOT_VALIDATED = (
    "This model is not validated against any test. Get its material parameters from the maker or by calibration. "
    "The values in the example do not describe a real product."
)

SMALLEST_YIELD_STRAIN = 0.0001
FRACTIONAL_ORDER = Bounds(at_least=0.05, at_most=0.95)
FRACTIONAL_COEFFICIENT = (0, 50)  # plausible

R = Input("hysteretic.transition_exponent", "R", "Sharpness of yielding", Bounds(at_least=0.5, at_most=30))
alpha = Input("viscous.rate_exponent", r"\alpha", "Rate exponent of the dashpot", Bounds(at_least=0.1, at_most=1))

loading = Group("loading", "A steady sine wave of displacement")
U = Input("loading.displacement_mm", "U", "Amplitude of the displacement", plausible=(0.1, 2000), easier="lower")
T = Input("loading.period_s", "T", "Period", optional=True, plausible=(0.02, 60), easier="either")

omega = Formula(eq.circular_frequency, T)

seen_displacement = Observed("displacement_mm", "U_{run}", "Peak displacement")
amplitude = Demand(U, seen_displacement)
