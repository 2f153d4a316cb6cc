"""Models that release 0.1.0 refused, miscounted or measured too short."""

import json
import re
import zipfile

import pytest
from click.testing import CliRunner

from rules.engine.faults import InvalidInput
from services.cli import main
from services.files.elements import Selection
from services.files.ifc import read_ifc
from services.files.join import join
from services.files.schedules import read_schedule
from services.files.stbridge import read_stbridge
from services.foundations.errors import Unreadable
from services.foundations.settings import Settings
from tests.slips.endings import HERE, cases_in, is_accepted, run

CASES = cases_in("models")
BRACE_ID, ASSEMBLY_ID = "2O_iu9dHzQoPFPU_aGYqQN", "1tc5oD6ZXP$hn57CjJ5otK"
LONG = {"restrainer.length_mm": 7200}


def text_of(name, *changes):
    text = (HERE / "models" / name).read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def adding(*entities):
    return "ENDSEC;\nEND", "".join(f"{entity};\n" for entity in entities) + "ENDSEC;\nEND"


def schedule(**values):
    names, cells = (line.split(",") for line in text_of("v1_no_length.csv").splitlines())
    row = {name: cell for name, cell in (dict(zip(names, cells, strict=True)) | values).items() if cell}
    return f"{','.join(row)}\n{','.join(map(str, row.values()))}\n".encode()


def joined(elements, **values):
    return join(elements, read_schedule(schedule(**values), Settings(), partial=True))


@pytest.fixture
def read(tmp_path):
    def read(text, *selection):
        (tmp_path / "model.ifc").write_text(text)
        return read_ifc(tmp_path / "model.ifc", Selection(*selection))

    return read


@pytest.mark.parametrize("file", CASES)
def test_it_ends_rightly(file, tmp_path, monkeypatch):
    outcome = run(CASES[file], tmp_path, monkeypatch)
    assert is_accepted(CASES[file], outcome), CASES[file]["right"]
    assert {"axis": "axis and body disagree", "one_": "repeated_mark"}.get(file[7:11], "length_mm") in outcome.output


@pytest.mark.parametrize("schema", ["IFC4X3_ADD1", "IFC4X3_TC1", "IFC4X3_ADD2", "ifc4x3", "IFC4_ADD2"])
def test_each_edition_is_read(read, schema):
    assert read(text_of("schema_ifc4x3.ifc", "IFC4X3", schema))[0].length_mm == 5000


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *((("IFC4X3", schema), f"'{schema}', which is not supported") for schema in ("IFC2X2_FINAL", "IFC4X1", "CIS2")),
        (adding("#90=IFCFACILITYPARTOLD($)"), "Export it as IFC4X3_ADD2"),
    ],
)
def test_a_schema_that_cannot_be_read_is_not_called_damaged(read, changes, words):
    with pytest.raises(Unreadable, match=words) as refusal:
        read(text_of("schema_ifc4x3.ifc", *changes))
    assert "damaged" not in str(refusal.value)


def test_ifcxml_is_named():
    with pytest.raises(Unreadable, match="ifcXML, which is not supported"):
        read_stbridge(b"<ifcXML/>", Selection())


@pytest.mark.parametrize(
    ("changes", "length"),
    [
        ((), 8000),
        (("4800.,0.,0.", "2880.,0.,3840."), 8000),  # along the body, but short
        (("4800.,0.,0.", "4900.,0.,0.", "#20,8000.", "#20,4700."), 4900),  # the plan of a body that is cut back
    ],
)
def test_an_axis_that_disagrees_needs_the_longer_length(read, changes, length):
    [element] = read(text_of("axis_flat_body_sloping.ifc", *changes))
    assert (element.length_mm, element.notes[0].code) == (pytest.approx(length), "ifc.axis_disagrees")
    for stated in ({}, {"length_mm": 4600}):
        with pytest.raises(InvalidInput, match="axis and body disagree"):
            joined([element], **stated)
    assert joined([element], length_mm=8000, **LONG)[0].member["length_mm"] == 8000


@pytest.mark.parametrize("body", [3000, 4900, 5200])
def test_a_body_along_its_axis_changes_nothing(read, body):
    [element] = read(text_of("axis_flat_body_sloping.ifc", "4800.,0.,0.", "3000.,0.,4000.", "8000.", f"{body}."))
    assert (element.length_mm, element.notes, element.length_is_of_body) == (5000, (), False)


def test_an_upright_box_around_a_sloping_axis_is_no_disagreement(read):
    box = ("'Body','SweptSolid',(#21)", "'Box','BoundingBox',(#90)", *adding("#90=IFCBOUNDINGBOX(#9,3000.,200.,4000.)"))
    [element] = read(text_of("axis_flat_body_sloping.ifc", "4800.,0.,0.", "3000.,0.,4000.", *box))
    assert (element.length_mm, element.notes) == (5000, ())


def test_an_analysis_member_is_found_like_any_element(read):
    assert read(text_of("analysis_view.ifc")) == []
    for changes, selection in (
        ((), ["d7"]),
        (("'D7'", "'Brace 7'"), []),
        (("#5,$,'Edge'", "#5,'Reference','Edge'"), ["D"]),
    ):
        [element] = read(text_of("analysis_view.ifc", *changes), *selection)
        assert (element.length_mm, element.length_is_of_body) == (5000, False)


