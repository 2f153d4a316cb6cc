import re
import zipfile
from pathlib import Path

import ifcopenshell
import pytest
from ifctester import ids

from examples.bim.braced_bay import Model, braced_bay
from rules.engine.faults import InvalidInput, join_path
from rules.members import check_members, member_faults
from rules.registry import kinds
from services.files.elements import Selection
from services.files.ifc import read_ifc
from services.files.ifc.property_sets import brace_kinds, set_name
from services.files.join import join
from services.foundations.errors import TooLarge, Unreadable
from tests.support.needs import shared_file

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "examples/bim/braced_bay.ifc"
TIMBER = "Kentei_timber_brb"
MARKED = Selection()


@pytest.fixture
def read(tmp_path):
    def read(source, selection=MARKED):
        content = source.file.to_string() if isinstance(source, Model) else source
        (tmp_path / "model").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_ifc(tmp_path / "model", selection)

    return read


def one_brace(values=None, name=TIMBER, **options):
    model = Model(**options)
    model.brace = model.bar("IfcMember", (0, 0), (2.4, 3.2), Name="M", ObjectType="Brace")
    if values is not None:
        model.definition = model.describe(model.brace, name, values)
    return model


def by_path(value, path=""):
    if isinstance(value, dict | list):
        steps = value.items() if isinstance(value, dict) else ((f"[{i}]", row) for i, row in enumerate(value))
        return {name: leaf for step, child in steps for name, leaf in by_path(child, join_path(path, step)).items()}
    return {path: value}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("tekla_steelplates", {"13c6Dt00003p4nCpGmDZ0r": (None, 677.4)}),
        (
            "sds2_aisc_sculpture",
            {
                "0PPVooG1xeIeFHANVoNLrW": ("rb5", 664.1),
                "2wJRUA_62fI8OywMUnD5iO": ("ts5", 892.2),
                "0N2C24kIsyJ84LwuljqIfW": ("wt1", 139.7),
            },
        ),
        ("revit_steel_roof", {}),
        ("revit_ifc4_mullions", {}),
    ],
)
def test_real_exports(file, expected):
    found = read_ifc(shared_file("bim", f"{file}.ifc"), MARKED)
    assert {each.external_id: (each.mark, round(each.length_mm, 1)) for each in found} == expected


def test_unmarked_braces_are_chosen_by_id_or_name():
    roof = shared_file("bim", "revit_steel_roof.ifc")
    spans = {"N$H": 3174.2, "Nqj": 4087.4, "Njn": 2877.9, "Nir": 1995.7, "Gyc": 2362.7}
    found = read_ifc(roof, Selection(external_ids=[f"1HXmQbW497zOJ$tovXe{end}" for end in spans]))
    assert {each.external_id[-3:]: round(each.length_mm, 1) for each in found} == spans
    assert {(each.mark, each.notes) for each in found} == {(None, ())}
    assert len(read_ifc(roof, Selection("100x6.0shs"))) == 17
    with pytest.raises(InvalidInput, match="no element with the GlobalId"):
        read_ifc(roof, Selection(external_ids=["nothing"]))


def test_a_curtain_wall_part_is_read_when_asked_for():
    file = shared_file("bim", "revit_ifc4_mullions.ifc")
    assert read_ifc(file, Selection(external_ids=["2xspA6h9n5qAvIk5zW0qYD"]))[0].length_mm == 615


def test_an_orphaned_unit_assignment_changes_nothing(read):
    orphan = "DATA;\n#99998=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#99999=IFCUNITASSIGNMENT((#99998));"
    text = shared_file("bim", "tekla_steelplates.ifc").read_text().replace("DATA;", orphan)
    assert round(read(text)[0].length_mm, 1) == 677.4


def test_the_example_is_what_its_script_writes():
    assert EXAMPLE.read_text().partition("DATA;")[2] == braced_bay().file.to_string().partition("DATA;")[2]


def test_an_override_changes_one_property_of_one_brace():
    *designed, bare = read_ifc(EXAMPLE, MARKED)
    members = [each.design | {"mark": each.mark} for each in designed]
    example = kinds()["timber_brb"].example
    overridden = example | {"mark": "B3", "bolts": example["bolts"] | {"pitch_mm": 600}}
    assert members == [example | {"mark": "B1"}, example | {"mark": "B2"}, overridden]
    assert [result["verdict"] for result in check_members(members)] == ["pass", "pass", "fail"]
    assert (bare.mark, bare.design, bare.length_mm) == ("B4", {}, 5000)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
@pytest.mark.parametrize("kind", brace_kinds(), ids=lambda kind: kind.name)
def test_every_example_reads_back_whatever_the_element_is_called(read, kind, schema):
    model = one_brace(by_path(dict(kind.example)), set_name(kind), schema=schema)
    model.brace.ObjectType = "MEMBER"
    (element,) = read(model)
    assert (element.design, element.faults, element.mark) == (kind.example, (), kind.example["mark"])
    assert not member_faults([element.design])


