"""Members that a model names: how they respond, where they are checked, and where they may stand."""

import numpy as np
import pytest

from rules.members import check_members
from rules.registry import kinds
from services.foundations.examples import bundled
from tests.rules.generators import changed
from tests.support.analyses import upload

TIMBER, BEAM, RUBBER, VISCOUS = (
    {name: value for name, value in kinds()[kind].example.items() if name != "loading"}
    for kind in ("timber_brb", "rc_beam", "rubber_damper", "viscous_brb")
)
[MORTAR] = bundled("mortar-braced")["members"]
BASE, SPLICE = bundled("wedge-joints")["members"]
HEAD = BASE | {"mark": "JH", "location": "column_head"}
SPRING = {"law": "bilinear", "stiffness_kn_per_mm": 30, "yield_shear_kn": 600}


def shear_model(*braces, spring=SPRING):
    """A storey for each list of braces."""
    storeys = [{"height_mm": 3600, "mass_t": 200, "spring": spring, "braces": listed} for listed in braces]
    return {"shear_model": {"storeys": storeys}}


def frame(base=None, splice=None, head=None, brace=None):
    model = bundled("wedge-joints")["frame"] | {"base": base or {"type": "fixed"}}
    for storey in model["storeys"]:
        bracket = {"bracket_second_moment_mm4": storey.pop("beam_joint")["bracket_second_moment_mm4"]}
        storey |= ({"beam_joint": splice | bracket} if splice else {}) | {
            "braces": [{"bay": 1, **brace}] if brace else []
        }
    return {"frame": model | ({"column_head_joint": head} if head else {})}


def named(member, **fields):
    return {"member": member["mark"], **fields}


def quantities(member):
    return check_members([member])[0]["quantities"]


@pytest.fixture
def post(http):
    record = upload(http)["id"]

    def posted(model, members=(), scales=(8,), **fields):
        body = model | {"motions": [{"record": record, "scale": scale} for scale in scales]} | fields
        body |= {"members": members} if members else {}
        return http.post("/v1/analyses", json=body, headers={"Prefer": "wait=200"})

    return posted


@pytest.fixture
def run(post):
    def finished(*arguments, **fields):
        response = post(*arguments, **fields)
        assert response.json().get("status") == "done", response.text
        return response.json()["result"]

    return finished


@pytest.mark.parametrize("wedge", [True, False])
def test_joints_respond_exactly_as_their_numbers(run, wedge):
    members = [joint | {"wedge": wedge} for joint in (BASE, SPLICE, HEAD)]
    base, splice, head = (
        {name: quantities(joint)[name] for name in ("stiffness_knm_per_rad", "strength_knm", "outer_row_mm")}
        | {"type": "wedge" if wedge else "slip", "bolt_length_mm": joint["bolts"]["effective_length_mm"]}
        for joint in members
    )
    direct = run(frame(base, splice | {"bracket_length_mm": 650}, head))
    placed = run(frame(*map(named, members)), members)
    assert placed["runs"] == direct["runs"]

    [peaks], bolts = placed["runs"], placed["checks"][2]
    groups = [[peaks["base"]], peaks["beam_joint"], [peaks["column_head_joint"]]]
    for result, group in zip(placed["members"], groups, strict=True):
        assert result["checks"][2]["demand"] == pytest.approx(max(joint["bolt_elongation"] for joint in group), 1e-6)
    assert (bolts["verdict"], direct["checks"][2]["verdict"]) == ("not_applicable", "pass")


@pytest.mark.parametrize(
    "model", [lambda brace: frame(brace=brace), lambda brace: shear_model([brace | {"count": 2, "angle_deg": 30}])]
)
def test_a_brace_responds_exactly_as_its_numbers(run, model):
    known = quantities(MORTAR)
    numbers = {"stiffness_kn_per_mm": known["axial_stiffness_kn_per_mm"], "yield_force_kn": known["yield_force_kn"]}
    placed = run(model(named(MORTAR)), [MORTAR])
    assert placed["runs"] == run(model(numbers))["runs"]
    assert placed["members"][0]["quantities"]["energy_ratio"] > 1


def test_a_beam_is_a_peak_oriented_spring(run):
    known = quantities(BEAM)
    numbers = {"law": "peak_oriented", "yield_shear_kn": 600, "hardening_ratio": known["second_stiffness_ratio"]}
    numbers["stiffness_kn_per_mm"] = 600 / (known["yield_drift_rad"] * 3600)
    placed = run(shear_model([], spring=named(BEAM, yield_shear_kn=600)), [BEAM], [4])
    assert placed["runs"] == run(shear_model([], spring=numbers), scales=[4])["runs"]
    assert placed["members"][0]["checks"][2]["demand"] == placed["runs"][0]["peak_drift_rad"][0] > 0.005


@pytest.mark.parametrize(("damper", "gauge_mm"), [(RUBBER, 10), (VISCOUS, 2000)])
def test_a_rule_names_its_worst_placement_and_run(run, damper, gauge_mm):
    braces = [named(damper, angle_deg=angle) for angle in (60, 30, 45)]
    result = run(shear_model(braces, braces), [damper], [1, 3, 2])
    [strain] = [check for check in result["members"][0]["checks"] if check["rule"].endswith("_strain")]
    drifts = result["runs"][1]["peak_drift_rad"]
    storey = int(np.argmax(drifts))
    assert (strain["run"], strain["storey"]) == (1, storey + 1)
    assert strain["placement"] == f"shear_model.storeys[{storey}].braces[1]"
    assert strain["demand"] == pytest.approx(drifts[storey] * 3600 * np.cos(np.pi / 6) / gauge_mm)


