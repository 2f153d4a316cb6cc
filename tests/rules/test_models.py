"""What a frame or a shear model accepts, and what is read from a run or a test for its members."""

from dataclasses import fields

import numpy as np
import pytest

from calc.dynamics.laws import Bilinear, PeakOriented
from calc.dynamics.response import Response
from rules.building import frame, shear_model
from rules.building.elements import Members
from rules.building.placements import case_of, observe
from rules.cyclic import check_on_loop, impose
from rules.registry import kinds
from rules.waivers import Waivers
from tests.reference.cases import warning_ids
from tests.rules.generators import changed

BEAM, MORTAR, VISCOUS = (kinds()[name].example for name in ("rc_beam", "mortar_brb", "viscous_brb"))
SECTION = {"plastic_modulus_mm3": 2e6, "yield_strength_mpa": 300, "ends": "rigid"}  # 600 kNm


def frame_faults(storey, members=(), **parts):
    storeys = [{"height_mm": 3000, "beam": SECTION, "column": SECTION} | storey]
    model = {"bays_mm": [6000, 4000], "base": {"type": "fixed"}, "storeys": storeys} | parts
    return [fault.message for fault in frame.faults(model, Members(members))]


@pytest.mark.parametrize(
    ("strength_knm", "bracket_mm", "faults"),
    [
        (600, 1000, []),
        (600.001, 1000, ["must be at most the plastic moment of frame.storeys[0].beam, 600"]),
        (600, 1000.001, ["must be at most a quarter of the shortest bay, 1000"]),
    ],
)
def test_a_joint_may_reach_the_plastic_moment_and_a_quarter_of_the_shortest_bay(strength_knm, bracket_mm, faults):
    assert frame_faults({"beam_joint": {"strength_knm": strength_knm, "bracket_length_mm": bracket_mm}}) == faults


def test_two_bays_are_enough_for_a_joint_at_a_column_head():
    assert frame_faults({}, column_head_joint={"strength_knm": 400}) == []


@pytest.mark.parametrize(("length_mm", "faults"), [(5000, 0), (5000.001, 1)])
def test_a_brace_may_be_as_long_as_its_diagonal(length_mm, faults):
    brace = changed(VISCOUS, {"core.plastic_length_mm": length_mm})
    assert (
        len(frame_faults({"braces": [{"bay": 2, "direction": "up_right", "member": brace["mark"]}]}, [brace])) == faults
    )


@pytest.mark.parametrize(("name", "law"), [("bilinear", Bilinear), ("peak_oriented", PeakOriented)])
def test_a_storey_spring_follows_the_law_that_it_names(name, law):
    spring = {"law": name, "stiffness_kn_per_mm": 30, "yield_shear_kn": 600, "hardening_ratio": 0.1}
    model = {"storeys": [{"height_mm": 3000, "mass_t": 1, "spring": spring}], "damping_ratio": 0, "p_delta": False}
    [storey] = shear_model.model_of(model, Members()).storeys
    assert storey.spring == law(stiffness_kn_per_mm=30, yield_force_kn=600, hardening_ratio=0.1)


def test_a_beam_keeps_the_residual_drift_of_its_storey_as_an_angle():
    [element] = shear_model.elements({"storeys": [{"spring": {"member": BEAM["mark"]}}]})
    read = {"peak_drift_rad": np.array([0.01]), "residual_drift_mm": np.array([-6.0])}
    response = Response(**dict.fromkeys(field.name for field in fields(Response)) | read)
    seen = observe(element, Members([BEAM]), response, 3000, True)
    assert case_of({}, seen).observed == {"drift_rad": 0.01, "residual_drift_rad": 0.002}


def driven(member, history):
    return impose(Members([member]).behaviour(member["mark"]), np.array(history, float), None, lambda _: None)


def test_a_beam_pushed_only_backwards_is_checked_on_that_drift():
    assert case_of({}, driven(BEAM, [0.001, -0.015, 0]).seen).observed["drift_rad"] == 0.015


@pytest.mark.parametrize(("history_mm", "coarse"), [([1.85, 20], False), ([1.95, 20], True), ([0.5, 0], False)])
def test_a_history_is_coarse_once_it_cuts_off_one_per_cent_of_the_energy(history_mm, coarse):
    """The core yields at 1.515 mm, so a first sample at 1.90 mm loses 1 % of the work up to 20 mm."""
    result = check_on_loop(MORTAR, driven(MORTAR, history_mm), Waivers())
    assert ("cyclic_test.coarse_history" in warning_ids(result)) == coarse


@pytest.mark.parametrize(("height_mm", "faults"), [(3030, 0), (2970, 0), (3031, 1)])
def test_a_brace_may_state_a_storey_height_that_is_one_per_cent_off(height_mm, faults):
    brace = MORTAR | {"frame": {"storey_height_mm": height_mm, "brace_angle_deg": 36.87}}
    assert (
        len(frame_faults({"braces": [{"bay": 2, "direction": "up_right", "member": brace["mark"]}]}, [brace])) == faults
    )


@pytest.mark.parametrize(("span_mm", "faults"), [(4000, 0), (4001, 1)])
def test_a_splice_may_state_the_shortest_bay_as_its_span(span_mm, faults):
    splice = changed(kinds()["wedge_joint"].example, {"connected.span_mm": span_mm})
    storey = {"beam": splice["connected"] | {"ends": "rigid"}, "beam_joint": {"member": splice["mark"]}}
    assert len(frame_faults(storey, [splice])) == faults
