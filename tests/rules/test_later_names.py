"""A pack that was written for release 0.1.0 keeps every name that has become built in since."""

import json
import os
import subprocess
import sys

import pytest

from rules import fatigue, steel_brb, timber_brb
from rules.engine import Constant, Input, Kind, Quantity, Rule
from rules.packs import BadPack, Installed, RulePack, with_packs
from rules.registry import BUILT_IN, OF_JOBS
from services.scripting import analyze, check
from tests.support.analyses import READING, RECORD, frame
from tests.support.needs import ROOT

ALL = {kind.name: kind for kind in (*BUILT_IN, *OF_JOBS)}
RELEASED = json.loads((ROOT / "tests/releases/0.1.0/surface.json").read_text())["results"]["properties"]
ONE = Constant("one", "c", "One", 1)


def rule(rule_id):
    declared = {"id": rule_id, "version": 1, "title": "Ours", "source": "made up", "unit": ""}
    return type("Ours", (Rule,), declared | {"demand": ONE, "capacity": ONE})


def installed(*packs):
    return with_packs(ALL.values(), [Installed(f"firm{n}", "1", pack) for n, pack in enumerate(packs)])


def adding(kind, *items):
    return RulePack(additions={kind: list(items)})


@pytest.mark.parametrize("name", RELEASED)
def test_a_pack_keeps_each_later_id_and_quantity_and_the_built_in_one_stays(name):
    kind, released = ALL[name], RELEASED[name]["properties"]
    rules = [rule(each.id) for each in kind.rules if each.id not in released]
    quantities = [Quantity(each.name, "x", "Ours", ONE) for each in kind.quantities if each.name not in released]
    extended = installed(adding(name, *rules, *quantities))[name]
    assert {*rules, *quantities} <= {*extended.rules, *extended.quantities}
    assert [(each.id, each.title) for each in extended.rules if each not in rules] == [
        (each.id if each.id in released else f"{each.id}_built_in", each.title) for each in kind.rules
    ]
    assert [(each.name, each.definition) for each in extended.quantities if each not in quantities] == [
        (each.name if each.name in released else f"built_in_{each.name}", each.definition) for each in kind.quantities
    ]


@pytest.mark.parametrize(
    ("kind", "item"),
    [
        ("timber_brb", rule("timber_brb.bolt_shear")),
        ("steel_brb", rule("steel_brb.fatigue")),
        ("timber_brb", Quantity("yield_force_kn", "x", "Ours", ONE)),
        ("mortar_brb", Input("limits.fatigue_damage", "D", "Ours")),
        ("steel_brb", Input("limits.fatigue_damage", "D", "Ours")),
    ],
)
def test_a_name_that_no_pack_can_have_had_first_is_refused(kind, item):
    with pytest.raises(BadPack, match=r"exists already|declared twice"):
        installed(adding(kind, item))


@pytest.mark.parametrize("name", ["timber_brb.fatigue", "timber_brb.plausible_inputs"])
def test_two_packs_cannot_share_a_later_id(name):
    with pytest.raises(BadPack, match="exists already"):
        installed(*(adding("timber_brb", rule(name)) for _ in range(2)))


@pytest.mark.parametrize("name", ["timber_brb", "viscous_brb"])
def test_the_built_in_rule_and_warning_do_not_read_the_packs_damage_limit(name):
    own = Input("limits.fatigue_damage", "D", "Ours")
    kind = installed(adding(name, own))[name]
    [built_in] = [each for each in kind.rules if each.id == f"{name}.fatigue"]
    [caution] = [each for each in kind.cautions if each.id == f"{name}.high_damage_limit"]
    assert (built_in.capacity.name, built_in.capacity.default) == ("limits.fatigue_damage_built_in", 0.5)
    assert built_in.capacity.name in str(caution.when)
    assert {own, built_in.capacity} <= {*kind.fields} and fatigue.damage_limit not in kind.fields


@pytest.mark.parametrize("name", ["timber_brb", "viscous_brb", "rubber_damper"])
def test_a_pack_with_other_names_renames_nothing(name):
    kind = installed(adding(name, rule(f"{name}.ours")))[name]
    assert {*ALL[name].fields, *ALL[name].quantities} == {*kind.fields, *kind.quantities}


def test_a_packs_damage_limit_changes_no_other_rule():
    kind = installed(adding("timber_brb", Input("limits.fatigue_damage", "D", "Ours")))["timber_brb"]
    capacities = {each.id: each.capacity for each in ALL["timber_brb"].rules}
    assert [each.id for each in kind.rules if each.capacity is not capacities[each.id]] == ["timber_brb.fatigue"]


