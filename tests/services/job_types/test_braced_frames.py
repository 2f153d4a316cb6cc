"""Columns, braced beams, hardening braces and Rayleigh damping, as a request gives them."""

import math
from copy import deepcopy

import numpy as np
import pytest

from rules.engine.faults import InvalidInput
from rules.engine.paths import with_values
from rules.wedge_joint import KIND as WEDGE
from services.foundations.examples import bundled
from services.job_types.analysis.plan import plan
from services.scripting import analyze, cyclic
from tests.support.analyses import JOINT, READING, RECORD

# Ny = 5586.75 kN, Mp = 819 kNm and Nc = 5357.3 kN
COLUMN = {"area_mm2": 17190, "second_moment_mm4": 3.98e8, "plastic_modulus_mm3": 2.52e6, "yield_strength_mpa": 325}
BEAM = {"second_moment_mm4": 4.68e8, "plastic_modulus_mm3": 2.13e6, "yield_strength_mpa": 325}
BRACED_BEAM = BEAM | {"ends": "pinned", "area_mm2": 11230, "load_kn_per_m": 15}
BRACE = {"bay": 1, "direction": "chevron", "stiffness_kn_per_mm": 150, "yield_force_kn": 300}
STOREY = {"height_mm": 3800, "mass_t": 130, "gravity_kn": 400, "column": COLUMN, "beam": BRACED_BEAM, "braces": [BRACE]}
MORTAR, TIMBER = bundled("chevron-braced")["members"][1], bundled("timber-braced")["members"][0]
FIRST = "frame.storeys[0]"


@pytest.fixture(autouse=True)
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wave.txt").write_bytes(RECORD)


def request(scale=3, storeys=2, frame=None, members=(), **storey):
    """A field of a storey that is None is left out."""
    fields = {name: value for name, value in (STOREY | storey).items() if value is not None}
    model = {"bays_mm": [7200], "p_delta": True, "storeys": [deepcopy(fields) for _ in range(storeys)]} | (frame or {})
    motions = [{"file": "wave.txt", "scale": scale, **READING}]
    body = {"frame": model, "motions": motions, "limits": {"peak_drift_rad": 0.03, "residual_drift_rad": 0.02}}
    return body | ({"members": list(members)} if members else {})


def check(result, name):
    return next((check for check in result["checks"] if check["rule"] == f"building.{name}"), None)


def warnings(result):
    return {warning["id"].removeprefix("building.") for warning in result["warnings"]}


def faults(body):
    with pytest.raises(InvalidInput) as refusal:
        plan(body | {"motions": [{"record": "any"}]})
    return [(fault.path, fault.message.code) for fault in refusal.value.faults]


BRB = BRACE | {"law": "brb", "core_length_mm": 3000}
SPLICE = JOINT | {"bracket_length_mm": 500, "bracket_second_moment_mm4": 1e9}
TWO_BAYS = {"bays_mm": [6000, 6000]}


def without(fields, name):
    return {key: value for key, value in fields.items() if key != name}


@pytest.mark.parametrize(
    ("changes", "path", "code"),
    [
        ({"columns": [COLUMN] * 2}, "columns", "conflicting_fields"),
        ({"beam": None}, "beam", "required_one_of"),
        ({"column": None, "columns": [COLUMN] * 3}, "columns", "frame.one_for_each_line"),
        ({"beam": None, "beams": [BEAM] * 2}, "beams", "frame.one_for_each_bay"),
        ({"gravity_kn": [1, 2, 3]}, "gravity_kn", "frame.one_for_each_line"),
        ({"gravity_kn": [1, -2]}, "gravity_kn[1]", "out_of_bounds"),
        ({"gravity_kn": "400"}, "gravity_kn", "not_a_number"),
        ({"column": COLUMN | {"hinge_axial_kn": 4191}}, "column.hinge_axial_kn", "frame.hinge_axial_too_large"),
        (
            {"column": COLUMN | {"hinge_axial_kn": 1300, "out_of_plane_second_moment_mm4": 1e7}},
            "column.hinge_axial_kn",
            "frame.hinge_axial_buckles",
        ),
        (
            {"beam_joint": {"member": "J", "bracket_second_moment_mm4": 1e9}},
            "beam_joint.member",
            "model.unknown_member",
        ),
        ({"braces": [without(BRB, "yield_force_kn")]}, "braces[0].yield_force_kn", "brace.required_for_brb"),
        ({"braces": [without(BRB, "core_length_mm")]}, "braces[0].core_length_mm", "brace.required_for_brb"),
        ({"braces": [BRB | {"hardening_ratio": 0.01}]}, "braces[0].hardening_ratio", "brace.brb_hardening"),
        ({"braces": [BRB | {"core_length_mm": 5236}]}, "braces[0].core_length_mm", "brace.core_too_long"),
        ({"braces": [BRB | {"tension_overstrength": 150}]}, "braces[0].tension_overstrength", "out_of_bounds"),
        (
            {"braces": [BRB | {"stiffness_kn_per_mm": 0, "damping_kn_s_per_mm": 1}]},
            "braces[0].stiffness_kn_per_mm",
            "brace.brb_without_stiffness",
        ),
    ],
)
def test_a_bad_storey_is_refused(changes, path, code):
    assert faults(request(storeys=1, **changes)) == [(f"{FIRST}.{path}", code)]


