import json

import pytest

from rules.registry import kinds


@pytest.fixture
def cyclic(kentei, tmp_path):
    def run(kind, *flags, **fields):
        (tmp_path / "test.json").write_text(json.dumps({"member": kinds()[kind].example} | fields))
        return kentei("cyclic", "test.json", *flags)

    return run


def test_the_result_is_the_same_here_and_on_a_server(cyclic, running):
    sine = {"amplitude_mm": 10, "period_s": 1, "cycles": 2}
    local, remote = (cyclic("rubber_damper", "--json", *flags, sine=sine) for flags in ((), ("--server", running.url)))
    assert json.loads(local.stdout) == json.loads(remote.stdout)


def test_the_table_and_the_exit_status_tell_the_outcome(cyclic):
    broken = cyclic("mortar_brb", protocol={"name": "mortar_brb", "final_cycles": 100})
    assert broken.exit_code == 1
    assert all(words in broken.stdout for words in ("Amplitude, mm", "119 cycles", "fatigue"))
    assert "unfinished" in cyclic("wedge_joint", history={"rotation_rad": [0.01]}).stdout
    refused = cyclic("wedge_joint", history={"drift_rad": [0.01]})
    assert (refused.exit_code, "history.rotation_rad" in refused.stderr) == (2, True)