def test_a_packs_kind_may_borrow_the_timber_inputs_beside_its_own_damage_limit():
    own = Input("limits.fatigue_damage", "D", "Ours")
    kind = Kind(name="ours", title="", source="", not_checked=(), example={}, modules=[timber_brb.inputs, own])
    assert own in installed(RulePack(kinds=[kind]))["ours"].fields


PACK = """
from types import SimpleNamespace as Module
from rules.engine import Constant, Input, Kind, Rule
from rules.packs import RulePack
one, load = Constant("one", "c", "One", 1), Input("load", "P", "Load")
limit = Input("limits.fatigue_damage", "D", "Ours", default=2)
def rule(id, demand=one, capacity=one * 2):
    sides = dict(demand=demand, capacity=capacity)
    return type("Ours", (Rule,), dict(id=id, version=1, title="Ours", source="", unit="", **sides))
def kind(name):
    example, module = {"kind": name, "mark": "M", "load": 1}, Module(load=load, rule=rule(name + ".ours", load))
    return Kind(name=name, title="Ours", source="", not_checked=(), example=example, modules=[module])
PACK = RulePack(
    kinds=[kind(name) for name in ("steel_brb", "schedule", "assessment", "cyclic_test")],
    additions={
        "timber_brb": [Module(limit=limit, rule=rule("timber_brb.plausible_inputs", capacity=limit))],
        "building": [Module(rules=[rule("building.column_compression"), rule("building.ground_motion")])],
    },
)
"""
RUN = """
import json, sys
from services import scripting
from services.outputs.reports.sketches import sketch
jobs = json.load(sys.stdin)
sketched = [bool(sketch(member, "en")) for member in jobs[0][1]["members"]]
print(json.dumps([sketched, *(getattr(scripting, name)(body) for name, body in jobs)]))
"""


def verdicts(judged):
    return {each["rule"]: each["verdict"] for each in judged["checks"]}


def test_such_a_pack_is_served_and_its_waivers_excuse_no_built_in_rule(tmp_path):
    (tmp_path / "office.py").write_text(PACK)
    (info := tmp_path / "office-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: office\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[kentei.rule_packs]\noffice = office:PACK\n")
    (tmp_path / "record.txt").write_bytes(RECORD)

    def waived(*rules):
        return {"waivers": [{"rule": each, "reason": "Agreed"} for each in rules]}

    steel, timber = steel_brb.KIND.example, timber_brb.KIND.example
    slipped = timber | {"core": timber["core"] | {"yield_strength_mpa": 2.35}}
    members = [{"kind": name, "mark": "M", "load": 3} for name in ("steel_brb", "schedule", "assessment")]
    members += [steel | {"kind": "steel_brb_built_in"}, slipped]
    weak = frame()
    weak["storeys"] = [each | {"column": each["column"] | {"area_mm2": 300}} for each in weak["storeys"]]
    shaken = {"frame": weak, "motions": [{"file": str(tmp_path / "record.txt"), **READING, "scale": 5}]}
    driven = {"member": timber | {"limits": {"fatigue_damage": 5}}, "protocol": {"name": "timber_brb"}}
    jobs = [
        ("check", {"members": members} | waived("timber_brb.plausible_inputs")),
        ("analyze", shaken | waived("building.column_compression")),
        ("analyze", shaken | waived("building.column_compression_built_in")),
        ("cyclic", driven),
    ]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", RUN], input=json.dumps(jobs), env=environment, capture_output=True, text=True
    )
    assert done.stderr == ""
    sketched, checked, first, second, tested = json.loads(done.stdout)

    assert sketched == [False, False, False, True, True]
    *ours, renamed, doubted = checked["members"]
    assert [(each["verdict"], each["ratio"]) for each in ours] == [("fail", 1.5)] * 3
    [plain] = check({"members": [steel]})["members"]
    assert renamed == json.loads(json.dumps(plain).replace('"steel_brb', '"steel_brb_built_in')) | {
        "warnings": renamed["warnings"]
    }
    assert verdicts(doubted)["timber_brb.plausible_inputs"] == "waived"
    assert verdicts(doubted)["timber_brb.plausible_inputs_built_in"] == "not_checked"

    assert verdicts(analyze(shaken))["building.column_compression"] == "fail"
    ids = ("building.column_compression", "building.column_compression_built_in")
    assert [[verdicts(result)[each] for each in ids] for result in (first, second)] == [
        ["waived", "fail"],
        ["pass", "waived"],
    ]
    capacities = {each["rule"]: each["capacity"] for each in tested["members"][0]["checks"]}
    assert (capacities["timber_brb.plausible_inputs"], capacities["timber_brb.fatigue"]) == (5, 0.5)
