"""A JUnit report has a failure exactly when the job does not pass."""

import json
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from rules.registry import kinds
from services.cli import main
from tests.support.assessments import MORTAR, assessment, wave
from tests.support.needs import ROOT

BRACE = kinds()["timber_brb"].example
FAILING = BRACE | {"core": BRACE["core"] | {"thickness_mm": 36}}
_MORTAR = kinds()["mortar_brb"].example
INCOMPLETE = {name: _MORTAR[name] for name in ("kind", "core")} | {"restrainer": {"second_moment_mm4": 1e8}}
SIZING = json.loads((ROOT / "services/foundations/examples/sizings/timber-sizing.json").read_text("utf-8"))
OUTLINE = {"length_mm": 2351, "thickness_mm": 16, "yield_strength_mpa": 272, "joint_area_mm2": 22680}


@pytest.fixture
def failures(tmp_path):
    """Runs a command, holds the report to the verdict, and gives each test's failure or None."""

    def run(command, body, *flags):
        arguments = [command, "-", "--json", "--export", str(tmp_path / "results.xml"), *flags]
        outcome = CliRunner().invoke(main, arguments, input=json.dumps(body))
        assert outcome.exit_code in (0, 1, 3), outcome.stderr
        verdict, root = json.loads(outcome.stdout)["verdict"], ElementTree.parse(tmp_path / "results.xml").getroot()
        found = {case.get("name"): case.find("failure") for case in root.iter("testcase")}
        count = len(root.findall(".//failure"))
        assert (count > 0) == (verdict != "pass")
        assert root.find(".//property[@name='verdict']").get("value") == verdict
        for each in (root, root[0]):
            assert (each.get("tests"), each.get("failures")) == (str(len(found)), str(count))
        return {name: None if failure is None else failure.get("message") for name, failure in found.items()}

    return run


def test_a_member_that_fails_or_is_incomplete_is_a_failure(failures, running):
    body = {"members": [BRACE | {"mark": "A"}, FAILING | {"mark": "B"}, INCOMPLETE | {"mark": "C"}]}
    found = failures("check", body)
    assert [text and text.partition(": ")[0] for text in found.values()] == [None, "fail", "incomplete"]
    assert failures("check", body, "--server", running.url) == found


def test_marks_stay_text_and_no_two_tests_share_a_name(failures):
    mark = '筋交 "]]></testcase>&<failure/>'
    members = [BRACE | {"mark": each} for each in (mark, mark, f"{mark} (2)")]
    found = failures("check", {"members": members, "title": mark})
    assert found == dict.fromkeys([mark, f"{mark} (2)", f"{mark} (2) (2)"])


def test_a_check_of_the_building_is_a_failure(failures):
    drift = {"storeys": {"1F": {"drift_rad": wave(0.03)}}}
    body = assessment({"displacement_mm": wave(10)}, case=drift, storeys=[{"name": "1F", "height_mm": 4000}])
    found = failures("assess", body)
    assert [name for name, text in found.items() if text and text.startswith("fail") and "drift" in name]
    assert MORTAR["mark"] in found


def test_a_sizing_is_one_test(failures):
    assert failures("size", SIZING) == {"sizing": None}
    assert failures("size", SIZING | {"max_ratio": 0.1}) == {"sizing": "fail: no candidate passes"}
    target = {"yield_force_kn": 456.96, "stiffness_kn_per_mm": 301, "core": OUTLINE}
    assert failures("size", target) == {"sizing": None}
    assert failures("size", target | {"stiffness_kn_per_mm": 10})["sizing"].startswith("fail: ")
