import pytest

from examples.bim.braced_bay import Model
from rules.registry import kinds
from services.files.elements import Row, Selection
from services.files.ifc import read_ifc
from services.files.join import join
from tests.support.needs import shared_file


def rectangle(file, width, depth):
    return file.createIfcRectangleProfileDef("AREA", "One name", None, width, depth)


def solid_of(brace):
    return brace.Representation.Representations[0].Items[0]


def swept(model, brace, width, depth):
    solid_of(brace).SweptArea = rectangle(model.file, width, depth)


def outlined(model, brace, width, depth):
    file, shift = model.file, brace.id() / 7
    corners = [file.createIfcCartesianPoint((x + shift, y + shift)) for x, y in ((0, 0), (width, 0), (0, depth))]
    outline = file.createIfcPolyline([*corners, corners[0]])
    solid_of(brace).SweptArea = file.createIfcArbitraryClosedProfileDef("AREA", None, outline)


def clipped(model, brace, width, depth):
    swept(model, brace, width, depth)
    file = model.file
    beyond = file.createIfcHalfSpaceSolid(file.createIfcPlane(model.axes((0, 0, 3.9))), False)
    clipping = file.createIfcBooleanClippingResult("DIFFERENCE", solid_of(brace), beyond)
    brace.Representation.Representations[0].Items = [clipping]


def mapped(model, brace, width, depth, scale=None):
    clipped(model, brace, width, depth)
    file = model.file
    source = file.createIfcRepresentationMap(model.axes(), brace.Representation.Representations[0])
    target = file.createIfcCartesianTransformationOperator3D(None, None, model.axes().Location, scale)
    items = [file.createIfcMappedItem(source, target)]
    body = file.createIfcShapeRepresentation(model.context, "Body", "MappedRepresentation", items)
    brace.Representation.Representations = [body]


def by_material(model, brace, width, depth):
    file, brace.Representation = model.file, None
    profiles = [file.createIfcMaterialProfile(Profile=rectangle(file, width, depth))]
    usage = file.createIfcMaterialProfileSetUsage(file.createIfcMaterialProfileSet(MaterialProfiles=profiles))
    model.add("IfcRelAssociatesMaterial", RelatedObjects=[brace], RelatingMaterial=usage)


def read(folder, draw, *sizes):
    model = Model()
    for index, size in enumerate(sizes):
        draw(model, model.bar("IfcMember", (index, 0), (index, 4 + index), ObjectType="Brace", Tag="B1"), *size)
    (folder / "model.ifc").write_text(model.file.to_string())
    return read_ifc(folder / "model.ifc", Selection())


@pytest.mark.parametrize("draw", [swept, outlined, clipped, mapped, by_material])
@pytest.mark.parametrize(("second", "is_warned"), [((0.2, 0.3), False), ((0.3, 0.2), False), ((0.2, 0.31), True)])
def test_one_mark_for_two_sections_is_warned_of(tmp_path, draw, second, is_warned):
    elements = read(tmp_path, draw, (0.2, 0.3), second)
    assert all(each.section for each in elements)
    joined = join(elements, [Row(kinds()["timber_brb"].example | {"mark": "B1"}, str)])
    warned = [any(warning["id"] == "repeated_mark" for warning in each.warnings) for each in joined]
    assert warned == [is_warned, is_warned]


@pytest.mark.parametrize(
    ("draw", "size"),
    [(mapped, (0.2, 0.3, 2.0)), (swept, (0.2, 9.0)), (by_material, (None, None))],
    ids=["scaled", "extruded sideways", "only a name"],
)
def test_a_section_is_not_guessed(tmp_path, draw, size):
    assert [each.section for each in read(tmp_path, draw, size)] == [None]


def test_a_real_tube_with_round_corners_has_one_section_at_every_length():
    tubes = read_ifc(shared_file("bim", "revit_steel_roof.ifc"), Selection("100x6.0shs"))
    assert len({each.section for each in tubes} - {None}) == 1
