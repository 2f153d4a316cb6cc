"""A steel-tube brace in a cyclic test, in a model and in an assessment."""

import math

import numpy as np
import pytest

from calc.brb import hardening_stiffness, plastic_reach
from calc.dynamics.trace import Trace
from rules.building.placements import case_of
from rules.engine.faults import InvalidInput
from rules.steel_brb import KIND
from services.foundations.settings import Settings
from services.job_types.analysis import ANALYSIS
from services.scripting.local import Local
from tests.rules.generators import changed
from tests.services.job_types.test_assessment import member_checks
from tests.services.job_types.test_cyclic_test import behaviour_of, cycled, rule, run
from tests.support.analyses import READING, RECORD, frame
from tests.support.assessments import wave

STATED = dict(KIND.example)
BRACE = changed(STATED, {"frame": None, "loading": None, "aisc": None})
NECKS_MM_PER_KN = 2000 / (205 * 25 * 355)
YIELD_MM = 750 * (3200 / (205 * 3000) + NECKS_MM_PER_KN)
ADJUSTED_KN = 1.15 * 1.5 * 1.1 * 750


def observed(member, displacement, force):
    trace = Trace.of(np.array(displacement, float), np.array(force, float))
    return case_of({}, behaviour_of(member).observe(trace)).observed


def test_the_demands_of_a_loop_worked_by_hand():
    strain = (40 - 900 * NECKS_MM_PER_KN) / 3200
    plastic_mm = 40 - 900 / 750 * YIELD_MM
    member = changed(BRACE, {"tests.fatigue_coefficient": 0.3, "tests.fatigue_exponent": 0.5})
    assert observed(member, [40, -40, 40], [900, -900, 900]) == pytest.approx(
        {
            "core_strain": strain,
            "peak_force_kn": 900,
            "cumulative_ductility": 5 * plastic_mm / YIELD_MM,
            "fatigue_damage": 0.5 * (strain / 0.3) ** 2 + (2 * strain / 0.3) ** 2,
        }
    )


def test_moves_that_are_elastic_or_stiffer_add_no_ductility():
    assert observed(BRACE, [1, -1, 1], [300, -300, 300])["cumulative_ductility"] == 0
    assert observed(BRACE, [0, 0], [0, 0])["cumulative_ductility"] == 0


def test_the_ductility_does_not_depend_on_the_samples_between_reversals():
    peaks = [30.0, -50.0, 60.0, -20.0]
    fine = np.interp(np.arange(1, 401) / 100, range(5), [0, *peaks]).tolist()
    coarse, dense = (
        rule(run(BRACE, history={"displacement_mm": each}), "cumulative_ductility") for each in (peaks, fine)
    )
    assert coarse["demand"] == pytest.approx(dense["demand"], rel=1e-9)


def peak_force(omega, Ry, beta, strain):
    """The peak force after 40 cycles at the tested strain."""
    tests = {"tests.strain_hardening": omega, "tests.compression_factor": beta, "tests.core_strain": strain}
    member = changed(BRACE, tests | {"core.expected_yield_ratio": Ry})
    result = run(member, history={"displacement_mm": [3200 * strain, -3200 * strain] * 40})
    return rule(result, "neck_yield")["observed"]["peak_force_kn"]


@pytest.mark.parametrize(
    ("omega", "Ry", "beta", "strain"), [(1.5, 1.1, 1.15, 0.025), (1, 1, 1, 0.02), (2.6, 1.3, 1.9, 0.08)]
)
def test_steady_cycles_reach_the_adjusted_strength(omega, Ry, beta, strain):
    assert peak_force(omega, Ry, beta, strain) == pytest.approx(beta * omega * Ry * 750, rel=0.01)


def test_a_huge_overstrength_at_a_small_strain_leaves_the_steel_half_of_the_stiffness():
    huge = {"tests.strain_hardening": 4, "core.expected_yield_ratio": 2, "tests.core_strain": 0.003}
    law = behaviour_of(changed(BRACE, huge)).law(0)
    reach = plastic_reach(law.stiffness_kn_per_mm, 750, 3200, 0.003)
    assert hardening_stiffness(750, 8, law.isotropic_share, reach) == pytest.approx(law.stiffness_kn_per_mm / 2)


def test_the_design_force_is_the_adjusted_strength_until_the_history_exceeds_it():
    small, large = (rule(cycled(BRACE, strain), "neck_yield") for strain in (0.005, 0.05))
    assert small["observed"]["peak_force_kn"] < small["demand"] == pytest.approx(ADJUSTED_KN)
    assert large["demand"] == pytest.approx(large["observed"]["peak_force_kn"])
    assert large["demand"] > ADJUSTED_KN


def test_a_history_is_the_demand_of_cumulative_ductility_and_aisc_asks_for_at_least_200():
    alone, with_aisc = (rule(cycled(member, 0.01), "cumulative_ductility") for member in (BRACE, STATED))
    assert alone["demand"] == alone["observed"]["cumulative_ductility"] < with_aisc["demand"] == 200
    long = rule(run(STATED, sine={"amplitude_mm": 50, "cycles": 20}), "cumulative_ductility")
    assert (long["verdict"], long["demand"]) == ("fail", long["observed"]["cumulative_ductility"])


