"""What a comparison finds between jobs that are computed here."""

import pytest

from rules.comparison.values import LIMITS_AND_DEMANDS
from rules.engine.faults import InvalidInput
from rules.engine.paths import value_at, with_values
from rules.registry import BUILT_IN, OF_JOBS, kinds
from services.foundations.settings import Settings
from services.job_types.comparison import compare
from services.job_types.registry import JOB_TYPES
from services.scripting.local import Local
from tests.support.analyses import READING, RECORD, frame
from tests.support.assessments import MORTAR, assessment, waiver, wave
from tests.support.uploads import brace

LISTS = ("newly_failing", "fixed", "added", "removed", "changed", "relaxed")


def run(body, type="check"):
    local = Local(Settings())
    local.upload(RECORD, "quake", **READING)
    local.run(JOB_TYPES[type], body, lambda _: None)
    return local.finished()


def check(*members, **fields):
    return run({"members": list(members), **fields})


def weak(mark, pitch_mm=500, **fields):
    return with_values(brace(mark, **fields), {"bolts.pitch_mm": pitch_mm})


def without(member, path):
    member, (*parents, name) = with_values(member, {}), path.split(".")
    value_at(member, ".".join(parents)).pop(name, None)
    return member


def marks(found):
    return {name: [each["mark"] for each in found[name]] for name in LISTS if found[name]}


def relaxed(earlier, later):
    return [each.get("rule", each["path"]) for each in compare(earlier, later)["relaxed"]]


def test_each_member_is_in_its_lists():
    earlier = check(brace("same"), brace("worse"), weak("better"), weak("still"), weak("gone"))
    later = check(weak("still", 510), brace("better"), weak("worse"), brace("same"), brace("new"), weak("bad"))
    found = compare(earlier, later)
    assert marks(found) == {
        "newly_failing": ["worse", "bad"],
        "fixed": ["better"],
        "added": ["new", "bad"],
        "removed": ["gone"],
        "changed": ["still", "better", "worse"],
    }
    assert found["unchanged"] == 1
    worse = found["changed"][2]
    assert worse["inputs"] == [{"path": "bolts.pitch_mm", "before": brace("B")["bolts"]["pitch_mm"], "after": 500}]
    [governing] = [each for each in worse["ratios"] if each["rule"] == worse["after"]["governing"]]
    assert governing["before"] < 1 < governing["after"] == later.result["members"][2]["ratio"]


@pytest.mark.parametrize("drift", [0.01, 0.06], ids=["passed", "failed"])
def test_a_member_that_turns_incomplete_is_newly_failing(drift):
    member = with_values(kinds()["mortar_brb"].example, {"loading.drift_rad": drift})
    found = compare(check(member), check(without(without(member, "loading.drift_rad"), "loading.cycles")))
    assert [each["after"]["verdict"] for each in found["newly_failing"]] == ["incomplete"]
    assert {"loading.drift_rad", "loading.cycles"} <= {each["path"] for each in found["relaxed"]}


@pytest.mark.parametrize(
    ("earlier", "later", "failing", "fixed"),
    [
        ([100, 500], [500, 100], 0, 0),
        ([100, 500], [500, 510], 1, 0),
        ([500, 100], [510, 110], 1, 0),  # they may have changed places
        ([500], [500, 500], 1, 0),
        ([500, 100], [510], 1, 0),
        ([500, 100], [110], 0, 0),
        ([500], [100, 510], 1, 0),
        ([500, 100], [100, 110], 0, 1),
    ],
)
def test_no_twin_hides_another(earlier, later, failing, fixed):
    found = compare(*(check(*(weak("B1", pitch) for pitch in side)) for side in (earlier, later)))
    assert (len(found["newly_failing"]), len(found["fixed"])) == (failing, fixed)


def test_ids_pair_members_before_marks_do():
    earlier = check(weak("B1", external_id="a"), brace("B1", external_id="b"), brace("B2"))
    later = check(weak("B9", external_id="b"), brace("B1", external_id="a"), brace("B2", external_id="c"))
    found = compare(earlier, later)
    assert marks(found) == {"newly_failing": ["B9"], "fixed": ["B1"], "changed": ["B9", "B1", "B2"]}
    assert found["newly_failing"][0]["external_id"] == "b"


def test_a_new_id_hides_neither_a_failure_nor_a_looser_limit():
    later = weak("B1", external_id="b", limits={"buckling_safety_factor": 1.5})
    found = compare(check(weak("B1", external_id="a")), check(later))
    assert marks(found) == {name: ["B1"] for name in ("newly_failing", "added", "removed", "relaxed")}