@pytest.mark.parametrize(
    ("frame", "path", "code"),
    [
        ({"rayleigh": {"modes": [1, 3]}}, "rayleigh.modes[1]", "model.no_such_mode"),
        ({"rayleigh": {"modes": [1]}}, "rayleigh.modes", "wrong_count"),
        ({"rayleigh": {}}, "rayleigh.modes", "required_one_of"),
        ({"storeys": [STOREY, without(STOREY, "gravity_kn")]}, "storeys[1].gravity_kn", "frame.gravity_on_some"),
        (TWO_BAYS | {"column_head_joint": JOINT}, "column_head_joint", "frame.head_joint_under_pins"),
    ],
)
def test_a_bad_frame_is_refused(frame, path, code):
    assert faults(request(frame=frame)) == [(f"frame.{path}", code)]


def test_a_joint_may_be_no_stronger_than_the_weakest_hinge_that_it_serves():
    columns = [COLUMN, COLUMN | {"hinge_axial_kn": 3500}]  # 313 kNm
    body = request(column=None, columns=columns, frame={"base": JOINT})
    assert faults(body) == [("frame.base.strength_knm", "frame.joint_stronger_than_hinge")]


def test_a_member_must_fit_one_leg_and_need_span_only_that():
    placed = [{"bay": 1, "direction": "chevron", "member": MORTAR["mark"]}]  # 4,600 mm long
    assert faults(request(storeys=1, braces=placed, members=[MORTAR], frame={"bays_mm": [5000]})) == [
        (f"{FIRST}.braces[0].member", "model.misfit")
    ]
    assert check(analyze(request(braces=placed, members=[MORTAR])), "brace_length") is None  # the diagonal is 8,141 mm


def test_the_worse_leg_of_a_placed_chevron_governs_whichever_way_the_ground_moves(tmp_path):
    body = request(
        6, braces=[{"bay": 1, "direction": "chevron", "member": MORTAR["mark"], "law": "brb"}], members=[MORTAR]
    )
    first = analyze(body)
    (tmp_path / "wave.txt").write_text("".join(f"{-float(line)}\n" for line in RECORD.split()))
    one, other = (
        next(check for check in result["members"][0]["checks"] if check["rule"].endswith("core_strain"))
        for result in (first, analyze(body))
    )
    assert ({one["leg"], other["leg"]}, one["demand"]) == ({"left", "right"}, pytest.approx(other["demand"], rel=1e-6))


def test_a_member_on_the_brb_law_responds_as_its_numbers():
    placed = request(6, braces=[{"bay": 1, "direction": "v", "member": TIMBER["mark"], "law": "brb"}], members=[TIMBER])
    law = plan(placed | {"motions": [{"record": "any"}]}).built.storeys[0].braces[0].law
    assert law.tension_overstrength == pytest.approx(1.9 / 1.15)
    by_member, by_numbers = (
        analyze(placed),
        analyze(request(6, braces=[{"bay": 1, "direction": "v", "law": "brb", **vars(law)}])),
    )
    assert by_member["runs"][0]["peak_drift_rad"] == by_numbers["runs"][0]["peak_drift_rad"]
    assert [each["ratio"] for each in by_member["checks"][3:7]] == [each["ratio"] for each in by_numbers["checks"][3:7]]


def test_gravity_is_shared_by_tributary_length_and_summed_down_each_line():
    result = analyze(request(1e-6, frame={"bays_mm": [6000, 2000]}))
    assert [column["compression_kn"] for column in result["columns"]] == pytest.approx(
        [300, 400, 100, 150, 200, 50], abs=0.01
    )
    assert result["runs"][0]["column_compression_kn"] == pytest.approx([400, 200], abs=0.01)
    worst = check(result, "column_compression")
    assert (worst["storey"], worst["line"], worst["placement"]) == (1, 2, f"{FIRST}.column")
    assert worst["capacity"] == pytest.approx(5586.75 * 0.658 ** (5586.75e3 / (math.pi**2 * 205000 * 3.98e8 / 3800**2)))