def test_measures_are_converted_and_plain_reals_are_not(read):
    model = one_brace(
        {
            "length_mm": 4000,
            "core.width_mm": ("IfcLengthMeasure", 0.12),
            "core.yield_strength_mpa": ("IfcPressureMeasure", 235e3),
            "ends.gusset_moment_knm": ("IfcTorqueMeasure", 30e3),
            "core.thickness_mm": 2.2,
        }
    )
    file = model.file
    model.definition.HasProperties[-1].Unit = file.createIfcSIUnit(None, "LENGTHUNIT", "CENTI", "METRE")
    base = [("MASSUNIT", "KILO", "GRAM", 1), ("LENGTHUNIT", None, "METRE", 2), ("TIMEUNIT", None, "SECOND", -2)]
    parts = [file.createIfcDerivedUnitElement(file.createIfcSIUnit(None, *unit), power) for *unit, power in base]
    file.by_type("IfcUnitAssignment")[0].Units += (
        file.createIfcSIUnit(None, "PRESSUREUNIT", "KILO", "PASCAL"),
        file.createIfcDerivedUnit(parts, "TORQUEUNIT"),
    )
    assert read(model)[0].design == {
        "kind": "timber_brb",
        "length_mm": 4000,
        "core": {"width_mm": 120, "yield_strength_mpa": 235, "thickness_mm": 22},
        "ends": {"gusset_moment_knm": 30},
    }


def test_kelvin_become_celsius(read):
    model = one_brace({"rubber.temperature_c": ("IfcThermodynamicTemperatureMeasure", 293.15)}, "Kentei_rubber_damper")
    kelvin = model.file.createIfcSIUnit(None, "THERMODYNAMICTEMPERATUREUNIT", None, "KELVIN")
    model.file.by_type("IfcUnitAssignment")[0].Units += (kelvin,)
    assert read(model)[0].design["rubber"] == {"temperature_c": 20}


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        (TIMBER, {"core.widht_mm": 1}, "did you mean core.width_mm"),
        (TIMBER, {"core.width_mm": "120"}, "must be a number"),
        (TIMBER, {"core.width_mm": ("IfcForceMeasure", 1.0)}, "does not suit"),
        (TIMBER, {"core.width_mm": ("IfcRatioMeasure", 1.0)}, "does not suit"),
        (TIMBER, {"core.yield_strength_mpa": ("IfcPressureMeasure", 235.0)}, "not state exactly one usable unit"),
        (TIMBER, {"restrainer.end_plates": ("IfcLogical", "UNKNOWN")}, "true or false"),
        (TIMBER, {"length_mm": 1, "Length_mm": 2}, "stated twice"),
        (TIMBER, {"kind": "mortar_brb"}, "not a known field"),
        ("Kentei_timber", {"length_mm": 1}, "did you mean Kentei_timber_brb"),
    ],
)
def test_what_cannot_be_read_is_a_fault(read, name, values, message):
    (fault,) = read(one_brace(values, name))[0].faults
    assert message in fault.message


def test_an_entry_that_a_list_skips_is_asked_for(read):
    elements = read(one_brace({"core.end_segments[1].length_mm": 1}, "Kentei_mortar_brb"))
    with pytest.raises(InvalidInput) as refusal:
        join(elements, [])
    assert "is required" in [text for path, text in refusal.value.faults if path.endswith("segments[0].length_mm")]


def test_two_kinds_are_a_fault_and_results_are_no_design(read):
    model = one_brace({"Verdict": "pass"}, "Kentei_Result")
    assert (read(model)[0].design, read(model)[0].faults) == ({}, ())
    model.describe(model.brace, TIMBER, {"length_mm": 1})
    model.describe(model.brace, "Kentei_mortar_brb", {"mark": "A"})
    assert "more than one" in read(model)[0].faults[0].message


def test_a_length_property_that_disagrees_is_noted(read):
    assert not read(one_brace({"Span": ("IfcLengthMeasure", 4.05)}, "Pset_MemberCommon"))[0].notes
    (note,) = read(one_brace({"Span": ("IfcLengthMeasure", 1219.2)}, "Pset_MemberCommon"))[0].notes
    assert "1219200.0 mm" in note and "4000.0 mm" in note


def test_a_copy_in_the_same_place_is_listed_once_but_a_crossing_brace_is_its_own(read):
    model = one_brace()
    copy = model.bar("IfcBeam", (2.4, 3.2), (0, 0), Name="M", ObjectType="Brace")
    model.bar("IfcMember", (2.4, 0), (0, 3.2), Name="M", ObjectType="Brace")
    first, crossing = read(model)
    assert copy.GlobalId in first.notes[0] and not crossing.notes
    copy.GlobalId, copy.Name = model.brace.GlobalId, "Other"
    with pytest.raises(Unreadable, match="Two different braces"):
        read(model)


