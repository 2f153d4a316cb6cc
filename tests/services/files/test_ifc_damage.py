"""The parser reads much that is malformed, and drops the rest. In the example, B3 fails only by its own pitch."""

import re
from pathlib import Path

import pytest

from services.files.elements import Selection
from services.files.ifc import read_ifc
from services.foundations.errors import Unreadable
from services.outputs.exports import step

EXAMPLE = (Path(__file__).parents[3] / "examples/bim/braced_bay.ifc").read_text()
GUID = "'0000000000000000000000'"


def changed(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


def added(text, *entities):
    return changed(text, "#212=", "".join(f"{each};\n" for each in entities) + "#212=")


PLAIN = added(
    EXAMPLE.replace("Kentei_timber_brb", "Maker"),
    "#300=IFCPROPERTYSINGLEVALUE('Mark',$,IFCLABEL('V9'),$)",
    f"#301=IFCPROPERTYSET({GUID},$,'Identity',$,(#300,#12))",
    f"#302=IFCRELDEFINESBYPROPERTIES({GUID},$,$,$,(#173),#301)",
    f"#303=IFCWALL({GUID},$,'Wall',$,$,$,$,$,$)",
    f"#304=IFCRELDEFINESBYPROPERTIES({GUID},$,$,$,(#303),#301)",
)
WITH_AXIS = added(
    changed(EXAMPLE, "(#166))", "(#166,#320))"),
    "#310=IFCCARTESIANPOINT((0.,0.,0.))",
    "#311=IFCCARTESIANPOINT((0.,0.,4.5))",
    "#312=IFCCARTESIANPOINT((0.,0.,5.2))",
    "#313=IFCPOLYLINE((#310,#311))",
    "#314=IFCPOLYLINE((#310,#311,#312))",
    "#320=IFCSHAPEREPRESENTATION(#5,'Axis','Curve3D',(#313,#314))",
    "#321=IFCSHAPEREPRESENTATION(#5,'Axis','Curve3D',(#313))",
    "#322=IFCSHAPEREPRESENTATION(#5,'Axis','Curve3D',(#314))",
)
WITH_UNIT = added(
    changed(changed(EXAMPLE, "((#6))", "((#6,#304))"), "IFCREAL(30.)", "IFCTORQUEMEASURE(1.E6)"),
    "#300=IFCSIUNIT(*,.FORCEUNIT.,$,.NEWTON.)",
    "#301=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
    "#302=IFCDERIVEDUNITELEMENT(#300,1)",
    "#303=IFCDERIVEDUNITELEMENT(#301,1)",
    "#304=IFCDERIVEDUNIT((#302,#303),.TORQUEUNIT.,$)",
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "model").write_text(text)
        return {each.name: each for each in read_ifc(tmp_path / "model", Selection())}

    return read


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("IFCREAL(600.)", "IFCREAL(60,0.)", "#209 is malformed"),
        ("IFCREAL(600.)", "IFCREAL()", "#209 is malformed"),
        ("$,IFCREAL(600.),$", "IFCREAL(600.),$", "#209 is malformed"),
        ("$,IFCREAL(600.),$", "$,$,IFCREAL(600.),$", "#209 is malformed"),
        ("$,'Kentei_timber_brb',$,(#209)", "'Kentei_timber_brb',$,(#209)", "#210 is malformed"),
        ("$,(#209)", "(#209)", "#210 is malformed"),
        ("(#209)", "($)", "#210 is malformed"),
        ("$,(#173),#210", "$,$,(#173),#210", "#211 is malformed"),
        ("$,(#173),#210", "(#173),#210", "#211 is malformed"),
        ("(#173),#210", "(#173),#21", "#211 is malformed"),
        ("(#173),#210", "(#173),$", "#211 is malformed"),
        ("(#173),#210", "(#17),#210", "#211 is malformed"),
        ("(#173),#210", "(#88,$),#210", "cannot be read: #211="),
        ("#173),#37", "#173),#3", "#208 is malformed"),
        ("(#36)", "(#35)", "#37 is malformed"),
        ("#211=", "211=", "cannot be read: 211="),
        ("#211=", "", "cannot be read: IFCRELDEFINESBYPROPERTIES"),
        ("#211=", "/* #211=", "cannot be read: #211="),
        ("#211=", "'#211=", "cannot be read: #211="),
        ("#211=IFCRELDEFINESBYPROPERTIES", "#211=", "cannot be read: #211="),
        ("IFCREAL(600.)", "IFCREAL($)", "#209 is malformed"),
        ("$,IFCREAL(600.)", "$IFCREAL(600.)", "#209 is malformed"),
        ("$,IFCREAL(600.)", "$,,IFCREAL(600.)", "#209 is malformed"),
        ("brb',$,(#209)", "brb'$,(#209)", "#210 is malformed"),
        ("$,(#209)", "$),(#209)", "#210 is malformed"),
        ("$,(#36)", "$,,(#36)", "#37 is malformed"),
        ("#208=", "208=", "cannot be read: 208="),
        ("#207=", "207=", "cannot be read: 207="),
        ("'Brace B3',", "$,'Brace B3',", "#173 is malformed"),
    ],
)
def test_a_file_is_refused_if_design_data_or_a_brace_was_misread(read, old, new, cause):
    with pytest.raises(Unreadable, match=cause):
        read(changed(EXAMPLE, old, new))