def test_a_bilinear_diagonal_adds_its_overstrength_to_the_column_under_its_head():
    brace = BRACE | {"direction": "up_right", "hardening_ratio": 0, "compression_factor": 1, "isotropic_share": 1}
    result = analyze(request(storeys=1, braces=[brace]))
    worst = check(result, "column_compression")
    assert worst["line"] == 2
    assert worst["observed"]["added_compression_kn"] == pytest.approx(0.5 * 300 * 3800 / math.hypot(7200, 3800))


def test_a_beam_is_judged_between_two_loads_and_needs_its_area():
    light = BRACED_BEAM | {"plastic_modulus_mm3": 1e6}
    assert check(analyze(request(beam=light)), "braced_beam")["verdict"] == "pass"
    for name, words in (("load_kn_per_m", "Give its load_kn_per_m"), ("area_mm2", f"needs {FIRST}.beam.area_mm2")):
        result = analyze(request(beam=without(light, name)))
        beam = check(result, "braced_beam")
        assert (result["verdict"], beam["verdict"], beam["ratio"]) == ("incomplete", "not_checked", None)
        assert words in beam["reason"]


def test_a_weak_beam_fails_beside_one_that_has_no_area():
    body = request(beam=BRACED_BEAM | {"plastic_modulus_mm3": 2e5})
    del body["frame"]["storeys"][0]["beam"]["area_mm2"]
    beam = check(analyze(body), "braced_beam")
    assert (beam["verdict"], beam["storey"], beam["bay"], beam["code"]) == ("fail", 2, 1, "beam.overloaded")


def test_a_column_can_be_waived_but_a_collapse_cannot():
    waivers = [
        {"rule": f"building.column_{name}", "reason": "Checked by hand"} for name in ("compression", "interaction")
    ]
    result = analyze(request(gravity_kn=6000) | {"waivers": waivers})
    assert (result["verdict"], result["summary"]["waived"]) == ("pass", 2)
    collapsed = analyze(request(300) | {"waivers": waivers})
    assert [(each["verdict"], each["code"]) for each in collapsed["checks"][3:7]] == [("fail", "run.collapsed")] * 4
    assert collapsed["columns"] == []


def test_the_columns_count_in_the_runs_that_confirm_a_pass():
    [run] = analyze(request(1, gravity_kn=3500, frame={"p_delta": False}))["runs"]
    assert run["largest_ratio"] > 0.6
    assert [each["governing"] for each in run["further_runs"]] == ["building.column_interaction"] * 2


def test_a_shear_model_has_no_columns_and_takes_the_law_and_the_damping():
    brace = without(without(BRB, "bay"), "direction")
    storey = {
        "height_mm": 3800,
        "mass_t": 130,
        "spring": {"law": "elastic", "stiffness_kn_per_mm": 10},
        "braces": [brace],
    }
    body = without(request(6), "frame")
    result = analyze(body | {"shear_model": {"storeys": [storey], "rayleigh": {"modes": [1, 1]}}})
    assert {each["verdict"] for each in result["checks"][3:7]} == {"not_applicable"}
    assert (result["columns"], result["first_mode_damping_ratio"]) == ([], pytest.approx(0.02))
    assert result["runs"][0]["brace_compression_kn"][0] > 1.1 * 300
    bilinear = analyze(body | {"shear_model": {"storeys": [storey | {"braces": [without(brace, "law")]}]}})
    assert "unused_overstrength" in warnings(bilinear) - warnings(result)


def test_the_overstrength_of_a_brace_that_never_yields_changes_nothing_and_is_warned_of():
    elastic = without(BRACE, "yield_force_kn")
    plain, given = (analyze(request(braces=[each])) for each in (elastic, elastic | {"compression_factor": 1.4}))
    assert given["checks"] == plain["checks"]
    assert warnings(given) - warnings(plain) == {"unused_overstrength"}
    assert "unused_overstrength" not in warnings(analyze(request(braces=[BRACE | {"compression_factor": 1.4}])))


def test_a_joint_at_pinned_ends_is_left_out_and_its_member_is_not_placed():
    plain, given = analyze(request()), analyze(request(beam_joint=SPLICE))
    assert (given["runs"], given["checks"]) == (plain["runs"], plain["checks"])
    assert warnings(given) - warnings(plain) == {"joint_on_pins"}
    joint = {"member": WEDGE.example["mark"], "bracket_second_moment_mm4": 1e9}
    [member] = analyze(request(beam_joint=joint, members=[dict(WEDGE.example)]))["members"]
    assert "member_not_placed" in warnings(member)


