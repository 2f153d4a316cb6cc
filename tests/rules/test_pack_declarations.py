"""A rule pack never loses a rule in silence."""

import json
import sys
from collections import deque
from dataclasses import make_dataclass, replace
from enum import Enum
from functools import reduce
from itertools import chain, count, repeat
from types import MappingProxyType, ModuleType, SimpleNamespace

import numpy as np
import pytest

from rules import mortar_brb, timber_brb
from rules.engine import Input, Rule
from rules.engine.declarations import declared_in
from rules.members import check_members
from rules.packs import BadPack, Installed, RulePack, pack_warnings, with_packs
from rules.registry import BUILT_IN, all_kinds
from rules.timber_brb import inputs as i
from tests.support.stack import until

TIMBER = timber_brb.KIND


def rule(name, kind="timber_brb"):
    declared = {"id": f"{kind}.{name}", "version": 1, "title": name, "source": "made up", "unit": "mm"}
    return type(name, (Rule,), declared | {"demand": i.Br, "capacity": i.d})


A, B = rule("a"), rule("b")


def module_with(**values):
    module = ModuleType("office")
    vars(module).update(values)
    return module


def installed(**additions):
    """The kinds, and the warnings."""
    packs = [Installed("firm", "1", RulePack(additions=additions))]
    kinds = with_packs(BUILT_IN, packs)
    return kinds, pack_warnings(BUILT_IN, packs, kinds)


def added(kind):
    return [rule for rule in kind.rules if rule.source == "made up"]


def cycle():
    rules = [(A,)]
    rules.append({"again": rules, "b": B})
    return rules


CONTAINERS = {
    "tuple": lambda: (A, B),
    "set": lambda: {B, A},
    "frozenset of tuples": lambda: frozenset({(B, 1), (A, 2)}),
    "dict": lambda: {"a": A, "b": B},
    "keys": lambda: {A: 1, B: 2},
    "values view": lambda: {"a": A, "b": B}.values(),
    "items view": lambda: {"a": A, "b": B}.items(),
    "proxy": lambda: MappingProxyType({"a": [A, B]}),
    "deque": lambda: deque([A, B]),
    "array": lambda: np.array([A, B], object),
    "nested": lambda: [[A], {"more": ({B},)}],
    "deep": lambda: reduce(lambda inner, _: [inner], range(5000), [A, B]),
    "cycle": cycle,
    "namespace": lambda: SimpleNamespace(a=A, more=SimpleNamespace(b=B)),
    "class": lambda: type("Rules", (type("Base", (), {"a": A}),), {"b": B}),
    "enum": lambda: Enum("Rules", {"all": (A, B)}),
    "dataclass": lambda: make_dataclass("Rules", "ab")(A, B),
    "slots": lambda: make_dataclass("Rules", "ab", slots=True)(A, B),
    "instances": lambda: (A(), B()),
    "generator": lambda: (each for each in (A, B)),
    "map": lambda: map({"a": A, "b": B}.get, "ab"),
    "chain": lambda: {"all": chain([A], [B])},
}


@pytest.mark.parametrize("container", CONTAINERS.values(), ids=CONTAINERS)
def test_rules_are_found_in_any_container_and_found_again(container):
    module = module_with(RULES=container())
    for _ in range(2):
        kinds, warnings = installed(timber_brb=[module])
        assert (added(kinds["timber_brb"]), warnings) == ([A, B], [])


def test_a_set_is_ordered_by_name():
    rules, inputs = [rule(f"r{n:02}") for n in range(30)], [Input(f"x{n:02}_mm", "x", "Size") for n in range(30)]
    found = declared_in([module_with(ALL={*rules, *inputs})])
    assert list(map(id, found)) == list(map(id, inputs + rules))


def test_what_stands_alone_or_in_a_list_keeps_its_place():
    assert declared_in([module_with(INDEX=(B, A)), module_with(a=A, more=[B])]) == [A, B]


@pytest.mark.parametrize("kind", all_kinds().values(), ids=lambda kind: kind.name)
def test_a_built_in_kind_hides_no_declaration(kind):
    values = [value for module in kind.modules for value in vars(module).values()]
    plain = {id(item) for value in values for item in (value if isinstance(value, list) else [value])}
    assert all(id(item) in plain for item in kind.declarations)


