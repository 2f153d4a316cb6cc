"""What sizing, inverse design and hints refuse to offer, and what they say about the rest."""

import pytest

from rules.design.hints import IMPLAUSIBLE
from rules.engine import Strength
from rules.engine.paths import with_values
from rules.registry import BUILT_IN, kinds
from services.job_types.sizing import SIZING
from services.job_types.workspace import Workspace
from tests.reference.cases import warning_ids
from tests.rules.test_hints import THIN_BOLTS, TIMBER, hinted

MODULUS = "restrainer.elastic_modulus_mpa"


def run(body):
    SIZING.validate(body, Workspace())
    return SIZING.compute(body, Workspace())


def sized(member, path, values, **more):
    return run({"member": member, "vary": {path: values}, "minimize": path, **more})


@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_every_kind_declares_one_strength(kind):
    (strength,) = kind.all_of(Strength)
    assert kind.batch_of(kind.example)[strength] > 0


def test_a_weaker_candidate_warns():
    best = sized(TIMBER, "core.width_mm", [100, 108, 120])["best"]
    assert [warning_ids(candidate) for candidate in best] == [["sizing.strength_reduced"], [], []]
    assert "83.3 %" in best[0]["warnings"][0]["message"]


def test_a_weaker_hint_warns():
    changes = {"connected.plastic_modulus_mm3": 2.2e6, "loading.moment_knm": 300}
    hints = hinted([with_values(kinds()["wedge_joint"].example, changes)])[0]["hints"]
    assert hints
    assert all(warning_ids(hint) == ["sizing.strength_reduced"] for hint in hints)


def test_a_candidate_names_the_fields_that_it_takes_outside_the_tested_range():
    best = sized(TIMBER, "core.clearance_in_plane_mm", [0.5, 1, 1.2])["best"]
    assert [candidate["outside_tested_range"] for candidate in best] == [["core.clearance_in_plane_mm"], [], []]


def test_a_hint_names_them_too():
    hints = hinted([with_values(kinds()["mortar_brb"].example, {"limits.min_euler_ratio": 7.6})])[0]["hints"]
    outside = {hint["path"]: hint["outside_tested_range"] for hint in hints}
    assert outside["restrainer.width_mm"] == ["restrainer.width_mm"]


def test_an_implausible_candidate_is_neither_best_nor_nearest_nor_a_trade_off():
    result = sized(THIN_BOLTS, MODULUS, [9500, 95_000])
    assert [candidate["objective"] for candidate in result["nearest"]] == [9500]
    assert [point["objective"] for point in result["trade_off"]] == [9500]
    assert result["blocking"]["timber_brb.plausible_inputs"] == 1
    result = sized(TIMBER, MODULUS, [3000, 95_000])
    assert (result["verdict"], result["best"]) == ("fail", [])


def test_a_waiver_admits_it():
    waivers = [{"rule": "timber_brb.plausible_inputs", "reason": "Laminated bamboo, tested"}]
    assert sized(TIMBER, MODULUS, [3000, 26_000], waivers=waivers)["best"][0]["objective"] == 26_000


def test_an_implausible_member_gets_no_hint():
    (result,) = hinted([with_values(THIN_BOLTS, {MODULUS: 95_000})])
    assert (result["hints"], result["hints_note"]) == ([], IMPLAUSIBLE)


def test_an_inverse_design_does_not_pass_on_a_modulus_in_the_wrong_unit():
    core = {"length_mm": 2351, "thickness_mm": 16, "yield_strength_mpa": 272, "joint_area_mm2": 22680}
    result = run({"yield_force_kn": 456.96, "stiffness_kn_per_mm": 3010, "core": core | {"elastic_modulus_mpa": 2.1e6}})
    assert (result["verdict"], "core" in result) == ("incomplete", False)
    assert "core.elastic_modulus_mpa" in result["reason"]