def test_the_warnings_go_when_their_fields_are_given():
    names = {"low_damping", "default_overstrength", "out_of_plane_buckling"}
    assert names <= warnings(analyze(request()))
    assert "default_overstrength" not in warnings(analyze(request(0.3)))  # no brace yields
    column = COLUMN | {"out_of_plane_second_moment_mm4": 1.36e8}
    braces = [BRACE | {"tension_overstrength": 1.4, "compression_factor": 1.1}]
    assert not names & warnings(analyze(request(column=column, braces=braces, frame={"rayleigh": {"modes": [1, 2]}})))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"gravity_kn": 0.4}, "Check that it is in kN"),
        ({"gravity_kn": 130}, "1 t weighs 9.8 kN"),
        ({"column": COLUMN | {"area_mm2": 1719000}}, "column.area_mm2"),
        ({"column": COLUMN | {"second_moment_mm4": 3.98e10}}, "column.area_mm2"),
        ({"column": COLUMN | {"out_of_plane_second_moment_mm4": 1.36e10}}, "out_of_plane_second_moment_mm4"),
        ({"beam": BRACED_BEAM | {"area_mm2": 1123000}}, "beam.area_mm2"),
        ({"beam": BRACED_BEAM | {"plastic_modulus_mm3": 2.13e7}}, "beam.plastic_modulus_mm3"),
        ({"beam": BRACED_BEAM | {"load_kn_per_m": 0.015}}, "not in kN/mm"),
        ({"braces": [BRB | {"core_length_mm": 300}]}, "core_length_mm"),
        ({"frame": {"rayleigh": {"periods_s": [400, 150]}}}, "periods are in s"),
    ],
)
def test_a_slip_in_a_new_field_does_not_pass(changes, words):
    result = analyze(request(1, **changes))
    assert result["verdict"] == "incomplete"
    assert words in check(result, "plausible_inputs")["reason"]


@pytest.mark.parametrize(("gravity_kn", "warned"), [(0, True), (41, True), (400, False)])
def test_a_light_gravity_load_passes_with_a_warning(gravity_kn, warned):
    result = analyze(request(1, gravity_kn=gravity_kn))
    assert (result["verdict"], "light_gravity" in warnings(result)) == ("pass", warned)


def test_a_cyclic_test_reaches_the_overstrength_and_observes_the_core():
    hardening = {"law": "brb", "tension_overstrength": 1.4, "compression_factor": 1.2}
    result = cyclic({"member": MORTAR, "protocol": {"steps": [{"strain": 0.03, "cycles": 8}]}, **hardening})
    yield_kn, end_mm_per_kn = 272 * 120 * 16 / 1e3, 2 * (600 / 7560 + 500 / 12000) / 205
    force, displacement = np.array(result["force_kn"]), np.array(result["displacement_mm"])
    assert (force.max(), -force.min()) == pytest.approx((1.4 * yield_kn, 1.2 * 1.4 * yield_kn), rel=0.005)
    strain = next(check["demand"] for check in result["members"][0]["checks"] if check["rule"].endswith("core_strain"))
    assert strain == pytest.approx(np.abs(displacement - force * end_mm_per_kn).max() / 2400)
    assert result["defaults"] == {"reference_strain": 0.03, "isotropic_share": 0.5}


def test_a_cyclic_test_warns_of_an_overstrength_that_its_law_does_not_use():
    body = {"member": MORTAR, "sine": {"amplitude_mm": 30, "cycles": 1}}
    plain, unused, used = (
        cyclic(body | each) for each in ({}, {"compression_factor": 1.2}, {"compression_factor": 1.2, "law": "brb"})
    )
    assert unused["force_kn"] == plain["force_kn"] != used["force_kn"]
    warned = ["cyclic_test.unused_overstrength" in warnings(each["members"][0]) for each in (plain, unused, used)]
    assert warned == [False, True, False]


def test_a_history_of_peaks_on_the_brb_law_fails_on_its_exact_energy():
    member = with_values(MORTAR, {"limits.energy_ratio": 100})
    histories = [30, -30] * 5, np.interp(np.arange(1, 2001) / 200, range(11), [0, *[30, -30] * 5]).tolist()
    coarse, fine = (
        cyclic({"member": member, "law": "brb", "history": {"displacement_mm": each}})["members"][0]["checks"][4]
        for each in histories
    )
    assert (coarse["rule"], coarse["verdict"]) == ("mortar_brb.cumulative_energy", "fail")
    assert coarse["demand"] == pytest.approx(fine["demand"], rel=0.002)