@pytest.mark.parametrize("form", [r"\1(\2);", r"/* \1\2; /* a note */"])
def test_a_relation_in_brackets_or_in_a_comment_left_open_is_not_skipped(read, form):
    with pytest.raises(Unreadable, match="cannot be read"):
        read(re.sub(r"(#211=)(.*);", form, EXAMPLE))


def test_an_asterisk_is_not_taken_for_an_empty_value(read):
    faults = read(changed(EXAMPLE, "IFCREAL(600.)", "*"))["Brace B3"].faults
    assert faults == (("bolts.pitch_mm", "must be a single value"),)


def as_ifc2x3(text):
    return re.sub(r"(IFC(MEMBER|BEAM|COLUMN|WALL)\(.*),[^,]*\);", r"\1);", text.replace("'IFC4'", "'IFC2X3'"))


def test_an_overriding_relation_is_refused_for_design_data_and_read_for_a_mark(read):
    overriding = f"#400=IFCRELOVERRIDESPROPERTIES({GUID},$,$,$,(#88),#36,(#209))"
    with pytest.raises(Unreadable, match="#400 overrides design data"):
        read(added(as_ifc2x3(EXAMPLE), overriding))
    assert read(added(as_ifc2x3(PLAIN), overriding.replace("#209", "#300")))["Brace B1"].mark == "V9"


@pytest.mark.parametrize("number", [400, 4000])
def test_a_brace_with_two_types_is_refused_if_they_give_design_data_or_a_mark(read, number):
    def retyped(text, sets):
        other = f"#401=IFCMEMBERTYPE({GUID},$,'Other',$,$,{sets},$,$,$,.MEMBER.)"
        relation = f"#{number}=IFCRELDEFINESBYTYPE({GUID},$,$,$,(#88),#401)"
        return added(changed(text, "#208=", "#2080="), other, relation)

    for text, sets in ((EXAMPLE, "(#210)"), (EXAMPLE, "$"), (PLAIN, "(#301)")):
        with pytest.raises(Unreadable, match="#88 has more than one type"):
            read(retyped(text, sets))
    assert read(changed(retyped(PLAIN, "$"), "'Brace B1'", "'M'"))["M"].mark == "B1"


def test_a_type_that_is_stated_twice_is_one_type(read):
    assert read(added(EXAMPLE, f"#400=IFCRELDEFINESBYTYPE({GUID},$,$,$,(#173),#37)")) == read(EXAMPLE)


@pytest.mark.parametrize("new", ["(#302,#999)", "(#302,$)", "()"])
def test_a_unit_that_lost_a_part_converts_nothing(read, new):
    assert read(WITH_UNIT)["Brace B3"].design["ends"]["gusset_moment_knm"] == 1
    (fault,) = read(changed(WITH_UNIT, "(#302,#303)", new))["Brace B3"].faults
    assert "not state exactly one usable unit" in fault.message


def test_a_misread_unit_of_length_is_refused(read):
    inches = added(
        changed(PLAIN, "((#6))", "((#402))"),
        "#400=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)",
        "#401=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.0254),#6)",
        "#402=IFCCONVERSIONBASEDUNIT(#400,.LENGTHUNIT.,'INCH',#401)",
    )
    assert read(inches)["Brace B3"].length_mm == 127
    with pytest.raises(Unreadable, match="unit of length"):
        read(changed(inches, "0.0254", "2,54E-2"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("#311,#312)", "#311,#999)"),
        ("#311,#312)", "#311,$)"),
        ("#311,#312)", "#311,#2)"),
        ("(#310,#311,#312)", "(#312)"),
        ("(#313,#314)", "(#313,#999)"),
        ("(0.,0.,5.2)", "$"),
        ("(0.,0.,5.2)", "(0.,0.,5,2)"),
        ("(0.,0.,5.2)", "(0.,5.2)"),
        ("(#166,#320)", "(#166,#321,#322)"),
        ("(#166,#320)", "(#166,#322,#321)"),
        ("(#166,#320)", "(#166,#321,#999)"),
    ],
)
def test_a_damaged_or_ambiguous_axis_gives_no_length(read, old, new):
    found = read(changed(WITH_AXIS, old, new))
    assert (found["Brace B3"].length_mm, found["Brace B2"].length_mm) == (None, 5000)
    assert "length is unknown" in found["Brace B3"].notes[0]


