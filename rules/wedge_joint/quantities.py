"""The calculation of a wedge joint, step by step."""

from calc import wedge_joint as eq
from calc.arithmetic import larger
from calc.mechanics import circle_area
from rules.engine import Choose, Constant, Demand, Formula, Observed, Procedure, Quantity, Strength
from rules.materials import Es
from rules.wedge_joint import bolts
from rules.wedge_joint import inputs as i

R = Constant("flexibility_factor", "R", "Ratio of the flexibility of the whole joint to that of its bolts", 2)

ds = bolts.ds
A = Quantity("bolt_area_mm2", "A", "Area of one bolt's shank", Formula(circle_area, ds))
sigma_y = Quantity("bolt_yield_strength_mpa", r"\sigma_y", "Yield strength of the bolts", i.sigma_y)
row_count = Quantity("row_count", "m", "Number of bolt rows in tension", Procedure(eq.count_rows, i.d), tested=(2, 4))
d1 = Quantity("outer_row_mm", "d_1", "Distance to the outer row", i.d1)
K = Quantity(
    "stiffness_knm_per_rad",
    "K",
    "Rotational stiffness",
    Formula(eq.rotational_stiffness, Es, A, i.n, i.d, R, i.lb),
    "eqs. 1, 3",
)
Mu = Strength("strength_knm", "M_u", "Strength of the joint", Formula(eq.strength, A, sigma_y, i.n, i.d), "eqs. 2, 4")
theta_y = Quantity("yield_rotation_rad", r"\theta_y", "Rotation at the corner of the bilinear model", Mu / K, "derived")
My = Quantity(
    "first_yield_knm",
    "M_y",
    "Moment at which the outer row yields",
    Formula(eq.first_yield_moment, A, sigma_y, i.n, i.d, d1),
    "derived",
)
Mp = Quantity("plastic_moment_knm", "M_p", "Plastic moment of the connected member", i.Zp * i.F, "Table 1")
strength_ratio = Quantity(
    "strength_ratio", "r", "Ratio of the joint strength to the plastic moment of the member", Mu / Mp
)
theta_u = Quantity(
    "rotation_capacity_rad",
    r"\theta_u",
    "Rotation at which the outer row reaches its elongation limit",
    i.epsilon_u * i.lb / d1,
    "derived",
)

seen_rotation = Observed("rotation_rad", r"\theta_{run}", "Peak rotation", i.theta.bounds)
seen_cumulative = Observed("cumulative_rotation_rad", r"\theta_{c,run}", "Cumulative rotation")

# The sum is never below the peak, but a peak beyond its range must fail the joint with a wedge too.
_seen_sum = Formula(larger, seen_cumulative, seen_rotation)
_cumulative = Demand(i.theta_c, _seen_sum, when=seen_cumulative.given)

# A wedge takes up the slack, so each cycle stretches the bolt further. Without one, only a new peak does.
elongation = Choose(i.wedge, _cumulative, Demand(i.theta, seen_rotation)) * d1 / i.lb