def test_what_a_module_only_refers_to_is_not_declared():
    values = {"kind": mortar_brb.KIND, "module": mortar_brb.inputs, "term": 2 * i.Br, "numbers": count()}
    assert declared_in([module_with(**values, base=Rule, behaviour=TIMBER.behaviour, stream=sys.stdin)]) == []
    assert next(values["numbers"]) == 0


@pytest.mark.parametrize("given", [lambda m: m, lambda m: iter([m]), lambda m: {m}, lambda m: [m.a], lambda m: m.a])
def test_modules_may_be_given_in_any_form(given):
    assert added(installed(timber_brb=given(module_with(a=A)))[0]["timber_brb"]) == [A]
    kind = replace(TIMBER, modules=given(module_with(a=A)))
    assert added(kind) == added(replace(kind)) == [A]
    assert RulePack(kinds=iter([kind])).kinds == RulePack(kinds=kind).kinds == (kind,)


def test_one_container_may_serve_two_kinds_but_no_rule_is_left_over():
    other = rule("c", "mortar_brb")
    module = module_with(RULES={"timber": A, "mortar": other})
    kinds, _ = installed(timber_brb=[module], mortar_brb=[module])
    assert (added(kinds["timber_brb"]), added(kinds["mortar_brb"])) == ([A], [other])
    with pytest.raises(BadPack, match=r"'mortar_brb\.c' must look like timber_brb\."):
        installed(timber_brb=[module])


def test_the_name_of_a_module_is_refused():
    with pytest.raises(BadPack, match=r"'firm\.timber' must be a module"):
        installed(timber_brb="firm.timber")


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({}, "the module office declares nothing"),
        ({"Br": i.Br, "rules": lambda: [A]}, "the module office declares nothing"),
        ({"RULES": repeat(A)}, "office.RULES may hide rules, since it has over 10,000 items"),
        ({"RULES": ([A][n] for n in range(2))}, "office.RULES may hide rules, since it raised IndexError"),
    ],
)
def test_a_module_that_may_have_lost_rules_is_named(values, said):
    [warning] = installed(timber_brb=[module_with(**values)])[1]
    assert warning.startswith(f"Warning about the rule pack firm: {said}")


SOURCE = """
from rules.engine import Rule
from rules.timber_brb import inputs as i
def make(name):
    class Made(Rule):
        id, version, title, source, unit = f"timber_brb.{name}", 1, name, "made up", "mm"
        demand, capacity = i.Br, i.d
    return Made
"""


def write_pack(folder):
    files = {
        "office_pack/__init__.py": "from office_pack import empty, listed, unlisted\nfrom rules.packs import RulePack\n"
        "PACK = RulePack(additions={'timber_brb': [listed, empty]})",
        "office_pack/listed.py": f"{SOURCE}RULES = (make('kept'),)\nmake('dropped')",
        "office_pack/unlisted.py": f"{SOURCE}X = make('unlisted')\nclass _Base(X): pass\nclass Y(_Base): id = 'k.y'",
        "office_pack/forgotten.py": f"{SOURCE}X = make('forgotten')",
        "office_pack/empty.py": "",
        "office_pack-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: office-pack\nVersion: 1\n",
        "office_pack-1.dist-info/entry_points.txt": "[kentei.rule_packs]\noffice = office_pack:PACK\n",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def test_the_command_line_applies_a_tuple_and_names_what_is_lost(new_stack, monkeypatch, tmp_path):
    write_pack(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (request := tmp_path / "brace.json").write_text(json.dumps({"members": [TIMBER.example]}))
    assert check_members([TIMBER.example])[0]["verdict"] == "pass"
    done = new_stack().kentei("check", request, "--json")
    assert (done.returncode, json.loads(done.stdout)["members"][0]["governing"]) == (1, "timber_brb.kept")
    assert [line.partition(": ")[2].partition(" is not")[0] for line in done.stderr.splitlines()] == [
        "the module office_pack.empty declares nothing.",
        "the rule timber_brb.dropped of office_pack.listed",
        "the rule timber_brb.unlisted of office_pack.unlisted",
        "the rule k.y of office_pack.unlisted",
        "the rules of office_pack.forgotten are not checked, since that module",
    ]


def test_the_server_and_the_worker_warn_as_they_start(new_stack, backend, monkeypatch, tmp_path):
    write_pack(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    stack = new_stack(backend).start()
    processes = 1 if backend == "sqlite" else 2  # on SQLite, the worker is inside the server
    until(lambda: stack.log.count("the module office_pack.empty declares nothing") >= processes)
