import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from calc.dynamics.kernels.cache import ROOT_VARIABLES
from rules.registry import kinds
from tests.support.analyses import READING, RECORD, frame
from tests.support.stack import KENTEI, until

MOTION = {"file": "waves/波.txt", **READING}


@pytest.fixture
def analyze(kentei, tmp_path):
    """The request lies in a folder other than the working one, with the record below it."""
    (tmp_path / "job/waves").mkdir(parents=True)
    (tmp_path / "job/waves/波.txt").write_bytes(RECORD)

    def run(motions, *flags, **fields):
        (tmp_path / "job/request.json").write_text(json.dumps({"frame": frame(), "motions": motions} | fields))
        return kentei("analyze", "job/request.json", *flags)

    return run


def test_files_give_the_same_result_here_and_on_a_server(analyze, running):
    motions = [MOTION, MOTION | {"scale": 0.5}, MOTION | {"declared_pgv_cm_per_s": 10, "pgv_cm_per_s": 4}]
    outcomes = [analyze(motions, "--json", *flags, project="analyze") for flags in ((), ("--server", running.url))]
    assert [outcome.exit_code for outcome in outcomes] == [0, 0]
    local, remote = (json.loads(outcome.stdout) for outcome in outcomes)
    for run in local["runs"] + remote["runs"]:
        del run["motion"]["record"]
    assert local == remote
    assert [run["scale"] for run in local["runs"]] == [1, 0.5, 0.4]
    assert len(running.http.get("/v1/records?project=analyze").json()["items"]) == 2


def test_the_table_and_the_exit_status_tell_the_outcome(analyze):
    fallen = analyze([MOTION, MOTION | {"scale": 500}])
    assert fallen.exit_code == 1
    assert all(words in fallen.stdout for words in ("波.txt", "collapsed", "building.p_delta_off"))
    assert analyze([MOTION], free_vibration_s=1).exit_code == 3


@pytest.mark.parametrize(
    ("motion", "path"),
    [
        (MOTION | {"file": "absent.txt"}, "motions[1].file"),
        (MOTION | {"file": "waves"}, "motions[1].file"),
        ({"file": MOTION["file"], "dt_s": 0.01}, "motions[1].unit"),
        (MOTION | {"record": "also"}, "motions[1].record"),
        ({"record": "unknown"}, "motions[1].record"),
    ],
)
def test_a_bad_motion_is_named(analyze, motion, path):
    outcome = analyze([MOTION, motion])
    assert (outcome.exit_code, path in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["check", "check.json"], {"numba", "scipy"}),
        (["rules"], {"numba", "scipy"}),
        (["record", "wave.txt", "--unit", "gal", "--dt", "0.01"], {"numba"}),
    ],
)
def test_commands_import_only_what_they_need(tmp_path, arguments, unwanted):
    (tmp_path / "wave.txt").write_bytes(RECORD)
    (tmp_path / "check.json").write_text(json.dumps({"members": [dict(kinds()["timber_brb"].example)]}))
    command = [sys.executable, "-X", "importtime", *KENTEI[1:], *arguments]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stderr
    assert packages_in(log) & {"numpy", *unwanted} == {"numpy"}


def test_a_server_imports_numba_only_for_an_analysis(new_stack):
    stack = new_stack()
    stack.spawn(sys.executable, "-X", "importtime", *KENTEI[1:], "serve", "--port", stack.port)
    until(lambda: "is serving" in stack.log)
    stack.ended(stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()["id"])
    assert packages_in(stack.log) & {"flask", "numba"} == {"flask"}


def packages_in(log):
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


def test_the_table_says_where_each_member_is_at_its_worst(kentei, tmp_path):
    (tmp_path / "braced.json").write_text(kentei("example", "timber-braced").stdout)
    [brace] = json.loads(kentei("analyze", "braced.json", "--json").stdout)["members"]
    outcome, strain = kentei("analyze", "braced.json"), brace["checks"][0]
    rows = {line.split()[0]: line for line in outcome.stdout.splitlines() if line.strip()}
    number = strain["run"] + 1
    assert f"run {number} (jp_level_2 #{number}), storey {strain['storey']}, brace 1" in rows["core_strain"]
    assert f"{strain['ratio']:.2f}" in rows["core_strain"]
    assert (outcome.exit_code, rows["TB1"].split()[1:3]) == (0, ["timber_brb", "PASS"])


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_a_terminal_is_told_when_the_solver_is_compiled(tmp_path, monkeypatch):
    def shown():
        screen, terminal = os.openpty()
        process = subprocess.Popen([*KENTEI, "cyclic", request], stdout=subprocess.DEVNULL, stderr=terminal)
        os.close(terminal)
        text = b""
        with suppress(OSError):  # Linux ends a terminal with an error
            while part := os.read(screen, 4096):
                text += part
        os.close(screen)
        process.wait()
        return text

    for name in (*ROOT_VARIABLES, "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("TERM", "xterm")
    request = tmp_path / "joint.json"
    sine = {"amplitude_rad": 0.01, "cycles": 1}
    request.write_text(json.dumps({"member": dict(kinds()["wedge_joint"].example), "sine": sine}))
    first, second = shown(), shown()
    assert (b"Compiling the solver" in first, b"Compiling" in second, b"Computing" in second) == (True, False, True)
