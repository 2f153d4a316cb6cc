"""Writes braced_bay.ifc: a two-storey bay in metres, with four braces.

B1 and B2 pass. B3 shares their type but overrides the pitch of its bolts, and fails. B4 has no design data.
"""

import math
import uuid
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid

from rules.engine.layout import flatten
from rules.registry import kinds

SPAN_M, STOREY_M = 6.0, 4.0


class Model:
    """Just enough of an IFC writer for straight bars. The same calls give the same file."""

    def __init__(self, schema="IFC4", prefix=None):
        self.file = file = ifcopenshell.file(schema=schema)
        file.header.file_name.name = "braced_bay.ifc"
        file.header.file_name.time_stamp = "2026-01-01T00:00:00"
        self.count = 0
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        units = file.createIfcUnitAssignment([file.createIfcSIUnit(None, "LENGTHUNIT", prefix, "METRE")])
        project = self.add("IfcProject", Name="Braced bay", RepresentationContexts=[self.context], UnitsInContext=units)
        self.building = self.add("IfcBuilding", Name="Building")
        self.add("IfcRelAggregates", RelatingObject=project, RelatedObjects=[self.building])

    def add(self, ifc_class, **attributes):
        self.count += 1
        global_id = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"braced_bay/{self.count}").hex)
        return self.file.create_entity(ifc_class, GlobalId=global_id, **attributes)

    def axes(self, origin=(0, 0, 0), along=(0, 0, 1)):
        point = self.file.createIfcCartesianPoint([float(x) for x in origin])
        directions = (self.file.createIfcDirection([float(x) for x in each]) for each in (along, (0, 1, 0)))
        return self.file.createIfcAxis2Placement3D(point, *directions)

    def bar(self, ifc_class, start, end, **attributes):
        """A bar of square section between two points of the x-z plane."""
        file, length = self.file, math.dist(start, end)
        centre = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint([0.0, 0.0]))
        profile = file.createIfcRectangleProfileDef("AREA", None, centre, 0.3, 0.3)
        solid = file.createIfcExtrudedAreaSolid(profile, self.axes(), file.createIfcDirection([0.0, 0.0, 1.0]), length)
        body = file.createIfcShapeRepresentation(self.context, "Body", "SweptSolid", [solid])
        along = ((end[0] - start[0]) / length, 0, (end[1] - start[1]) / length)
        return self.add(
            ifc_class,
            ObjectPlacement=file.createIfcLocalPlacement(None, self.axes((start[0], 0, start[1]), along)),
            Representation=file.createIfcProductDefinitionShape(None, None, [body]),
            **attributes,
        )

    def property_set(self, name, values):
        """Each value is plain, or a pair of an IFC type and a value."""
        plain = {bool: "IfcBoolean", str: "IfcLabel", int: "IfcReal", float: "IfcReal"}
        properties = []
        for path, value in values.items():
            measure, value = value if isinstance(value, tuple) else (plain[type(value)], value)
            typed = self.file.create_entity(measure, float(value) if measure == "IfcReal" else value)
            properties.append(self.file.createIfcPropertySingleValue(path, None, typed))
        return self.add("IfcPropertySet", Name=name, HasProperties=properties)

    def describe(self, element, name, values):
        definition = self.property_set(name, values)
        self.add("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=definition)
        return definition


def braced_bay():
    model = Model()
    example = flatten(kinds()["timber_brb"].example)
    design = {field.name: example[field.name] for field in kinds()["timber_brb"].fields if field.name in example}
    design["length_mm"] = ("IfcPositiveLengthMeasure", 5.0)  # a measure is in the model's unit
    sets = [model.property_set("Kentei_timber_brb", design)]
    timber = model.add("IfcMemberType", Name="Timber BRB 120x22", HasPropertySets=sets, PredefinedType="BRACE")
    frame, braces = [], []
    for foot, head in ((0, STOREY_M), (STOREY_M, 2 * STOREY_M)):
        frame.append(model.bar("IfcBeam", (0, head), (SPAN_M, head), Name="Girder"))
        for x in (0, SPAN_M):
            frame.append(model.bar("IfcColumn", (x, foot), (x, head), Name="Column"))
            mark = f"B{len(braces) + 1}"
            braces.append(model.bar("IfcMember", (x, foot), (SPAN_M / 2, head), Name=f"Brace {mark}", Tag=mark))
    model.add("IfcRelDefinesByType", RelatedObjects=braces[:3], RelatingType=timber)
    model.describe(braces[2], "Kentei_timber_brb", {"bolts.pitch_mm": 600})
    braces[3].PredefinedType = "BRACE"
    model.add("IfcRelContainedInSpatialStructure", RelatedElements=frame + braces, RelatingStructure=model.building)
    return model


if __name__ == "__main__":
    Path(__file__).with_suffix(".ifc").write_text(braced_bay().file.to_string(), encoding="ascii", newline="\n")
