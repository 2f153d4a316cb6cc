"""The checks of columns and beams on the reference frames, and on inputs that are older than those checks."""

import json
from pathlib import Path

import pytest

from rules.engine.verdicts import worst
from services.foundations.examples import bundled
from services.scripting import analyze
from tests.support.needs import shared_file

REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "braced-frame.json").read_text(encoding="utf-8"))
RULES = ("building.column_compression", "building.column_interaction")
RECORDS = ("El_centro_NS.csv", "Taft_N021E.csv", "HACHNS.dat")


def motion(record, **scaling):
    return {"file": str(shared_file("records", record)), "unit": "gal", **scaling}


def checks_of(result):
    return {check["rule"]: check for check in result["checks"]}


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: case["name"])
def test_a_reference_case(case):
    motions = [motion(case["record"], scale=case["scale"])]
    result = analyze({"frame": REFERENCE["frames"][case["frame"]], "motions": motions, "free_vibration_s": 20})
    found = result | result["runs"][0]
    found |= {f"{check['rule']}.{name}": value for check in result["checks"] for name, value in check.items()}
    for expected in case["expect"]:
        quantity, value = expected["quantity"], expected["value"]
        if "rel_tol" not in expected:
            assert found[quantity] == value, quantity
            continue
        pairs = zip(found[quantity], value, strict=True) if isinstance(value, list) else [(found[quantity], value)]
        for got, wanted in pairs:
            assert abs(got - wanted) <= expected.get("abs_tol", 0) + expected["rel_tol"] * abs(wanted), quantity
    assert all(check["ratio"] is None for check in result["checks"] if check["verdict"] == "not_checked")
    assert "building.plausible_inputs" not in checks_of(result)


def bounds(results):
    """The largest lower and upper ratios, under compression and then under the interaction."""
    observed = [[checks_of(result)[rule]["observed"] for result in results] for rule in RULES]
    return [max(each[end] for each in rule) for rule in observed for end in ("lowest_ratio", "highest_ratio")]


def each_motion(body):
    return [analyze(body | {"motions": [each]}) for each in body["motions"]]


def at_100_cm_per_s(name):
    return bundled(name) | {"motions": [motion(record, pgv_cm_per_s=100) for record in RECORDS]}


@pytest.mark.parametrize(
    ("names", "ratios", "verdicts"),
    [
        (["wedge-joints"], [0.10, 0.16, 0.86, 0.98], {"pass"}),
        (["slip-joints"], [0.11, 0.16, 0.92, 0.99], {"fail"}),
        (["S-R", "S-W", "N-R", "N-W"], [0.19, 0.30, 0.85, 0.97], {"fail"}),
        (["R-R"], [0.19, 0.30, 0.88, 1.02], {"fail"}),
        (["R-W"], [0.19, 0.30, 0.94, 1.06], {"fail"}),
    ],
)
def test_an_older_example_keeps_its_verdict(names, ratios, verdicts):
    by_name = [each_motion(bundled(name)) for name in names]
    assert bounds([result for results in by_name for result in results]) == pytest.approx(ratios, abs=0.005)
    assert {worst(result["verdict"] for result in results) for results in by_name} == verdicts


@pytest.mark.parametrize(
    ("names", "ratios"),
    [(["S-R", "S-W", "N-R", "N-W"], [0.20, 0.31, 0.92, 1.02]), (["R-R", "R-W"], [0.20, 0.31, 1.06, 1.17])],
)
def test_the_papers_frames_under_strong_records(names, ratios):
    results = [result for name in names for result in each_motion(at_100_cm_per_s(name))]
    assert bounds(results) == pytest.approx(ratios, abs=0.005)


def test_following_the_advice_on_hinges_makes_the_interaction_pass():
    body = at_100_cm_per_s("R-R")
    result = analyze(body)
    assert checks_of(result)["building.column_interaction"]["code"] == "column.hinges_too_strong"
    for number, storey in enumerate(body["frame"]["storeys"], start=1):
        forces = [column["compression_kn"] for column in result["columns"] if column["storey"] == number]
        storey["column"]["hinge_axial_kn"] = 1.05 * max(forces)
    assert checks_of(analyze(body))["building.column_interaction"]["verdict"] == "pass"
