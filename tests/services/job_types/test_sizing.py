"""A sizing agrees with checking each candidate alone, refuses what it cannot answer, and is a job like any other."""

import random
from collections import Counter
from itertools import product

import pytest

from rules.design import grid
from rules.engine import Choice, Flag, Role
from rules.engine.faults import InvalidInput
from rules.engine.paths import fields_by_path, with_values
from rules.members import check_members, member_faults
from rules.registry import all_rules, kinds
from rules.waivers import Waivers
from services.foundations.examples import bundled
from services.foundations.language import japanese
from services.job_types.sizing import SIZING
from services.job_types.workspace import Workspace
from tests.rules.generators import changed, random_members
from tests.support.stack import until

EXAMPLE = bundled("timber-sizing")
TIMBER = EXAMPLE["member"]


def size(body):
    SIZING.validate(body, Workspace())
    return SIZING.compute(body, Workspace())


def stated(member, path):
    for step in path.replace("]", "").replace("[", ".").split("."):
        member = member[int(step)] if isinstance(member, list) else (member or {}).get(step)
    return member


def random_request(kind, member, rng):
    fields = fields_by_path(kind, member)
    given = [path for path, field in fields.items() if isinstance(field, Choice | Flag) or stated(member, path)]
    free = [path for path in given if not kind.overrides_hiding(member, fields[path])]
    vary = {}
    for path in rng.sample(free, min(3, len(free))):
        field, value = fields[path], stated(member, path)
        if isinstance(field, Choice | Flag):
            options = field.options if isinstance(field, Choice) else (True, False)
            vary[path] = rng.sample(options, min(3, len(options)))
        elif 1 <= value < 1e9 and rng.random() < 0.3:
            vary[path] = {"from": int(value), "to": int(value) * 3, "step": int(value)}
        else:
            factors = (1, rng.uniform(0.5, 1), rng.uniform(1, 2), rng.choice([-1, 0, 100]))
            vary[path] = [max(-1e15, min(value * factor, 1e15)) for factor in factors]
    reported = check_members([member])[0]["quantities"]
    return {
        "member": member,
        "vary": vary,
        "minimize": rng.choice([name for name in reported if name.endswith(("_kg", "volume_mm3", "area_mm2"))]),
        "max_ratio": rng.choice([1, 1, 0.9, 0.5]),
        "waivers": [{"rule": rule.id, "reason": "Tested"} for rule in kind.rules if rng.random() < 0.15],
    }


def one_by_one(body):
    """The counts, and the objective and ratio of each candidate that passes, best first."""
    axes = [v if isinstance(v, list) else range(v["from"], v["to"] + 1, v["step"]) for v in body["vary"].values()]
    members = [with_values(body["member"], dict(zip(body["vary"], each, strict=True))) for each in product(*axes)]
    valid = [member for member in members if not member_faults([member])]
    passing = [
        (result["quantities"][body["minimize"]], result["ratio"] or 0)
        for result in check_members(valid, Waivers.of(body))
        if result["verdict"] == "pass"
        and all(
            check["ratio"] <= body["max_ratio"]
            for check in result["checks"]
            if check["verdict"] == "pass" and all_rules()[check["rule"]].role is Role.DECIDING
        )
    ]
    return (len(members), len(members) - len(valid), len(passing)), sorted(passing)


