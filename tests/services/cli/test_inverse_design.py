import json
import random
from pathlib import Path

import pytest

from api_spec.inverse_designs import InverseDesignResult
from api_spec.typed import schema_of
from docs.inverse_validation import REFERENCE, TABLE_5, gain
from rules.engine.faults import InvalidInput
from rules.members import check_members, member_faults
from services.job_types.registry import JOB_TYPES
from services.job_types.workspace import Workspace

CASES = REFERENCE["design_cases"]
BODY = CASES[0]["request"]
REASONS = {"Too stiff": "stiffness is too high", "Too flexible": "stiffness is too low"}


def design(body):
    JOB_TYPES["sizing"].validate(body, Workspace())
    result = JOB_TYPES["sizing"].compute(body, Workspace())
    assert not schema_of(InverseDesignResult)().validate(result)
    return result


def with_core(**changes):
    return BODY | {"core": BODY["core"] | changes}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_designs(case):
    result = design(case["request"])
    assert result["feasible"] is case["feasible"] is ("core" in result) is (result["verdict"] == "pass")
    for expected in case["expect"]:
        assert result[expected["quantity"]] == pytest.approx(expected["value"], rel=expected["rel_tol"])
    if not case["feasible"]:
        assert REASONS.get(case["name"], "larger area than the plastic zone") in result["reason"]


def test_table_5():
    cells = TABLE_5["cells"]
    assert list(map(gain, cells)) == pytest.approx([cell["value"] for cell in cells], abs=TABLE_5["abs_tol"])


def test_a_returned_core_meets_its_target_when_checked():
    draw, found = random.Random(1).uniform, 0
    for number in range(150):
        ends = [{"length_mm": draw(50, 250), "area_mm2": draw(1500, 9000)} for _ in range(number % 4)]
        body = with_core(end_segments=ends, elastic_modulus_mpa=draw(1.9e5, 2.1e5))
        result = design(
            body | {"yield_force_kn": (force := draw(200, 900)), "stiffness_kn_per_mm": (k := draw(100, 900))}
        )
        if result["feasible"]:
            found += 1
            member = {
                "kind": "mortar_brb",
                "mark": "M",
                "core": result["core"],
                "restrainer": {"second_moment_mm4": 1e7},
            }
            assert not member_faults([member])
            got = check_members([member])[0]["quantities"]
            names = ("yield_force_kn", "axial_stiffness_kn_per_mm", "core_length_mm")
            assert [got[name] for name in names] == pytest.approx([force, k, 2351], rel=1e-9)
    assert 50 < found < 150


def test_a_joint_as_large_as_the_core_is_no_solution():
    result = design(with_core(joint_area_mm2=1680))
    assert "core.joint_area_mm2 must exceed 1680" in result["reason"]
    assert "plastic_length_mm" not in result["quantities"]


def test_a_core_that_a_check_would_refuse_says_so():
    assert design(with_core(thickness_mm=50))["warnings"][-1]["id"] == "mortar_brb.narrower_than_thick"


@pytest.mark.parametrize(
    ("body", "path"),
    [
        (with_core(length_mm=658), "core.length_mm"),
        (with_core(width_mm=100), "core.width_mm"),
        (BODY | {"stiffness_kn_per_mm": 0}, "stiffness_kn_per_mm"),
        ({"yield_force_kn": 1, "stiffness_kn_per_mm": 1}, "core"),
    ],
)
def test_refusals_name_the_field(body, path):
    with pytest.raises(InvalidInput) as refusal:
        design(body)
    assert [fault.path for fault in refusal.value.faults] == [path]


@pytest.mark.parametrize(
    ("body", "code", "english", "japanese"),
    [(BODY, 0, "not yet checked", "未検定"), (CASES[2]["request"], 1, "stiffness is too high", "高すぎます")],
)
def test_the_command_its_sheet_and_its_export(kentei, body, code, english, japanese):
    Path("target.json").write_text(json.dumps(body))
    run = kentei("size", "target.json", "--report", "s.html", "--lang", "ja", "--export", "s.csv", "--export", "s.xlsx")
    assert run.exit_code == code
    assert english in run.output
    assert english in Path("s.csv").read_text("utf-8")
    sheet = Path("s.html").read_text("utf-8")
    assert japanese in sheet
    assert sheet.count('class="numbers"') >= 5


def test_the_route_and_the_page(running):
    answer = running.http.post("/v1/sizings", json=BODY, headers={"Prefer": "wait=60"})
    assert answer.json()["result"]["core"] == design(BODY)["core"]
    page = running.http.get(f"/jobs/{answer.json()['id']}").text
    assert "942.361" in page
    assert "not yet checked" in page