def test_a_pass_by_waiver_shows_as_one():
    earlier = check(weak("B1"))
    failed = [each["rule"] for each in earlier.result["members"][0]["checks"] if each["verdict"] == "fail"]
    later = check(weak("B1"), waivers=[waiver(rule, mark="B1") for rule in failed])
    [fixed] = compare(earlier, later)["fixed"]
    assert (fixed["waived"], fixed["relaxed"], relaxed(earlier, later)) == (failed, True, failed)


@pytest.mark.parametrize(
    ("earlier", "later", "expected"),
    [
        ({"mark": "B1"}, {}, [("B2", "relaxed.waiver_widened")]),
        ({"mark": "B1"}, {"mark": "B2"}, [("B2", "relaxed.waiver_added")]),
        ({}, {"mark": "B1"}, []),
        ({}, {}, []),
    ],
)
def test_a_waiver_is_listed_where_it_is_new(earlier, later, expected):
    jobs = (check(brace("B1"), brace("B2"), waivers=[waiver("timber_brb.bolt_shear", **at)]) for at in (earlier, later))
    assert [(each["mark"], each["code"]) for each in compare(*jobs)["relaxed"]] == expected


def test_a_waiver_that_changes_nothing_yet_is_listed():
    later = check(brace("B1"), waivers=[waiver("timber_brb.plausible_inputs")])
    assert relaxed(check(brace("B1")), later) == ["timber_brb.plausible_inputs"]


def test_every_limit_and_demand_declares_its_direction():
    fields = [(kind.name, each) for kind in (*BUILT_IN, *OF_JOBS) for each in kind.inputs]
    undeclared = [
        (kind, each.name) for kind, each in fields if each.name.startswith(LIMITS_AND_DEMANDS) and not each.easier
    ]
    assert undeclared == []


@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_each_declared_direction_lowers_ratios_and_is_listed(kind):
    """The rules themselves say whether a declaration points the right way."""
    base = check(kind.example)
    known = base.result["members"][0]["defaults"]
    for field in (each for each in kind.inputs if each.easier in ("lower", "higher")):
        if not (value := value_at(kind.example, field.name) or known.get(field.name)):
            continue
        try:
            moved = check(with_values(kind.example, {field.name: value * 0.98}))
        except InvalidInput:
            moved = check(with_values(kind.example, {field.name: value * 1.02}))
            lower, higher = base, moved
        else:
            lower, higher = moved, base
        strict, easy = (higher, lower) if field.easier == "lower" else (lower, higher)
        assert (relaxed(strict, easy), relaxed(easy, strict)) == ([field.name], [])
        ratios = [each for each in compare(strict, easy)["changed"][0]["ratios"] if each["before"] and each["after"]]
        assert not ratios or any(each["after"] < each["before"] for each in ratios), field.name


@pytest.mark.parametrize(
    ("path", "stated", "stating_relaxes"),
    [
        ("limits.buckling_safety_factor", 1.5, True),
        ("limits.buckling_safety_factor", 3, False),
        ("loading.max_strain", 0.02, True),
        ("limits.core_strain", 0.02, False),
        ("loading.max_compression_kn", 900, True),  # in place of the computed force
        ("loading.max_compression_kn", 3000, False),
    ],
)
def test_a_default_counts_as_its_value(path, stated, stating_relaxes):
    member = {name: value for name, value in brace("B1").items() if name not in ("limits", "loading")}
    plain, stating = check(member), check(with_values(member, {path: stated}))
    expected = ([path], []) if stating_relaxes else ([], [path])
    assert (relaxed(plain, stating), relaxed(stating, plain)) == expected


@pytest.mark.parametrize(
    ("kind", "path", "value"),
    [
        ("steel_brb", "tests.fatigue_coefficient", 0.4),
        ("steel_brb", "tests.fatigue_exponent", 0.3),
        ("rc_beam", "overrides.yield_drift_rad", 0.01),
        ("rubber_damper", "rubber.temperature_c", 30),
    ],
)
def test_an_assumption_that_is_no_part_of_the_design_relaxes(kind, path, value):
    member = kinds()[kind].example
    assert relaxed(check(member), check(with_values(member, {path: value}))) == [path]


def test_stating_a_default_changes_nothing():
    assert marks(compare(check(brace("B1")), check(brace("B1", limits={"buckling_safety_factor": 2})))) == {}


def test_removing_an_optional_limit_relaxes():
    member = kinds()["mortar_brb"].example
    limited, free = check(member), check(without(member, "limits.yield_drift_rad"))
    assert (relaxed(limited, free), relaxed(free, limited)) == (["limits.yield_drift_rad"], [])


