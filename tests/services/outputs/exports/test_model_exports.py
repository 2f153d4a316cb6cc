import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import pytest
from bcf.bcfxml import load
from ifcopenshell.util.element import get_pset

from rules.members import check_members
from rules.registry import kinds
from rules.waivers import Waivers
from services.files.uploads import Upload
from services.foundations.errors import TooLarge
from services.foundations.settings import Settings
from services.job_types.check import CHECK
from services.outputs.exports.models import RESULT_SET, write_bcf, write_ifc
from services.scripting.local import Local
from tests.support.keys import new_key
from tests.support.needs import ROOT, need_program, shared_file

EXAMPLE = ROOT / "examples/bim/braced_bay.ifc"
REAL = ("tekla_steelplates", "sds2_aisc_sculpture", "revit_steel_roof", "revit_ifc4_mullions")
BRACE = kinds()["timber_brb"].example
THIN = BRACE | {"mark": "筋交い 'B2' \\X2\\ <&>", "bolts": BRACE["bolts"] | {"diameter_mm": 6}}
SUMMARY = {"job": "j", "receipt_hash": "h", "engine_version": "1"}


def results(*pairs):
    return check_members([member | {"external_id": element.GlobalId} for element, member in pairs], Waivers.of({}))


def opened(content):
    return ifcopenshell.file.from_string(content.decode())


def verdicts(model):
    found = {each.GlobalId: get_pset(each, RESULT_SET, "Verdict") for each in model.by_type("IfcObjectDefinition")}
    return {global_id: verdict for global_id, verdict in found.items() if verdict}


def topics(content, folder):
    """By the element that each selects."""
    (path := folder / "read.bcf").write_bytes(content)
    with load(path) as issues:
        found = {}
        for topic in issues.topics.values():
            (view,) = topic.viewpoints.values()
            (selected,) = view.get_selected_guids()
            assert view.visualization_info.perspective_camera.camera_up_vector.z > 0
            found[selected] = topic.topic
        assert [topic.guid for topic in found.values()] == list(issues.topics)
    return found


def values(entity):
    def plain(value):
        if isinstance(value, ifcopenshell.entity_instance):
            return value.id() or values(value)
        return tuple(map(plain, value)) if isinstance(value, tuple) else value

    return entity.is_a(), *map(plain, entity)


def assert_only_results_are_added(before, after):
    old, new = ({entity.id(): values(entity) for entity in model} for model in (before, after))
    sets = [each for each in after.by_type("IfcPropertySet") if each.Name == RESULT_SET]
    ours = {part.id() for each in sets for part in (each, *each.HasProperties, *after.get_inverse(each))}
    assert {number: entity for number, entity in new.items() if number not in ours} == old
    assert after.to_string().partition("DATA;")[0] == before.to_string().partition("DATA;")[0]
    faults = ifcopenshell.validate.json_logger()
    if len(new) < 5000:  # the larger models take too long
        ifcopenshell.validate.validate(after, faults)
    assert not [fault for fault in faults.statements if fault.get("instance") and fault["instance"].id() in ours]


@pytest.mark.parametrize("name", REAL)
def test_a_real_model_gains_results_and_nothing_else(name, tmp_path):
    path = shared_file("bim", f"{name}.ifc")
    before = ifcopenshell.open(path)
    first, second, third = before.by_type("IfcBeam")[:3]
    earlier = write_ifc(path.read_bytes(), results((second, BRACE), (third, BRACE)), SUMMARY)
    members = results((first, BRACE), (second, THIN))
    after = opened(later := write_ifc(earlier, members, SUMMARY))
    data, closing, end = path.read_bytes().rpartition(b"ENDSEC;")
    assert later.startswith(data) and later.endswith(closing + end)
    assert write_ifc(later, [], SUMMARY) == path.read_bytes()
    assert_only_results_are_added(before, after)
    assert verdicts(after) == {first.GlobalId: "pass", second.GlobalId: "fail"}
    written = get_pset(after.by_guid(second.GlobalId), RESULT_SET)
    assert (written["Mark"], written["Ratio"], written["Job"]) == (THIN["mark"], members[1]["ratio"], "j")

    issues = topics(write_bcf(path.read_bytes(), members, SUMMARY), tmp_path)
    assert list(issues) == [second.GlobalId]
    assert issues[second.GlobalId].title == f"{THIN['mark']}: fail"
    assert members[1]["governing"] in issues[second.GlobalId].description


def test_a_shared_global_id_shows_the_worse_verdict_even_in_a_zipped_model():
    element, packed = ifcopenshell.open(EXAMPLE).by_type("IfcMember")[0], io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.write(EXAMPLE, "bay.ifc")
    members = results((element, BRACE), (element, THIN), (element, BRACE))
    assert verdicts(opened(write_ifc(packed.getvalue(), members, SUMMARY))) == {element.GlobalId: "fail"}


def test_an_outdated_result_says_so_even_if_every_member_passes(tmp_path):
    content, element = EXAMPLE.read_bytes(), ifcopenshell.open(EXAMPLE).by_type("IfcMember")[0]
    members, outdated = results((element, BRACE)), SUMMARY | {"outdated_rules": "timber_brb.fatigue"}
    for summary in (SUMMARY, outdated):
        model = opened(write_ifc(content, members, summary))
        assert get_pset(model.by_guid(element.GlobalId), RESULT_SET, "OutdatedRules") == summary.get("outdated_rules")
        (path := tmp_path / "read.bcf").write_bytes(write_bcf(content, members, summary))
        with load(path) as issues:
            notices = ["timber_brb.fatigue" in each.topic.description for each in issues.topics.values()]
        assert notices == ([True] if summary is outdated else [])


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
def test_unescaped_japanese_survives(encoding):
    model = ifcopenshell.open(EXAMPLE)
    (element := model.by_type("IfcMember")[0]).Description = "NOTE"
    content = model.to_string().replace("'NOTE'", "'鉄骨の表'").encode(encoding)
    after = write_ifc(content, results((element, BRACE)), SUMMARY).decode(encoding.replace("16", "8"))
    assert "'鉄骨の表'" in after
    assert verdicts(opened(after.encode())) == {element.GlobalId: "pass"}


