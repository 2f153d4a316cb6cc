"""Where a brace starts and ends, in the file's own unit of length."""

import math
from collections.abc import Sequence
from typing import Any

import ifcopenshell.geom
import numpy as np
from ifcopenshell import ifcopenshell_wrapper
from ifcopenshell.util.placement import get_local_placement

from calc.equation import Array
from services.files.ifc.damage import MALFORMED, Damage, is_well_typed
from services.files.ifc.property_sets import ANALYSIS_MEMBER

_AXES = ("axis",)
BODIES = ("body", "facetation", "body-fallback", "")
_TIGHTER = 0.8  # the element's own axes stand unless others give a box this much smaller
_SAME_LENGTH = 1e-4  # relative, for rounding


class Unmeasurable(ValueError):
    """What is left of a damaged shape would be measured too short."""


class Geometry:
    def __init__(self, damage: Damage) -> None:
        self._damage = damage
        self._settings = ifcopenshell.geom.settings()
        for option in ("use-world-coords", "convert-back-units", "disable-opening-subtractions"):
            self._settings.set(option, True)
        self._settings.set("dimensionality", ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)

    def axis_ends(self, element: Any) -> Array | None:
        ifcopenshell.get_log()  # reading it clears it
        axes = self._edges(element) if element.is_a(ANALYSIS_MEMBER) else []
        for points, _ in self._meshes([element], _AXES):
            start = _farthest(points, points[0])
            axes.append(np.array([start, _farthest(points, start)]))
        if not axes:
            return None
        # A piece that cannot be built is logged and left out.
        if "Failed to convert" in ifcopenshell.get_log() or not all(map(is_well_typed, self._named(element, _AXES))):
            raise Unmeasurable
        if any(not math.isclose(math.dist(*each), math.dist(*axes[0]), rel_tol=_SAME_LENGTH) for each in axes):
            raise Unmeasurable
        return axes[0]

    def _edges(self, element: Any) -> list[Array]:
        """Gives the ends of each line of edges, which is the shape of an analysis member."""
        lines = []
        for shape in (each for each in shapes_of(element) if each.is_a("IfcTopologyRepresentation")):
            self._require_sound([element.Representation, *filter(None, [element.ObjectPlacement])])
            if not is_well_typed(shape):
                raise Unmeasurable
            try:
                edges = [each.EdgeElement if each.is_a("IfcOrientedEdge") else each for each in shape.Items]
                ends = (end for edge in edges for end in (edge.EdgeStart, edge.EdgeEnd))
                points = np.array([(*end.VertexGeometry.Coordinates, 0, 0)[:3] for end in ends], float)
                placement = _placement(element)
                points = points @ placement[:3, :3].T + placement[:3, 3]
                start = _farthest(points, points[0])
            except MALFORMED as error:
                raise Unmeasurable from error
            if not np.isfinite(points).all():
                raise Unmeasurable
            lines.append(np.array([start, _farthest(points, start)]))
        return lines

    def body_ends(self, element: Any, parts: Sequence[Any]) -> Array | None:
        """Finds the ends of an element's body, else its parts' bodies, else its bounding box."""
        if not (meshes := self._meshes([element], BODIES)):
            self._require_sound(parts)
            meshes = self._meshes(parts, BODIES)
        if meshes:
            points = np.vstack([points for points, _ in meshes])
            return _centre_line(points, _frame(element, points, np.vstack([faces for _, faces in meshes])))
        for box in (item for shape in shapes_of(element) for item in shape.Items if item.is_a("IfcBoundingBox")):
            self._require_sound([box])
            corners = np.array(box.Corner.Coordinates) + np.array([[0, 0, 0], [box.XDim, box.YDim, box.ZDim]])
            placement = _placement(element)
            return np.asarray(_centre_line(corners, np.eye(3)) @ placement[:3, :3].T + placement[:3, 3])
        return None

    def body_points(self, element: Any, parts: Sequence[Any]) -> Array:
        meshes = self._meshes([element], BODIES) or self._meshes(parts, BODIES)
        return np.vstack([np.empty((0, 3)), *(points for points, _ in meshes)])

    def _meshes(self, elements: Sequence[Any], identifiers: Sequence[str]) -> list[tuple[Array, Array]]:
        """Gives the points, and the corners of the triangles, of each shape that can be built."""
        meshes = []
        for element in elements:
            for shape in self._named(element, identifiers):
                try:
                    built = ifcopenshell.geom.create_shape(self._settings, element, shape)
                except RuntimeError:
                    continue
                points = np.array(built.geometry.verts).reshape(-1, 3)
                if len(points) > 1 and np.isfinite(points).all():
                    meshes.append((points, points[np.array(built.geometry.faces, int).reshape(-1, 3)]))
        return meshes

    def _named(self, element: Any, identifiers: Sequence[str]) -> list[Any]:
        shapes = shapes_of(element)
        if any(map(self._damage.has_shifted, shapes)) or (shapes and self._damage.is_at(element.Representation)):
            raise Unmeasurable  # there is no telling which shape was lost
        named = [
            shape
            for shape in shapes
            if (shape.RepresentationIdentifier or "").lower() in identifiers
            and shape.RepresentationType != "BoundingBox"
        ]
        self._require_sound(named)
        return named

    def _require_sound(self, entities: Sequence[Any]) -> None:
        if any(map(self._damage.reaches, entities)):
            raise Unmeasurable


def shapes_of(element: Any) -> Sequence[Any]:
    product = getattr(element, "Representation", None)
    return (product.Representations or ()) if product else ()


def _placement(element: Any) -> Array:
    placement = getattr(element, "ObjectPlacement", None)
    return np.array(get_local_placement(placement) if placement and placement.is_a("IfcLocalPlacement") else np.eye(4))


def _farthest(points: Array, point: Array) -> Array:
    return np.array(points[np.linalg.norm(points - point, axis=1).argmax()])


def _frame(element: Any, points: Array, triangles: Array) -> Array:
    """Finds axes, as columns, that fit the body. Some exporters draw a sloping body in upright axes."""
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