def test_a_limit_without_a_direction_is_listed_whenever_it_changes():
    def of_a_pack(limit):
        job = check(brace("B1"))
        members = [{"kind": "tie", "mark": "B1", "limits": {"slip_mm": limit}}]
        result = job.result | {"members": [job.result["members"][0] | {"kind": "tie"}]}
        return job._replace(request={"members": members}, result=result)

    assert relaxed(of_a_pack(1), of_a_pack(2)) == relaxed(of_a_pack(2), of_a_pack(1)) == ["limits.slip_mm"]


def shaken(**changes):
    storeys = [storey | {"gravity_kn": 300} for storey in frame()["storeys"]]
    motions = [{"record": "local-1", "scale": 2}, {"record": "local-1"}]
    body = {"frame": frame() | {"p_delta": True, "storeys": storeys}, "motions": motions, "free_vibration_s": 5}
    return run(with_values(body, changes), "analysis")


@pytest.mark.parametrize(
    ("path", "value", "listed"),
    [
        ("limits.peak_drift_rad", 0.02, "limits.peak_drift_rad"),
        ("motions[0].scale", 1.5, "motions[0].scale"),
        ("motions", [{"record": "local-1", "scale": 2}], "motions[1].scale"),
        ("free_vibration_s", 2, "free_vibration_s"),
        ("frame.p_delta", False, "frame.p_delta"),
        ("frame.damping_ratio", 0.05, "frame.damping_ratio"),
        ("frame.storeys[1].gravity_kn", 200, "frame.storeys[1].gravity_kn"),
    ],
)
def test_what_relaxes_an_analysis(path, value, listed):
    strict, easy = shaken(), shaken(**{path: value})
    assert (relaxed(strict, easy), relaxed(easy, strict)) == ([listed], [])


def test_the_order_of_motions_changes_nothing():
    later = shaken(motions=[{"record": "local-1"}, {"record": "local-1", "scale": 2}])
    assert marks(compare(shaken(), later)) == {}


def test_a_failing_building_does_not_hide_its_next_failure():
    earlier = shaken(**{"limits.peak_drift_rad": 1e-4})
    later = shaken(**{"limits.peak_drift_rad": 1e-4, "limits.bolt_elongation": 1e-7})
    assert earlier.result["verdict"] == "fail"
    assert marks(compare(earlier, later)) == {"newly_failing": ["F1"], "changed": ["F1"]}


def assessed(peak_mm=20, **fields):
    return run(assessment({"displacement_mm": wave(peak_mm)}) | fields, "assessment")


def test_what_relaxes_an_assessment():
    one = assessed()
    two = assessed(cases=[one.request["cases"][0] | {"name": "first"}, *one.request["cases"]])
    assert "cases[first]" in relaxed(two, one)
    assert "cases[kobe].elements[M1].displacement_mm.max" in relaxed(one, assessed(10))
    assert relaxed(one, two) == relaxed(assessed(10), one) == []


def test_a_plain_check_drops_the_demands_of_an_assessment():
    found = compare(assessed(), check(MORTAR))
    assert ("M1", "relaxed.not_measured") in {(each["mark"], each["code"]) for each in found["relaxed"]}
    assert found["added"] == found["removed"] == []


def test_a_rule_on_the_whole_job_fails_anew_and_withholds_a_fix():
    case = assessment({"displacement_mm": wave(20)}, case={"storeys": {"1F": {"peak_drift_rad": 0.05}}})["cases"]
    later = assessed(cases=case)
    assert later.result["members"][0]["verdict"] == "pass"
    found = marks(compare(assessed(300), later))
    assert (found["newly_failing"], "fixed" in found) == (["(job)"], False)


def test_a_cyclic_test_compares_only_with_another():
    small, large = (
        run({"member": MORTAR, "sine": {"amplitude_mm": size, "cycles": 2}}, "cyclic_test") for size in (10, 20)
    )
    assert (relaxed(large, small), relaxed(small, large)) == (["sine.amplitude_mm"], [])
    with pytest.raises(InvalidInput, match="type cyclic_test, which cannot be compared with one of type check"):
        compare(small, check(MORTAR))


def test_a_member_that_passes_since_its_rule_pack_was_removed_is_relaxed():
    earlier, later = check(brace("B1")), check(brace("B1"))
    [member] = earlier.result["members"]
    member["checks"].append(member["checks"][0] | {"rule": "timber_brb.office", "verdict": "fail", "ratio": 2.0})
    member["verdict"] = earlier.result["verdict"] = "fail"
    assert relaxed(earlier, later) == ["timber_brb.office"]
    assert [each["relaxed"] for each in compare(earlier, later)["fixed"]] == [True]