def test_without_the_maker_s_values_a_history_leaves_the_brace_incomplete():
    lacking = dict.fromkeys(["tests.fatigue_coefficient", "tests.fatigue_exponent", "tests.cumulative_ductility"])
    result = cycled(changed(BRACE, lacking), 0.01)
    assert result["verdict"] == "incomplete"
    assert rule(result, "fatigue")["reason"] == "needs the fatigue curve in the group tests"
    assert rule(result, "cumulative_ductility")["reason"] == "needs tests.cumulative_ductility"


@pytest.mark.parametrize("field", [{"law": "bilinear"}, {"tension_overstrength": 1.2}, {"hardening_ratio": 0.02}])
def test_its_place_cannot_change_its_law(field):
    with pytest.raises(InvalidInput) as refusal:
        cycled(BRACE, 0.01, **field)
    assert [fault.path for fault in refusal.value.faults] == list(field)


def test_its_place_may_name_its_law():
    assert cycled(BRACE, 0.01, law="brb") == cycled(BRACE, 0.01)


def shaken(member):
    local, model = Local(Settings()), frame(1)
    model["storeys"] = [model["storeys"][0] | {"mass_t": 150, "braces": [{"bay": 1, "member": "SB1"}]}]
    motions = [{"record": local.upload(RECORD, "record", **READING), "scale": 5}]
    return local.run(ANALYSIS, {"frame": model, "members": [member], "motions": motions}, lambda _: None)


def test_a_frame_gives_it_every_demand():
    result = shaken(BRACE)
    names = {"core_strain": "core_strain", "fatigue": "fatigue_damage", "cumulative_ductility": "cumulative_ductility"}
    for name, measure in names.items():
        check = rule(result, name)
        assert check["demand"] == check["observed"][measure] > 0
    assert rule(result, "core_strain")["demand"] > 250 / 205_000
    assert "building.default_overstrength" not in [warning["id"] for warning in result["warnings"]]


def test_its_own_frame_must_be_that_of_its_place():
    angle = math.degrees(math.atan2(3500, 6000))
    with pytest.raises(InvalidInput, match="storey_height_mm"):
        shaken(changed(STATED, {"frame.brace_angle_deg": angle}))


ENVELOPE = {"max_displacement_mm": 30, "min_displacement_mm": -40}
ON_HISTORY = ("fatigue", "cumulative_ductility")


def test_an_envelope_gives_the_strain_and_leaves_the_sums_not_checked():
    found = member_checks(ENVELOPE, BRACE)
    assert (40 - ADJUSTED_KN * NECKS_MM_PER_KN) / 3200 < found["core_strain"]["demand"] < 40 / 3200
    assert [found[name]["verdict"] for name in ON_HISTORY] == ["not_checked"] * 2
    assert found["bulging_weak_axis"]["verdict"] == "pass"


def test_an_envelope_beyond_the_tested_strain_demands_the_force_of_steady_cycles():
    envelope = member_checks({"max_displacement_mm": 130, "min_displacement_mm": -130}, BRACE)
    cycles = rule(run(BRACE, history={"displacement_mm": [130, -130] * 40}), "neck_yield")["demand"]
    assert envelope["neck_yield"]["demand"] == pytest.approx(cycles, rel=1e-3)
    assert cycles > 1.15 * ADJUSTED_KN


def test_an_envelope_keeps_the_stated_cycles_and_the_demand_of_aisc():
    found = member_checks(ENVELOPE, STATED)
    assert [found[name]["demand"] for name in ON_HISTORY] == pytest.approx([0.216495, 200], rel=1e-5)


@pytest.mark.parametrize("given", [{}, ENVELOPE, {"displacement_mm": wave(40)}])
@pytest.mark.parametrize(("force", "demand"), [(900, ADJUSTED_KN), (1600, 1600)])
def test_an_imported_force_raises_the_design_force_and_never_lowers_it(given, force, demand):
    found = member_checks(given | {"max_force_kn": 800, "min_force_kn": -force}, BRACE)
    assert found["global_stability"]["demand"] == pytest.approx(demand)


def test_a_force_beyond_yield_alone_leaves_whatever_needs_the_deformation_not_checked():
    found = member_checks({"max_force_kn": 900, "min_force_kn": -900}, BRACE)
    unchecked = {name for name, check in found.items() if check["verdict"] == "not_checked"}
    assert unchecked == {"core_strain", "bulging_weak_axis", "bulging_strong_axis", *ON_HISTORY}


def test_a_given_history_of_force_can_raise_the_ductility():
    moved = {"displacement_mm": wave(40)}
    weak = {"force_kn": np.clip(np.array(wave(40)) * 750 / YIELD_MM, -400, 400).tolist()}
    own, given = (member_checks(each, BRACE)["cumulative_ductility"]["demand"] for each in (moved, moved | weak))
    assert given > own > 0