@pytest.mark.slow
@pytest.mark.parametrize("kind", kinds().values(), ids=kinds())
def test_random_grids_agree_with_checking_each_candidate(kind, monkeypatch):
    rng, seen = random.Random(1), Counter()
    for member in [dict(kind.example)] * 10 + random_members(kind, seed=1, count=10):
        monkeypatch.setattr(grid, "BLOCK", rng.choice([7, 20, 1000]))
        body = random_request(kind, member, rng)
        if not body["vary"]:
            continue  # overrides hide all that it states
        result, (counts, passing) = size(body), one_by_one(body)
        assert (result["candidates"], result["invalid"], result["passing"]) == counts, body
        assert result["verdict"] == ("pass" if passing else "fail")
        best = [(each["objective"], each["ratio"] or 0) for each in result["best"]]
        assert best == [pytest.approx(pair, rel=1e-9) for pair in passing[:5]], body
        assert all(each["blocked_by"] for each in result["nearest"])
        seen.update({result["verdict"]: 1, "invalid": result["invalid"]})
    assert all(seen[each] for each in ("pass", "fail", "invalid"))


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("timber_brb", "timber_volume_mm3", 2 * 300 * 150 * 4200),
        ("timber_brb", "steel_mass_kg", 7.85e-6 * 22 * (120 * 3200 + (220 + 150 - 22) * 1800)),
        ("mortar_brb", "steel_mass_kg", 7.85e-6 * (1579200 + 2 * (2487240 + 8508900) + 6.4 * 318.8 * 2351)),
        ("rc_beam", "bar_area_mm2", 3212 + 2027 + 2570),
        ("wedge_joint", "steel_mass_kg", 7.85e-6 * 8 * 300 * 1027.512),
        ("viscous_brb", "steel_mass_kg", 7.85e-6 * 176 * 16 * 2000),
        ("rubber_damper", "rubber_volume_mm3", 1e6),
    ],
)
def test_objectives_by_hand(kind, name, expected):
    assert check_members([dict(kinds()[kind].example)])[0]["quantities"][name] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "override", "value", "path"),
    [
        ("timber_brb", "restrainer.second_moment_mm4", 5e8, "restrainer.piece_thickness_mm"),
        ("timber_brb", "core.wavelength_in_plane_mm", 700, "core.width_mm"),
        ("timber_brb", "core.wavelength_out_of_plane_mm", 200, "core.thickness_mm"),
        ("timber_brb", "ends.lever_arm_mm", 150, "ends.insert_length_mm"),
        ("timber_brb", "loading.max_compression_kn", 1200, "core.width_mm"),
        ("mortar_brb", "restrainer.second_moment_mm4", 9e6, "core.thickness_mm"),
        ("mortar_brb", "restrainer.buckling_length_mm", 2351, "core.end_segments[1].length_mm"),
        ("mortar_brb", "limits.energy_ratio", 2000, "core.end_segments[0].area_mm2"),
        ("rc_beam", "overrides.yield_drift_rad", 0.005, "section.depth_mm"),
        ("rc_beam", "overrides.second_stiffness_ratio", 0.2, "unbonded_length_mm"),
        ("wedge_joint", "bolts.yield_strength_mpa", 325, "bolts.grade"),
    ],
)
def test_what_an_override_hides_is_not_varied(kind, override, value, path):
    member = dict(kinds()[kind].example)
    if (kind, override) == ("mortar_brb", "restrainer.second_moment_mm4"):
        member |= {"restrainer": {}}
    body = {"member": changed(member, {override: value}), "vary": {path: [stated(member, path)]}}
    with pytest.raises(InvalidInput) as refusal:
        size(body | {"minimize": "steel_mass_kg"})
    assert any(at == f"vary.{path}" and override in message for at, message in refusal.value.faults)


WIDTH = "restrainer.width_mm"