@pytest.mark.parametrize(("old", "new"), [("#320))", "#320,#322))"), ("(#165)", "(#999)"), ("#4,$);", "#4,#999);")])
def test_a_sound_axis_gives_the_length_whatever_is_beside_it(read, old, new):
    assert read(changed(WITH_AXIS, old, new))["Brace B3"].length_mm == 5200


@pytest.mark.parametrize(("old", "new"), [("(#165)", "(#165,#999)"), ("#164,5.)", "#164,4,9)")])
def test_a_damaged_body_gives_no_length(read, old, new):
    assert read(changed(EXAMPLE, old, new))["Brace B3"].length_mm is None


@pytest.mark.parametrize(("old", "new"), [("(#71,#156)", "(#71,#999)"), ("#154,#155", "#154,#999")])
def test_an_assembly_that_lost_a_part_has_no_length(read, old, new):
    assembly = added(
        PLAIN,
        f"#400=IFCELEMENTASSEMBLY({GUID},$,'Brace A',$,$,$,$,$,$,$)",
        f"#401=IFCRELAGGREGATES({GUID},$,$,$,#400,(#71,#156))",
    )
    assert read(assembly)["Brace A"].length_mm == 8000
    assert read(changed(assembly, old, new))["Brace A"].length_mm is None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("'Mark',$,", "'Mark',"),
        ("'Mark',$,", "$,'Mark',$,"),
        ("'Mark',$,", "'Mark'$,"),
        ("(#300,#12)", "(#999,#12)"),
        ("'Identity',$,", "'Identity',"),
        ("(#173),#301", "(#173),#999"),
        ("$,(#173),#301", "$,$,(#173),#301"),
    ],
)
def test_the_tag_does_not_stand_in_for_a_lost_mark(read, old, new):
    assert read(PLAIN)["Brace B3"].mark == "V9"
    brace = read(changed(PLAIN, old, new))["Brace B3"]
    assert brace.mark is None and "mark is unknown" in brace.notes[0]


def test_a_skipped_relation_of_a_brace_is_refused_without_design_data_too(read):
    with pytest.raises(Unreadable, match="cannot be read"):
        read(changed(PLAIN, "#302=", "302="))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("#303=", "303="),
        ("#304=", "304="),
        ("#212=", "212="),
        ("(#173),#301);", "(#173),#301)"),
        ("#302=", "/* one /* two */ #302="),
        ("#302=", "ENDSEC; DATA; #302="),
        ("'Wall',", "'Wall',,"),
        ("$,$,#52", ",$,#52"),
        ("#9);\nENDSEC", "#9);/* #500=IFCMEMBER(); */ENDSEC"),
        ("'Wall',$,", "'Wall',"),
        ("$,(#303),#301", "$,$,(#303),#301"),
        ("IFCREAL(600.)", "IFCREAL(60,0.)"),
        ("$,IFCREAL(120.)", "IFCREAL(120.)"),
        ("'B3',$)", "'B3')"),
        ("$,'Brace B3'", "#999,'Brace B3'"),
        ("(#46)", "(#46,#999)"),
        ("(#5,'Body','SweptSolid',(#165)", "(#5,'Body','SweptSolid',( /* $ */ #165)"),
        ("#302=", "/* #9=IFCMEMBER(); it's */ #302 /* next */ = "),
        ("'Wall'", r"'\S\' IFCMEMBER(#1=(($'"),
    ],
)
def test_what_cannot_affect_a_brace_changes_nothing(read, old, new):
    assert read(changed(PLAIN, old, new)) == read(PLAIN)


def test_an_edit_finds_its_entity_after_an_apostrophe_that_is_a_letter():
    text = rb"#1=A('\S\'');#2=B('x');ENDSEC;END-ISO-10303-21;"
    assert step.edited(text, {2: None}, []) == text.replace(b"#2=B('x');", b"")
