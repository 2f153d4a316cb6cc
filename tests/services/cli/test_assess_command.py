import csv
import json
import shutil
import zipfile

import ifcopenshell
import ifcopenshell.util.element
import openpyxl
import pytest

from tests.support.assessments import MORTAR, SAMPLES, checks, plain_table, sample, waiver, wave
from tests.support.needs import ROOT
from tests.support.uploads import schedule

REQUEST = sample("opensees/request.json")
IDS = "101,102,201,202,301,302"
BAY = ROOT / "examples/bim"


@pytest.fixture
def braces(tmp_path):
    """A schedule with a row for each element of the samples."""
    members = {member["mark"]: member for member in REQUEST["members"]}
    rows = [members[element["member"]] | {"external_id": element["id"]} for element in REQUEST["elements"]]
    (tmp_path / "braces.csv").write_bytes(schedule(*rows))
    return "braces.csv"


def test_a_request_finds_its_files_and_gives_a_sheet_and_a_row_for_each_element(kentei, tmp_path):
    outputs = ("--report", "sheet.html", "--lang", "ja", "--export", "out.csv", "--export", "out.xlsx")
    run = kentei("assess", SAMPLES / "opensees/request.json", *outputs)
    assert (run.exit_code, "case wave1, element 201" in run.stdout) == (0, True), run.output
    sheet = (tmp_path / "sheet.html").read_text("utf-8")
    assert all(f'id="{part}"' in sheet for part in ("drifts", "elements", "loops", "result-files"))
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert [row["element"] for row in rows if row["record"] == "element"] == IDS.split(",")
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Elements"].values)[3][:4] == ("201", "M2", "2F", "pass")


def test_a_schedule_and_a_table_need_no_json(kentei, braces):
    run = kentei("assess", braces, "--results", SAMPLES / "csi/brace_forces.xlsx", "--peak-drift-rad", 0.02, "--json")
    result = json.loads(run.stdout)
    assert (run.exit_code, checks(result)["peak_drift"]["verdict"]) == (3, "pass")
    assert [(element["id"], element["storey"]) for element in result["elements"]][-1] == ("302", "3F")
    assert [each["file"] for each in result["files"]] == ["csi/brace_forces.xlsx"]


def test_flags_give_what_each_recorder_does_not_state(kentei, braces, tmp_path):
    shutil.copytree(SAMPLES / "opensees/wave1", tmp_path / "wave1")
    flags = f"""--results wave1/deformation.out --quantity displacement --elements {IDS}
        --results wave1/floors.out --quantity floor_displacement --elements -
        --case wave1 --unit m --free-vibration-s 12 --peak-drift-rad 0.02
        --storey 1F=3600 --storey 2F=3600 --storey 3F=3600 --json""".split()
    run = kentei("assess", braces, *flags)
    assert run.exit_code == 0, run.output
    assert checks(json.loads(run.stdout))["peak_drift"]["demand"] == pytest.approx(0.010583, rel=1e-4)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("", "--results"),
        ("--results a.csv --unit m --unit m", "--unit once"),
        ("--results a.csv --dt-s fast", "not a number"),
        ("--results a.csv --element 101", "must have the form NAME=VALUE"),
        ("--results a.csv --element 101=M9", "elements[0].member"),
        ("--results a.csv --export a.csv", "overwrite"),
    ],
)
def test_a_wrong_flag_is_named(kentei, braces, tmp_path, flags, said):
    (tmp_path / "a.csv").write_bytes(plain_table(**{"101": wave(20)}))
    run = kentei("assess", braces, *flags.split())
    assert (run.exit_code, said in run.stderr) == (2, True), run.output


def test_a_schedule_stands_in_for_the_members_of_a_request(kentei, tmp_path):
    (tmp_path / "a.csv").write_bytes(plain_table(e1=wave(20)))
    (tmp_path / "members.csv").write_bytes(schedule(MORTAR))
    request = {"elements": [{"id": "e1", "member": "M1"}], "results": [{"file": ".\\a.csv", "case": "kobe"}]}
    (tmp_path / "request.json").write_text(json.dumps(request))
    assert kentei("assess", "request.json", "--schedule", "members.csv").exit_code == 0
    assert "members" in kentei("assess", "request.json").stderr


def test_verdicts_go_back_to_the_model_and_a_brace_without_results_does_not_pass(kentei, tmp_path):
    (tmp_path / "a.csv").write_bytes(plain_table(B1=wave(20), B3=wave(900), B4=wave(20)))
    flags = ("--results", "a.csv", "--case", "kobe", "--export", "out.ifc", "--export", "out.bcf", "--report", "s.html")
    run = kentei("assess", BAY / "braced_bay.ifc", *flags, "--json")
    assert run.exit_code == 1, run.output
    model = ifcopenshell.open(tmp_path / "out.ifc")
    braces = model.by_type("IfcMember")
    written = {brace.Tag: ifcopenshell.util.element.get_psets(brace)["Kentei_result"] for brace in braces}
    verdicts = {mark: each["Verdict"] for mark, each in written.items()}
    assert verdicts == {"B1": "pass", "B2": "incomplete", "B3": "fail", "B4": "incomplete"}
    assert "is not assigned to any element" in written["B2"]["Reason"]
    assert [element["verdict"] for element in json.loads(run.stdout)["elements"]] == ["pass", "fail", "incomplete"]
    assert sum(name.endswith("markup.bcf") for name in zipfile.ZipFile(tmp_path / "out.bcf").namelist()) == 3


@pytest.mark.parametrize(
    ("drifts", "other", "rule"),
    [
        ({"peak_drift_rad": 0.05, "residual_drift_rad": 0}, {}, "building.peak_drift"),
        ({"peak_drift_rad": 0.005}, {}, "building.residual_drift"),
        ({"peak_drift_rad": 0.005, "residual_drift_rad": 0}, {"B9": {}}, "assessment.all_mapped"),
    ],
)
def test_a_model_shows_no_pass_while_a_rule_on_the_whole_job_does_not_pass(kentei, tmp_path, drifts, other, rule):
    case = {"name": "kobe", "elements": {"B1": {"displacement_mm": wave(20)}} | other, "storeys": {"1F": drifts}}

    def written(*waivers):
        (tmp_path / "a.json").write_text(json.dumps({"cases": [case], "waivers": waivers}))
        run = kentei("assess", "a.json", "--model", BAY / "braced_bay.ifc", "--export", "out.ifc", "--json")
        assert [each["verdict"] for each in json.loads(run.stdout)["members"] if each["mark"] == "B1"] == ["pass"]
        model = ifcopenshell.open(tmp_path / "out.ifc")
        [brace] = (each for each in model.by_type("IfcMember") if each.Tag == "B1")
        return ifcopenshell.util.element.get_pset(brace, "Kentei_result")

    withheld = written()
    assert (withheld["Verdict"], withheld["Reason"][: len(rule)]) == ("incomplete", rule)
    if other:
        assert written(waiver(rule)).items() >= {"Verdict": "pass", "Waived": 1}.items()


def test_a_server_gives_the_same_result(kentei, running):
    request = SAMPLES / "opensees/request.json"
    local, remote = (kentei("assess", request, "--json", *flags) for flags in ((), ("--server", running.url)))
    assert (remote.exit_code, json.loads(remote.stdout)) == (0, json.loads(local.stdout)), remote.output