@pytest.mark.parametrize(
    ("change", "path", "cause"),
    [
        ({"vary": {}}, "vary", "must name 1 to"),
        ({"vary": []}, "vary", "must be an object"),
        ({"vary": {"restrainer.width": [1]}}, "vary.restrainer.width", f"did you mean {WIDTH}"),
        ({"vary": {WIDTH: []}}, f"vary.{WIDTH}", "at least one value"),
        ({"vary": {WIDTH: 300}}, f"vary.{WIDTH}", "must be a list"),
        ({"vary": {WIDTH: [300, True]}}, f"vary.{WIDTH}[1]", "must be a number"),
        ({"vary": {WIDTH: {"from": 2, "to": 1, "step": 1}}}, f"vary.{WIDTH}.to", "at least `from`"),
        ({"vary": {WIDTH: {"from": 1, "to": 2, "step": 0}}}, f"vary.{WIDTH}.step", "greater than 0"),
        ({"vary": {WIDTH: {"from": 0, "to": 1e6, "step": 1}}}, "vary", "1,000,001 candidates"),
        ({"vary": {WIDTH: {"from": 0, "to": 1e15, "step": 1e-15}}}, "vary", "over the limit"),
        ({"vary": {"ends.type": ["welded"]}}, "vary.ends.type[0]", "must be one of"),
        ({"vary": {"ends.type": ["gusset"] * 2}}, "vary.ends.type[1]", "repeat"),
        (
            {"vary": {"reinforcing_plates.thickness_mm": [6]}},
            "member.reinforcing_plates.width_mm",
            "field of its group",
        ),
        ({"vary": {WIDTH: [300], "restrainer.second_moment_mm4": [5e8]}}, f"vary.{WIDTH}", "second_moment_mm4"),
        ({"minimize": "timber_volume"}, "minimize", "did you mean timber_volume_mm3"),
        ({"minimize": "restrainer.second_moment_mm4"}, "minimize", "needs an optional input"),
        ({"max_ratio": 1.1}, "max_ratio", "at most 1"),
        ({"member": changed(TIMBER, {WIDTH: 100})}, f"member.{WIDTH}", "must be at least"),
    ],
)
def test_a_refusal_names_field_and_cause_in_both_languages(change, path, cause):
    with pytest.raises(InvalidInput) as refusal:
        SIZING.validate(EXAMPLE | change, Workspace())
    fault = refusal.value.faults[0]
    assert (fault.path, cause in fault.message) == (path, True)
    assert japanese(fault.message)


@pytest.mark.parametrize(
    ("ends", "values"), [((0.1, 0.3, 0.1), [0.1, 0.2, 0.3]), ((120, 130, 1e15), [120]), ((0, 0, 1), [0])]
)
def test_a_span_holds_the_numbers_that_were_meant(ends, values):
    assert grid.span(*ends).tolist() == values


def test_an_incomplete_candidate_does_not_pass():
    member = changed(dict(kinds()["mortar_brb"].example), {"limits.energy_ratio": None})
    result = size({"member": member, "vary": {"core.width_mm": [105]}, "minimize": "core.width_mm"})
    assert (result["verdict"], result["blocking"]) == ("fail", {"mortar_brb.cumulative_energy": 1})


def test_a_sizing_is_audited_and_replays_and_its_best_passes_a_check(running):
    http, wait = running.http, {"Prefer": "wait=60"}
    job = http.post("/v1/sizings", json=EXAMPLE | {"project": "sized"}, headers=wait).json()
    members = [each["member"] for each in job["result"]["best"]]
    check = http.post("/v1/checks", json={"project": "sized", "members": members}, headers=wait).json()
    assert (job["verdict"], check["verdict"], len(members)) == ("pass", "pass", 5)
    assert http.post(f"{job['links']['self']}/replay").json()["identical"]
    events = http.get("/v1/audit/events", params={"job": job["id"]}).json()["items"]
    assert job["result_sha256"] in [event["details"].get("result_sha256") for event in events]
    assert http.post("/v1/sizings", json=EXAMPLE | {"vary": {WIDTH: []}}).status_code == 422


def test_a_running_sizing_is_cancelled(new_stack):
    stack = new_stack().start()
    vary = {"section.depth_mm": {"from": 700, "to": 899.9998, "step": 0.0002}}
    body = {"member": kinds()["rc_beam"].example, "vary": vary, "minimize": "bar_area_mm2"}
    job = stack.http.post("/v1/sizings", json=body).json()
    until(lambda: stack.http.get(job["links"]["self"]).json()["status"] == "running")
    stack.http.post(job["links"]["cancel"])
    assert stack.ended(job["id"])["status"] == "cancelled"