@pytest.mark.parametrize(
    "changes", [("#13=IFCEDGE(#10,#12)", "#13=IFCEDGE(#10,#99)"), ("POINT(#11)", "POINT(#15)"), ("(#14))", "(0.))")]
)
def test_a_damaged_edge_gives_no_length(read, changes):
    assert read(text_of("analysis_view.ifc", *changes), "D7")[0].length_mm is None


def test_an_element_and_its_analysis_member_are_one_brace(read):
    member = f"#30=IFCMEMBER('{ASSEMBLY_ID}',$,'D7 steel',$,$,$,$,'V1',$)"
    link = "#31=IFCRELASSIGNSTOPRODUCT('0isUqAH_LJ5eWbJYiacRyH',$,$,$,(#20),$,#30)"
    assert len(read(text_of("analysis_view.ifc", *adding(member)), "D7")) == 2
    assert [each.mark for each in read(text_of("analysis_view.ifc", *adding(member, link)), "D7")] == ["V1"]


def test_a_part_is_named_by_its_own_mark_or_its_assembly(read):
    parts = read(text_of("assembly_and_part.ifc"), "diagonal")
    for mark in ("V1", "p4"):
        braces = joined(parts, mark=mark, length_mm=5000)
        assert [(brace.member["mark"], brace.warnings) for brace in braces] == [(mark, [])] * 2
    by_id = joined(parts, external_id=ASSEMBLY_ID, length_mm=5000)
    assert [brace.has_data for brace in by_id] == [True, False]


def test_an_assembly_stands_for_plates_of_its_name(read):
    assert [each.mark for each in read(text_of("assembly_and_part.ifc", "IFCBEAM", "IFCPLATE"), "DIAG")] == ["V1"] * 2


def test_design_data_on_a_part_and_its_assembly_is_one_member(read):
    data = adding(
        "#90=IFCPROPERTYSINGLEVALUE('length_mm',$,IFCREAL(5000.),$)",
        "#91=IFCPROPERTYSET('0isUqAH_LJ5eWbJYiacRy1',$,'Kentei_timber_brb',$,(#90))",
        "#92=IFCRELDEFINESBYPROPERTIES('0isUqAH_LJ5eWbJYiacRy2',$,$,$,(#23,#27),#91)",
    )
    assert [each.external_id for each in read(text_of("assembly_and_part.ifc", *data))] == [ASSEMBLY_ID]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "choice", "mark", "checked", "selected"),
    [
        ("analysis_view.ifc", ("--id", BRACE_ID), "D7", 1, {BRACE_ID}),
        ("schema_ifc4x3.ifc", (), "V1", 1, {BRACE_ID}),
        ("assembly_and_part.ifc", ("--name-contains", "DIAGONAL"), "V1", 2, {BRACE_ID}),
        ("assembly_and_part.ifc", ("--id", ASSEMBLY_ID), "V1", 1, {ASSEMBLY_ID, BRACE_ID}),
    ],
)
def test_results_go_back_to_the_model_and_to_bcf(name, choice, mark, checked, selected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.csv").write_bytes(schedule(mark=mark, length_mm=5000, **{"bolts.diameter_mm": 6}))
    arguments = ["check", str(HERE / "models" / name), *choice, "--schedule", "rows.csv", "--json"]
    outcome = CliRunner().invoke(main, [*arguments, "--export", "out.ifc", "--export", "out.bcf"])
    assert [member["verdict"] for member in json.loads(outcome.stdout)["members"]] == ["fail"] * checked
    written = (tmp_path / "out.ifc").read_text()
    assert written.startswith(text_of(name).rpartition("ENDSEC")[0])
    assert written.count("IFCLABEL('fail')") == checked
    with zipfile.ZipFile(tmp_path / "out.bcf") as issues:
        views = [issues.read(each).decode() for each in issues.namelist() if each.endswith("/viewpoint.bcfv")]
        markups = [issues.read(each).decode() for each in issues.namelist() if each.endswith("/markup.bcf")]
    assert ["<Viewpoint>viewpoint.bcfv<" in markup for markup in markups] == [True] * checked
    assert (len(views), set(re.findall(r'IfcGuid="([^"]+)"', views[0]))) == (checked, selected)


def test_each_device_and_each_member_of_a_frame_is_checked():
    model = text_of("frame_damper.stb").encode()
    elements = read_stbridge(model, Selection())
    ids = ["damper-1/1", "damper-1/2", "frame-damper-1/1", "frame-damper-1/2"]
    braces = joined(elements, mark="B4", **LONG)
    assert [(each.member["external_id"], each.member["length_mm"]) for each in braces] == [(id_, 7500) for id_ in ids]
    assert [each.has_data for each in joined(elements, external_id="damper-1", **LONG)] == [True, True, False, False]
    assert read_stbridge(model, Selection(None, ["damper-1/2", "frame-damper-1"])) == elements[1:]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        *(('number="2"', f'number="{text}"', "number of devices") for text in ("0", "1.5", "two", "1e999")),
        ('id_node_start="2"', 'id_node_start="9"', "StbFrameDampingDevice 1: refers to StbNode '9'"),
    ],
)
def test_a_broken_device_is_refused(old, new, words):
    with pytest.raises(InvalidInput, match=words):
        read_stbridge(text_of("frame_damper.stb", old, new).encode(), Selection())
