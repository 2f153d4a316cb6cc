"""Where a brace starts and ends, in the file's own unit of length."""

from collections.abc import Sequence
from typing import Any

import ifcopenshell.geom
import numpy as np
from ifcopenshell import ifcopenshell_wrapper
from ifcopenshell.util.placement import get_local_placement

from calc.equation import Array

_BODIES = ("body", "facetation", "body-fallback", "")
_TIGHTER = 0.8  # the element's own axes stand unless others give a box this much smaller


class Geometry:
    def __init__(self) -> None:
        self._settings = ifcopenshell.geom.settings()
        for option in ("use-world-coords", "convert-back-units", "disable-opening-subtractions"):
            self._settings.set(option, True)
        self._settings.set("dimensionality", ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)

    def axis_ends(self, element: Any) -> Array | None:
        for points, _ in self._meshes([element], ("axis",)):
            start = _farthest(points, points[0])
            return np.array([start, _farthest(points, start)])
        return None

    def body_ends(self, element: Any, parts: Sequence[Any]) -> Array | None:
        """Of its body, else its parts' bodies, else its bounding box."""
        if meshes := self._meshes([element], _BODIES) or self._meshes(parts, _BODIES):
            points = np.vstack([points for points, _ in meshes])
            return _centre_line(points, _frame(element, points, np.vstack([faces for _, faces in meshes])))
        for box in (item for shape in _shapes(element) for item in shape.Items if item.is_a("IfcBoundingBox")):
            corners = np.array(box.Corner.Coordinates) + np.array([[0, 0, 0], [box.XDim, box.YDim, box.ZDim]])
            placement = _placement(element)
            return np.asarray(_centre_line(corners, np.eye(3)) @ placement[:3, :3].T + placement[:3, 3])
        return None

    def _meshes(self, elements: Sequence[Any], identifiers: Sequence[str]) -> list[tuple[Array, Array]]:
        """The points, and the corners of the triangles, of each shape that can be built."""
        meshes = []
        for element in elements:
            for shape in _shapes(element):
                identifier = (shape.RepresentationIdentifier or "").lower()
                if identifier not in identifiers or shape.RepresentationType == "BoundingBox":
                    continue
                try:
                    built = ifcopenshell.geom.create_shape(self._settings, element, shape)
                except RuntimeError:
                    continue
                points = np.array(built.geometry.verts).reshape(-1, 3)
                if len(points) > 1 and np.isfinite(points).all():
                    meshes.append((points, points[np.array(built.geometry.faces, int).reshape(-1, 3)]))
        return meshes


def _shapes(element: Any) -> Sequence[Any]:
    product = getattr(element, "Representation", None)
    return (product.Representations or ()) if product else ()


def _placement(element: Any) -> Array:
    placement = getattr(element, "ObjectPlacement", None)
    return np.array(get_local_placement(placement) if placement and placement.is_a("IfcLocalPlacement") else np.eye(4))


def _farthest(points: Array, point: Array) -> Array:
    return np.array(points[np.linalg.norm(points - point, axis=1).argmax()])


def _frame(element: Any, points: Array, triangles: Array) -> Array:
    """Axes, as columns, that fit the body. Some exporters draw a sloping body in upright axes."""
    own, _ = np.linalg.qr(_placement(element)[:3, :3])
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    if len(normals):
        # The largest faces of a bar are its sides, and two sides meet along its length.
        side = _farthest(normals, np.zeros(3))
        along = _farthest(np.cross(normals, side), np.zeros(3))
        fitted, _ = np.linalg.qr(np.column_stack([along, side, np.cross(along, side)]))
        if np.ptp(points @ fitted, axis=0).prod() < _TIGHTER * np.ptp(points @ own, axis=0).prod():
            return fitted
    return own


def _centre_line(points: Array, frame: Array) -> Array:
    local = points @ frame
    low, high = local.min(axis=0), local.max(axis=0)
    half = np.where(np.arange(3) == (high - low).argmax(), (high - low) / 2, 0)
    return np.asarray(((low + high) / 2 + np.array([-half, half])) @ frame.T)
