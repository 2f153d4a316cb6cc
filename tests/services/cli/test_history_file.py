import json

import pytest

from rules.engine.faults import InvalidInput
from rules.registry import kinds
from services import scripting
from services.job_types.base import job_type_named

DAMPER = kinds()["rubber_damper"].example
MM = [-0.002, 0.003, 5.0, 10.0, 5.0, 0.0, -5.0, -10.0, -5.0, 0.001]
TEXT = "時間 (s),荷重 (kN),変位 (mm)\n" + "\n".join(f"{step / 8},0,{value}" for step, value in enumerate(MM))


@pytest.fixture
def request_file(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/run 1.csv").write_bytes(TEXT.replace("\n", "\r\n").encode("cp932"))
    (tmp_path / "lab/test.json").write_text(json.dumps({"member": DAMPER, "history": {"file": "run 1.csv"}}))
    return "lab/test.json"


def test_a_file_gives_the_result_of_its_samples_by_every_way(kentei, request_file, running, tmp_path):
    listed = scripting.cyclic({"member": DAMPER, "history": {"displacement_mm": MM, "dt_s": 0.125}})
    expected = listed | {"history_file": {"column": 3, "unit": "mm"}}
    assert scripting.cyclic({"member": DAMPER, "history": {"file": tmp_path / "lab/run 1.csv"}}) == expected
    assert json.loads(kentei("cyclic", request_file, "--json").stdout) == expected
    remote = kentei("cyclic", request_file, "--json", "--server", running.url)
    assert json.loads(remote.stdout) == expected
    client, job = scripting.Client(running.url, ""), remote.stderr.split()[1].rstrip(",")
    assert client.get(f"/v1/jobs/{job}/input")["history"] == {"file": "run 1.csv", "text": TEXT}
    assert running.http.post(f"/v1/jobs/{job}/replay").json()["identical"]


def test_the_terminal_and_the_sheet_say_what_was_read(kentei, request_file, tmp_path):
    assert "column 3 of the file, in mm" in kentei("cyclic", request_file, "--report", "sheet.html").stdout
    sheet = (tmp_path / "sheet.html").read_text("utf-8")
    assert ("run 1.csv" in sheet, "時間" in sheet) == (True, False)


def test_the_server_opens_no_path(request_file, running, tmp_path):
    body = {"member": DAMPER, "history": {"file": str(tmp_path / "lab/run 1.csv")}}
    with pytest.raises(InvalidInput, match=r"history\.file.*not opened"):
        scripting.Client(running.url, "").add_job(job_type_named("cyclic_test"), body, {})


@pytest.mark.parametrize(
    ("history", "words"),
    [
        ({"file": "absent.csv"}, "history.file.*cannot be read"),
        ({"text": "1.0\n-1.0", "dt_s": 1}, "history.unit.*is needed"),
        ({"text": "1.0\n-1.0", "unit": "mm"}, "history.dt_s.*depends on the velocity"),
        ({"displacement_mm": MM, "dt_s": 1, "unit": "m"}, "history.unit.*only for"),
    ],
)
def test_a_fault_names_its_field(history, words):
    with pytest.raises(InvalidInput, match=words):
        scripting.cyclic({"member": DAMPER, "history": history})


def test_metres_read_as_millimetres_do_not_pass():
    result = scripting.cyclic({"member": DAMPER, "history": {"text": "0.4\n-0.4\n0", "unit": "mm", "dt_s": 1}})
    assert "If it is in m" in json.dumps(result)
    assert result["verdict"] != "pass"


def test_the_dead_band_changes_only_the_cycles():
    banded, plain = (
        scripting.cyclic({"member": DAMPER, "history": {"displacement_mm": MM, "dt_s": 0.1} | band})
        for band in ({}, {"dead_band_ratio": 0})
    )
    assert (len(banded["cycles"]), len(plain["cycles"])) == (1, 2)
    assert {name for name in banded if banded[name] != plain[name]} == {"cycles", "defaults"}


@pytest.mark.parametrize("command", ["cyclic", "analyze"])
def test_an_export_does_not_overwrite_a_file_that_the_request_names(kentei, request_file, tmp_path, command):
    if command == "analyze":
        (tmp_path / request_file).write_text(json.dumps({"motions": [{"file": "run 1.csv"}]}))
    outcome = kentei(command, request_file, "--export", "lab/run 1.csv")
    assert (outcome.exit_code, "would overwrite the input" in outcome.stderr) == (2, True)
