"""The stiffness and the moment with which the tube's end holds the neck. The weaker of the neck's two arms governs."""

from typing import NamedTuple

from calc import steel_brb as eq
from calc.arithmetic import smaller
from rules.engine import Formula, Input, Lookup, Quantity
from rules.engine.terms import Term
from rules.materials import Es
from rules.steel_brb import inputs as i

SOURCE = "Sitler (2017), after Matsui (2010)"


class Arm(NamedTuple):
    steps: list[Quantity]
    stiffness: Quantity
    moment: Quantity


def _arm(b: Input, size: str, mark: str) -> Arm:
    """Work out the end against the arm that gives the neck this `size`. Its symbols carry the `mark`."""
    quarter, half = (i.Br - b) / 4, (i.Br - b) / 2
    inserted = i.square & (i.Lin > 0)
    theta2 = Quantity(
        f"end_final_rotation_by_{size}_rad",
        rf"\theta_{{2{mark}}}",
        f"Rotation of the tube's end at its strength, in the direction of the neck's {size}",
        Formula(eq.square_final_rotation, i.Br, i.Lin, i.sigma_r, Es, quarter),
        SOURCE,
        when=inserted,
    )
    theta1 = Quantity(
        f"end_yield_rotation_by_{size}_rad",
        rf"\theta_{{1{mark}}}",
        f"Rotation of the tube's end at first yield, in the direction of the neck's {size}",
        Formula(eq.square_yield_rotation, theta2, i.sigma_r, Es, i.Br, i.tr, b, i.Lin),
        SOURCE,
        when=inserted,
    )
    c = Quantity(
        f"end_wall_length_by_{size}_mm",
        f"c_{mark}",
        f"Length of stretched wall, in the direction of the neck's {size}",
        Formula(eq.round_wall_length, i.Br, i.sigma_r, Es, b, i.bi),
        SOURCE,
        when=i.round_,
    )
    y0 = Quantity(
        f"end_first_offset_by_{size}_mm",
        f"y_{{0{mark}}}",
        f"Offset at first contact with the wall, in the direction of the neck's {size}",
        Formula(eq.round_first_offset, half, i.Br, i.tr),
        SOURCE,
        when=i.round_,
    )
    y1 = Quantity(
        f"end_final_offset_by_{size}_mm",
        f"y_{{1{mark}}}",
        f"Offset when the wall yields, in the direction of the neck's {size}",
        Formula(eq.round_final_offset, c, half),
        SOURCE,
        when=i.round_,
    )
    wall_moment = Formula(eq.round_wall_moment, i.sigma_r, i.tr, i.Lin, y1, c)
    stiffness = Quantity(
        f"end_stiffness_by_{size}_knm_per_rad",
        f"K_{{r{mark}}}",
        f"Stiffness of the tube's end, in the direction of the neck's {size}",
        _by_shape(
            Formula(eq.square_end_stiffness, Es, i.Br, i.tr, i.Lin, quarter),
            Formula(eq.round_end_stiffness, y1, y0, wall_moment, i.Lin),
        ),
        SOURCE,
    )
    K2 = Formula(eq.square_yielded_stiffness, i.sigma_r, i.Br, i.Lin, b)
    moment = Quantity(
        f"end_moment_by_{size}_knm",
        f"M_{{r{mark}}}",
        f"Moment capacity of the tube's end, in the direction of the neck's {size}",
        _by_shape(
            Formula(eq.square_end_moment, i.Lin, stiffness, theta1, K2, theta2),
            Formula(eq.round_end_moment, y1, y0, wall_moment),
        ),
        SOURCE,
    )
    return Arm([theta2, theta1, c, y0, y1, stiffness, moment], stiffness, moment)


def _by_shape(square: Term, round_: Term) -> Term:
    return Lookup(i.tube_shape, {"square": square, "round": round_})


by_width, by_depth = _arm(i.Bn, "width", "B"), _arm(i.Dn, "depth", "D")
STEPS = by_width.steps + by_depth.steps

Zr = _by_shape(Formula(eq.square_plastic_modulus, i.Br, i.bi), Formula(eq.round_plastic_modulus, i.Br, i.bi))
Kr = Quantity(
    "restrainer_end_stiffness_knm_per_rad",
    "K_r",
    "Rotational stiffness of the tube's end",
    Formula(smaller, by_width.stiffness, by_depth.stiffness),
)
Mrest = Quantity(
    "restrainer_end_moment_knm",
    "M_{rest}",
    "Moment capacity of the tube's end, up to the tube's plastic moment",
    Formula(smaller, Formula(smaller, by_width.moment, by_depth.moment), Zr * i.sigma_r),
)
