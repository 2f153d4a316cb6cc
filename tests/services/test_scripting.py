"""The Python interface answers as the command line does, and its page is true."""

import copy
import json
import re
import runpy
from types import ModuleType

import numpy as np
import pytest
from click.testing import CliRunner

from rules.packs import Installed, RulePack, with_packs
from rules.registry import BUILT_IN
from services import scripting
from services.cli import main
from services.foundations.examples import bundled
from tests.support.analyses import READING, RECORD, frame
from tests.support.needs import ROOT
from tests.support.uploads import brace

*SCRIPTS, PACK = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.S)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "record.txt").write_bytes(RECORD)
    return tmp_path


def printed(*arguments):
    return json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)


@pytest.mark.parametrize(
    ("name", "body"),
    [
        (
            "check",
            {"members": [brace("B1"), brace("B2", bolts=brace("B2")["bolts"] | {"pitch_mm": 500})], "hints": True},
        ),
        ("analyze", {"frame": frame(), "motions": [{"file": "record.txt", **READING}]}),
        ("cyclic", {"member": brace("B1"), "sine": {"amplitude_mm": 20, "cycles": 2}}),
        ("size", bundled("timber-sizing") | {"vary": {"bolts.pitch_mm": [100, 125, 250]}}),
    ],
)
def test_it_gives_what_the_command_prints_and_leaves_the_body_alone(folder, name, body):
    before = copy.deepcopy(body)
    (folder / "body.json").write_text(json.dumps(body))
    assert getattr(scripting, name)(body) == printed(name, "body.json")
    assert body == before


def test_a_record_is_read_as_the_command_reads_it():
    flags = "--unit", "m/s2", "--dt", "0.01", "--periods", "0.2,1", "--declared-pgv", "9"
    read = scripting.read_record("record.txt", **READING, periods_s=np.array([0.2, 1]), declared_pgv_cm_per_s=9)
    assert read == printed("record", "record.txt", *flags)


def test_numpy_numbers_are_numbers():
    members = [brace("B1", length_mm=length) for length in (5000, np.int64(5000), np.float32(5000))]
    plain, *others = scripting.check({"members": members})["members"]
    assert others == [plain, plain]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"members": [brace("B1", length_mm=np.nan)]}, r"members\[0\].length_mm: must be a finite number"),
        ({"members": [brace("B1", length_mm=10**400)]}, r"members\[0\].length_mm: must be a finite number"),
        ({"members": [brace("B\0")]}, r"members\[0\].mark: must not hold NUL"),
        ({"members": {1}}, "holds a set"),
        ({"members": []}, "members"),
        (None, "object"),
    ],
)
def test_bad_input_names_its_cause(body, cause):
    with pytest.raises(scripting.InvalidInput, match=cause):
        scripting.check(body)


@pytest.mark.parametrize("option", [{"dt_s": -1}, {"unit": "mph"}, {"periods_s": [0]}, {"declared_pgv_cm_per_s": 0}])
def test_a_bad_option_of_a_record_is_named(option):
    with pytest.raises(scripting.InvalidInput, match=next(iter(option))):
        scripting.read_record("record.txt", **READING | option)


def test_a_limit_is_invalid_input(monkeypatch):
    monkeypatch.setenv("KENTEI_MAX_JSON_VALUES", "5")
    with pytest.raises(scripting.InvalidInput, match="KENTEI_MAX_JSON_VALUES"):
        scripting.check({"members": [brace("B1")]})


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_the_pages_scripts_print_what_their_comments_say(script, capsys):
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", script) != []


def test_the_pages_rule_joins_its_kind(folder):
    (folder / "office.py").write_text(PACK)
    module = ModuleType("office")
    vars(module).update(runpy.run_path("office.py", run_name="office"))
    kinds = with_packs(BUILT_IN, [Installed("office", "1", RulePack(additions={"timber_brb": [module]}))])
    assert "timber_brb.edge_distance" in [rule.id for rule in kinds["timber_brb"].rules]