def test_a_failing_member_fails_a_building_that_passes(run):
    result = run(shear_model([named(RUBBER)]), [changed(RUBBER, {"limits.shear_strain": 0.01})], [1])
    assert ([check["verdict"] for check in result["checks"][:2]], result["verdict"]) == (["pass", "pass"], "fail")


def test_a_collapse_fails_what_the_runs_feed_and_an_unplaced_member_is_warned_of(run):
    members = [MORTAR, TIMBER, RUBBER, VISCOUS, BEAM, SPLICE]
    model = shear_model([named(brace) for brace in members[:4]], spring=named(BEAM, yield_shear_kn=600))
    result = run(model, members, [1, 2000])
    *placed, unplaced = result["members"]
    assert result["runs"][1]["collapsed"]
    for member in placed:
        fed = [check for check in member["checks"] if "run" in check]
        assert {(check["verdict"], check["ratio"], check["run"]) for check in fed} == {("fail", None, 1)}
        assert all(check["reason"].startswith("runs[1] collapsed") for check in fed)
        assert "building.member_not_placed" not in [warning["id"] for warning in member["warnings"]]
    assert unplaced["warnings"].pop()["id"] == "building.member_not_placed"
    assert unplaced == check_members([SPLICE])[0]


def in_bay(height_mm, angle_deg):
    return MORTAR | {"frame": {"storey_height_mm": height_mm, "brace_angle_deg": angle_deg}}


def spliced(**changes):
    return frame(splice=named(SPLICE)), [changed(SPLICE, {f"connected.{name}": v for name, v in changes.items()})]


BRACE, FRAME_BRACE = "shear_model.storeys[0].braces[0]", "frame.storeys[0].braces[0].member"
JOINT = "frame.storeys[0].beam_joint.member"
STRONG_BASE = BASE | {"rows": [{"distance_mm": 650, "count": 6}]}


@pytest.mark.parametrize(
    ("model", "members", "path", "other"),
    [
        (shear_model([{"member": "TB2"}]), [TIMBER], f"{BRACE}.member", "TB1"),
        (frame({"member": "JB"}), [], "frame.base.member", "no member has this mark"),
        (shear_model([]), [TIMBER, BEAM | {"mark": "TB1"}], "members[1].mark", "members[0].mark"),
        (shear_model([named(BEAM)]), [BEAM], f"{BRACE}.member", "members[0].kind"),
        (frame(named(TIMBER)), [TIMBER], "frame.base.member", "members[0].kind"),
        (
            shear_model([], spring=named(TIMBER, yield_shear_kn=1)),
            [TIMBER],
            "shear_model.storeys[0].spring.member",
            "members[0].kind",
        ),
        (shear_model([named(TIMBER, angle_deg=47)]), [TIMBER], f"{BRACE}.member", "members[0].length_mm"),
        (shear_model([named(MORTAR, angle_deg=52)]), [MORTAR], f"{BRACE}.member", "members[0].core_length_mm"),
        (
            frame(brace=named(VISCOUS)),
            [changed(VISCOUS, {"core.plastic_length_mm": 7400})],
            FRAME_BRACE,
            "members[0].core.plastic_length_mm",
        ),
        (frame(brace=named(MORTAR)), [in_bay(3560, 29.4)], FRAME_BRACE, "members[0].frame.storey_height_mm"),
        (frame(brace=named(MORTAR)), [in_bay(3600, 29.7)], FRAME_BRACE, "members[0].frame.brace_angle_deg"),
        (frame(named(HEAD)), [HEAD], "frame.base.member", "members[0].location"),
        (frame(named(BASE)), [STRONG_BASE], "frame.base.member", "members[0] has a strength_knm"),
        (*spliced(plastic_modulus_mm3=3.17e6), JOINT, "members[0].connected.plastic_modulus_mm3"),
        (*spliced(yield_strength_mpa=321), JOINT, "members[0].connected.yield_strength_mpa"),
        (*spliced(span_mm=6401), JOINT, "members[0].connected.span_mm"),
        (shear_model([named(RUBBER, hardening_ratio=0.1)]), [RUBBER], f"{BRACE}.hardening_ratio", "left out"),
        (
            shear_model([named(TIMBER, support_stiffness_kn_per_mm=9)]),
            [TIMBER],
            f"{BRACE}.support_stiffness_kn_per_mm",
            "only for dampers",
        ),
    ],
)
def test_a_member_out_of_place_is_refused_by_both_names(post, model, members, path, other):
    response = post(model, members)
    assert response.status_code == 422, response.text
    error = response.json()["errors"][0]
    assert (error["path"], other in error["message"]) == (path, True), error


def test_a_member_within_one_per_cent_fits(run):
    model = frame(splice=named(SPLICE), brace=named(MORTAR))
    run(model, [in_bay(3636, 29.6), *spliced(plastic_modulus_mm3=3.16e6, span_mm=6000)[1]])