@pytest.mark.parametrize(("analysed", "listed"), [(1, 1), (2, 3)])
def test_one_element_stands_for_only_one_analysis_member_of_its_name(read, analysed, listed):
    model = one_brace()
    for _ in range(analysed):
        model.file.create_entity("IfcStructuralCurveMember", ifcopenshell.guid.new(), Name="M", ObjectType="Brace")
    assert len(read(model)) == listed


def test_a_globalid_that_is_used_in_two_places_is_noted(read):
    model = one_brace()
    model.bar("IfcMember", (2.4, 0), (0, 3.2), Name="M", ObjectType="Brace").GlobalId = model.brace.GlobalId
    [listed] = read(model)
    assert "same GlobalId" in listed.notes[0]


def test_a_length_is_known_to_be_of_a_body_or_of_an_axis(read):
    roof = shared_file("bim/revit_steel_roof.ifc")
    assert not read_ifc(roof, Selection(external_ids=["1HXmQbW497zOJ$tovXeGyc"]))[0].length_is_of_body
    assert read_ifc(shared_file("bim/tekla_steelplates.ifc"), MARKED)[0].length_is_of_body


def test_a_sloping_body_in_upright_axes(read):
    model = one_brace()
    solid, placement = model.brace.Representation.Representations[0].Items[0], model.brace.ObjectPlacement
    solid.Position, placement.RelativePlacement = placement.RelativePlacement, solid.Position
    assert read(model)[0].length_mm == 4000


def test_an_assembly_with_design_data_stands_for_its_parts(read):
    model = one_brace()
    assembly = model.add("IfcElementAssembly", Name="Brace A")
    model.add("IfcRelAggregates", RelatingObject=assembly, RelatedObjects=[model.brace])
    assert [each.name for each in read(model)] == ["M"]
    model.describe(assembly, TIMBER, {"length_mm": 4000})
    assert [(each.name, each.length_mm) for each in read(model)] == [("Brace A", 4000)]


def test_a_brace_without_geometry_is_still_listed(read):
    model = one_brace()
    model.brace.Representation = None
    assert [each.length_mm for each in read(model)] == [None]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_unescaped_japanese(read, encoding):
    text = EXAMPLE.read_text().replace("'Brace B1'", "'ブレース表1'").replace("\n", "\r\n")
    assert read(text.encode(encoding))[0].name == "ブレース表1"


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"(?s)#90=.*", ""),
        (r"IFCMEMBER\(", "IFCMEMBRE("),
        (r"#\d+=IFCPROPERTYSINGLEVALUE\('bolts.pitch_mm',\$,IFCREAL\(600.*", ""),
        (r"#\d+=IFCPROPERTYSET\(.*\(#\d+\)\);", ""),  # the override's
        (r"#\d+=IFCPROPERTYSET\(.*,#\d+\)\);", ""),  # the type's
        (r"#\d+=IFCMEMBER\(.*'B3'.*", ""),
        (r"#\d+(?==IFCMEMBER\(.*'B4')", "#1"),
        (r"\.LENGTHUNIT\.", ".AREAUNIT."),
        (r"(?s)\A.*", r"\g<0>\g<0>"),
        (r"(?s)\A.*", "mark,kind"),
    ],
)
def test_a_damaged_file_is_refused(read, pattern, replacement):
    with pytest.raises(Unreadable):
        read(re.sub(pattern, replacement, EXAMPLE.read_text()))


def test_archives(tmp_path):
    path = tmp_path / "model.ifczip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(EXAMPLE, "a/bay.IFC")
    assert read_ifc(path, MARKED) == read_ifc(EXAMPLE, MARKED)
    with pytest.raises(TooLarge):
        read_ifc(path, MARKED, max_bytes=1000)
    with zipfile.ZipFile(path, "a") as archive:
        archive.write(EXAMPLE, "other.ifc")
    with pytest.raises(Unreadable, match="exactly one"):
        read_ifc(path, MARKED)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(Unreadable, match="damaged"):
        read_ifc(path, MARKED)


def unmet(file):
    """The specifications that apply, and the properties that each finds wanting."""
    document = ids.open(str(ROOT / "docs/kentei.ids"), validate=True)
    document.validate(file)
    return {
        each.name: {facet.baseName for facet in each.requirements if facet.failures}
        for each in document.specifications
        if each.applicable_entities
    }


def test_the_ids_accepts_good_models():
    assert unmet(ifcopenshell.open(EXAMPLE)) == {TIMBER: set()}
    for kind in brace_kinds():
        values = {path: value for path, value in by_path(dict(kind.example)).items() if path != "kind"}
        assert unmet(one_brace(values, set_name(kind)).file) == {set_name(kind): set()}


def test_the_ids_names_what_a_bad_model_lacks():
    values = by_path(kinds()["timber_brb"].example) | {"ends.type": "glued", "restrainer.end_plates": "yes"}
    del values["core.width_mm"]
    assert unmet(one_brace(values).file) == {TIMBER: {"core.width_mm", "ends.type", "restrainer.end_plates"}}