def test_an_earlier_result_leaves_a_type_and_spares_a_shared_property():
    model = ifcopenshell.open(EXAMPLE)
    owner = next(each for each in model.by_type("IfcTypeObject") if each.HasPropertySets)
    own, expected = owner.HasPropertySets, {entity.id(): values(entity) for entity in model}
    stale = model.createIfcPropertySingleValue("Verdict", "it's; #1=/*", model.createIfcLabel("pass"))
    result = model.createIfcPropertySet(ifcopenshell.guid.new(), None, RESULT_SET, None, [stale, *own[0].HasProperties])
    owner.HasPropertySets = [*own, result]
    after = opened(write_ifc(model.to_string().encode(), [], SUMMARY))
    assert {entity.id(): values(entity) for entity in after} == expected


def test_a_new_entity_does_not_take_the_number_of_a_missing_one():
    model = ifcopenshell.open(EXAMPLE)
    last = max(entity.id() for entity in model)
    data, closing, end = EXAMPLE.read_bytes().rpartition(b"ENDSEC;")
    content = data + f"#{last + 1}=IFCMATERIALLIST((#{last + 3}));\n".encode() + closing + end
    after = write_ifc(content, results((model.by_type("IfcMember")[0], BRACE)), SUMMARY)
    assert f"#{last + 3}=".encode() not in after
    assert list(verdicts(opened(after)).values()) == ["pass"]


def assert_example_came_back(result, model, issues, folder):
    expected = {member["external_id"]: member["verdict"] for member in result["members"]}
    assert (result["verdict"], set(expected.values())) == ("fail", {"pass", "fail", "incomplete"})
    assert verdicts(opened(model)) == expected
    assert_only_results_are_added(ifcopenshell.open(EXAMPLE), opened(model))
    found = topics(issues, folder)
    assert {each: topic.title.rpartition(": ")[2] for each, topic in found.items()} == {
        each: verdict for each, verdict in expected.items() if verdict != "pass"
    }
    assert all(len(topic.description.splitlines()) > 1 for topic in found.values()), "a topic gives no reason"


def test_the_example_model_goes_the_whole_way_over_http(running, tmp_path):
    http = running.http

    def check(model):
        return running.ended(http.post("/v1/checks", files={"model": ("bay.ifc", model)}).json()["id"])

    job = check(EXAMPLE.read_bytes())
    result = http.get(job["links"]["result"]).json()
    model, issues, again = (
        http.get(job["links"]["export"], params={"format": f}).content for f in ("ifc", "bcf", "bcf")
    )
    assert_example_came_back(result, model, issues, tmp_path)
    assert topics(again, tmp_path) == topics(issues, tmp_path)
    assert "export?format=bcf" in http.get(f"/jobs/{job['id']}").text
    assert http.get(check(model)["links"]["result"]).json()["members"] == result["members"]


@pytest.mark.parametrize("on_a_server", [False, True])
def test_the_example_model_goes_the_whole_way_on_the_command_line(new_stack, on_a_server):
    stack = new_stack()
    server = ["--server", stack.start().url] if on_a_server else []
    done = stack.kentei("check", EXAMPLE, *server, "--json", "--export", "out.ifc", "--export", "out.bcf")
    assert done.returncode == 1, done.stderr
    model, issues = ((stack.folder / name).read_bytes() for name in ("out.ifc", "out.bcf"))
    assert_example_came_back(json.loads(done.stdout), model, issues, stack.folder)


def test_the_integration_guide_runs(new_stack, tmp_path):
    need_program("curl")
    stack = new_stack().start()
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = stack.environment | {
        "KENTEI_URL": stack.url,
        "KENTEI_API_KEY": new_key(stack, "submitter", "default"),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        "no_proxy": "127.0.0.1",
    }
    guide = (ROOT / "docs/guide/integration.md").read_text(encoding="utf-8")
    for language, code in re.findall(r"```(\w*)\n(.*?)```", guide, re.DOTALL):
        if language == "console":  # test_generated_client.py runs the generator
            continue
        command = {"sh": [need_program("sh"), "-euc"], "python": [sys.executable, "-c"]}[language]
        done = subprocess.run([*command, code], cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    first, second = (json.loads((tmp_path / name).read_bytes()) for name in ("job.json", "model-job.json"))
    assert first["verdict"] == "pass"
    assert zipfile.is_zipfile(tmp_path / "results.xlsx")
    for name in ("results.bcf", "issues.bcf"):
        model, issues = (tmp_path / "results.ifc").read_bytes(), (tmp_path / name).read_bytes()
        assert_example_came_back(second["result"], model, issues, tmp_path)


def test_an_export_keeps_to_the_settings_that_it_is_given():
    local = Local(Settings())
    local.run(CHECK, {}, lambda _: None, {"model": Upload(None, EXAMPLE.read_bytes())})
    local._settings = Settings(max_model_s=0.01)
    with pytest.raises(TooLarge, match="KENTEI_MAX_MODEL_S"):
        local.export("ifc")
