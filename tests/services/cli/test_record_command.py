import json
import subprocess
import sys

import pytest

WAVE = "0.0\n100.0\n-250.0\n50.0\n"
OPTIONS = ("--unit", "gal", "--dt", "0.01")


def test_json(kentei):
    result = kentei("record", "-", *OPTIONS, "--periods", "0.2,1.0", "--declared-pgv", "33", "--json", input=WAVE)
    summary = json.loads(result.stdout)
    assert (result.exit_code, summary["format"], summary["points"], summary["dt_s"]) == (0, "one_column", 4, 0.01)
    assert (summary["pga_m_per_s2"], summary["declared_pgv_cm_per_s"]) == (2.5, 33)
    assert summary["spectrum"]["periods_s"] == [0.2, 1.0]


def test_table(kentei):
    result = kentei("record", "-", *OPTIONS, input=WAVE)
    assert ["PGA", "(m/s2)", "2.5"] in [line.split() for line in result.stdout.splitlines()]


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ((), ["--unit", "--dt"]),
        (("--unit", "gal", "--dt", "nan"), ["--dt"]),
        ((*OPTIONS, "--periods", "0.2,0"), ["--periods"]),
        ((*OPTIONS, "--declared-pgv", "-1"), ["--declared-pgv"]),
    ],
)
def test_a_missing_or_bad_option_is_named(kentei, flags, named):
    result = kentei("record", "-", *flags, input=WAVE)
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(flag in result.stderr for flag in named)


def test_numba_is_not_imported():
    command = [sys.executable, "-X", "importtime", "-m", "services.cli", "record", "-", *OPTIONS]
    imports = subprocess.run(command, input=WAVE, capture_output=True, text=True, check=True).stderr
    assert "numpy" in imports
    assert "numba" not in imports
