import json

import pytest

from tests.support.needs import shared_file
from tests.support.stbridge import VERSION_2


@pytest.fixture
def inspect(kentei):
    return lambda *flags, text=VERSION_2: kentei("inspect", "-", *flags, input=text.encode("cp932"))


def test_json(inspect):
    run = inspect("--json", "--id", "7")
    assert run.exit_code == 0
    brace = {"external_id": "7", "name": "筋かい", "mark": "Ｖ①", "length_mm": 5000}
    assert json.loads(run.stdout) == {"elements": [brace]}


def test_the_table_keeps_names_as_text(inspect):
    run = inspect("--name-contains", "v2", text=VERSION_2.replace('"Brace"', '"[red]a&#x9b;b"'))
    assert run.stdout.splitlines()[2].split() == ["8", "[red]a", "b", "V2", "13000.0"]
    assert "Elements: 1" in run.stdout


def test_none_found_is_never_a_success(inspect):
    run = inspect("--json", text='<ST_BRIDGE version="2.0.2"/>')
    assert (run.exit_code, json.loads(run.stdout)["elements"]) == (3, [])
    assert "no marked braces" in run.stderr
    assert "--name-contains" in run.stderr
    run = inspect("--name-contains", "V9")
    assert (run.exit_code, run.stdout) == (3, "")
    assert "No element of the model matches" in run.stderr


@pytest.mark.parametrize("text", ["", "kind,mark", VERSION_2[:300]], ids=["empty", "schedule", "cut"])
def test_a_bad_file_is_bad_input(inspect, text):
    run = inspect(text=text)
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.startswith("Error: The file is not")


def test_a_real_ifc_export(kentei):
    run = kentei("inspect", shared_file("bim", "tekla_steelplates.ifc"), "--json")
    [brace] = json.loads(run.stdout)["elements"]
    assert (brace["external_id"], round(brace["length_mm"], 1)) == ("13c6Dt00003p4nCpGmDZ0r", 677.4)
