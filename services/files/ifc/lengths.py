"""An element's length, from its axis and its body. The tolerances are assumed."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from calc.equation import Array
from services.files.elements import BODY_TOLERANCE
from services.files.ifc.damage import MALFORMED
from services.files.ifc.geometry import Geometry, Unmeasurable
from services.files.ifc.relations import Relations

_SAME_DIRECTION = math.cos(math.radians(10))
_MAIN_BODY = 0.5  # of the axis; a shorter body may be a stub whose longest side is not along the element


class Ends(NamedTuple):
    points: Array | None
    are_of_body: bool
    disagreeing: tuple[float, float] | None = None  # the lengths of an axis and a body that cannot both be right


def ends_of(product: Any, relations: Relations, geometry: Geometry) -> Ends:
    """Gives the ends of the axis, else of the body. If the two disagree, it gives the longer."""
    try:
        return _ends(product, relations, geometry)
    except MALFORMED as error:
        raise Unmeasurable from error


def _ends(product: Any, relations: Relations, geometry: Geometry) -> Ends:
    if (axis := geometry.axis_ends(product)) is None:
        return Ends(_body(product, relations, geometry), True)
    if product.is_a("IfcWall"):  # its axis runs along its foot, however tall it is
        return Ends(axis, False)
    body = None
    with suppress(Unmeasurable, *MALFORMED):
        body = _body(product, relations, geometry)
    if body is None:
        return Ends(axis, False)
    # A body is often cut back from its nodes. An axis that is drawn in plan is too short, or points another way.
    axis_length, body_length = math.dist(*axis), math.dist(*body)
    is_aslant = body_length > _MAIN_BODY * axis_length > 0 and _falls_short(body, axis, body_length)
    # The box around a body may be turned against it, so the body's own points decide.
    is_aslant = is_aslant and _falls_short(geometry.body_points(product, relations.parts(product)), axis, body_length)
    if is_aslant or body_length > (1 + BODY_TOLERANCE) * axis_length:
        return Ends(axis if axis_length > body_length else body, True, (axis_length, body_length))
    return Ends(axis, False)


def _body(product: Any, relations: Relations, geometry: Geometry) -> Array | None:
    if relations.has_lost_parts(product):
        raise Unmeasurable
    return geometry.body_ends(product, relations.parts(product))


def _falls_short(points: Array, axis: Array, length: float) -> bool:
    """Says whether the points of a body of this length reach less far along the axis than they would if parallel."""
    direction = (axis[1] - axis[0]) / math.dist(*axis)
    return bool(len(points) and np.ptp(points @ direction) < _SAME_DIRECTION * length)
