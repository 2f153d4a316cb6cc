"""Tells the sections of braces apart by their dimensions. Names do not count, since exporters reuse them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from services.files.ifc.damage import MALFORMED, Damage
from services.files.ifc.geometry import BODIES, shapes_of


class _Profile(NamedTuple):
    shape: str
    size_mm: float  # about its largest dimension
    dimensions: str


class _Unknown(Exception):
    """The dimensions cannot be read in full."""


def section_of(element: Any, types: Sequence[Any], damage: Damage, mm: float) -> str | None:
    """Gives the same text for equal sections of one model, or None. `mm` is the size of the model's unit."""
    sources = [_swept(element, damage, mm), *(_of_material(owner, damage, mm) for owner in (element, *types))]
    for source in sources:
        with suppress(_Unknown, *MALFORMED):
            if profiles := sorted({f"{each.shape} {each.dimensions}" for each in source}):
                return "; ".join(profiles)
    return None


def _swept(element: Any, damage: Damage, mm: float) -> Iterator[_Profile]:
    bodies = [each for each in shapes_of(element) if (each.RepresentationIdentifier or "").lower() in BODIES]
    if any(map(damage.reaches, bodies)):
        raise _Unknown
    items, seen = [item for body in bodies for item in body.Items], set()
    for item in items:
        if item.id() in seen or item.is_a("IfcBoundingBox"):
            continue
        seen.add(item.id())
        if item.is_a("IfcMappedItem") and not _is_scaled(item.MappingTarget):
            items += item.MappingSource.MappedRepresentation.Items
        elif item.is_a("IfcBooleanResult") and item.Operator == "DIFFERENCE":
            items.append(item.FirstOperand)
        elif item.is_a() == "IfcExtrudedAreaSolid":  # and not its tapered subtype
            profile = _profile(item.SweptArea, mm)
            if item.Depth * mm > profile.size_mm:  # a plate's outline is no section
                yield profile
        else:
            raise _Unknown


def _is_scaled(operator: Any) -> bool:
    return any(getattr(operator, name, None) not in (None, 1) for name in ("Scale", "Scale2", "Scale3"))


def _of_material(owner: Any, damage: Damage, mm: float) -> Iterator[_Profile]:
    for association in owner.HasAssociations:
        material = getattr(association, "RelatingMaterial", None)
        if material is None:
            continue
        if damage.reaches(material) or material.is_a("IfcMaterialProfileSetUsageTapering"):
            raise _Unknown
        material = getattr(material, "ForProfileSet", material)
        for each in getattr(material, "MaterialProfiles", [material]):
            if each.is_a("IfcMaterialProfile"):
                yield _profile(each.Profile, mm)


def _profile(profile: Any, mm: float) -> _Profile:
    if profile.is_a("IfcParameterizedProfileDef"):
        stated = profile.get_info().items()
        sizes = {name: round(value * mm, 2) for name, value in stated if isinstance(value, float) and value}
        if profile.is_a("IfcRectangleProfileDef"):  # it is the same when turned
            sizes["XDim"], sizes["YDim"] = sorted((sizes["XDim"], sizes["YDim"]))
        # A slope is an angle, so it says nothing of the size.
        largest = max(size for name, size in sizes.items() if not name.endswith("Slope"))
        return _Profile(profile.is_a(), largest, str(sizes))
    if profile.is_a("IfcArbitraryClosedProfileDef"):
        curves = (profile.OuterCurve, *getattr(profile, "InnerCurves", ()))
        corners = np.unique((np.vstack([_corners(curve) for curve in curves]) * mm).round(4), axis=0)
        # Distances from the centre stay the same when an outline is moved, turned or mirrored.
        radii = np.sort(np.linalg.norm(corners - corners.mean(axis=0), axis=1))
        spreads = np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)
        return _Profile("outline", 2 * radii[-1], str([*radii.round(1).tolist(), *spreads.round(1).tolist()]))
    raise _Unknown


def _corners(curve: Any) -> Any:
    if curve.is_a("IfcPolyline"):
        return [point.Coordinates for point in curve.Points]
    if curve.is_a("IfcIndexedPolyCurve"):
        return curve.Points.CoordList
    if curve.is_a("IfcCompositeCurve"):
        parts = [segment.ParentCurve for segment in curve.Segments]
        lines = [each for each in parts if not each.is_a("IfcTrimmedCurve")]
        arcs = [each.BasisCurve for each in parts if each.is_a("IfcTrimmedCurve")]
        if lines:  # their ends are those of the arcs between them, so an arc needs only its centre
            centres = [arc.Position.Location.Coordinates for arc in arcs]
            return np.vstack([*map(_corners, lines), *centres])
    raise _Unknown
