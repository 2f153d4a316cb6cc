import json

from click.testing import CliRunner

from services.cli.inspection import inspect
from tests.services.files.results.support import SAMPLES, zipped
from tests.services.files.results.test_tables import BRACES, PLAIN


def run(file, *flags):
    result = CliRunner().invoke(inspect, [str(file), *flags], catch_exceptions=False)
    assert result.exit_code == 0
    return json.loads(result.output)["results"] if flags else result.output


def test_tables():
    (found,) = run(SAMPLES / "csi/brace_forces.xlsx", "--json")
    assert [case["name"] for case in found["cases"]] == ["wave1", "wave2"]
    assert found["elements"] == ["101", "102", "201", "202", "301", "302"]
    assert (found["storeys"], found["skipped_cases"], found["needs"]) == (["1F", "2F", "3F"], ["Dead"], [])
    assert found["quantities"] == [{"quantity": "force", "unit": "kN"}, {"quantity": "drift", "unit": "rad"}]


def test_recorders_say_which_options_they_need():
    text = run(SAMPLES / "recorders/deformation_untimed.out")
    assert "Columns of values: 3\n" in text
    assert "Options needed: quantity, unit, elements, dt_s\n" in text
    text = run(SAMPLES / "recorders/force.xml")
    assert "30 samples at 0.02 s\nQuantity: force, unit: not stated\n" in text
    assert "Elements (3): 11, 12, 13\nOptions needed: unit\n" in text
    (envelope,) = run(SAMPLES / "recorders/envelope_timed.out", "--json")
    assert (envelope["columns"], envelope["cases"][0]["samples"]) == (3, None)


def test_a_zip_with_missing_units(tmp_path):
    file = tmp_path / "all.zip"
    file.write_bytes(zipped({"kobe.csv": PLAIN.replace(" [cm]", ""), "b.csv": BRACES.replace("kN", "")}))
    assert [(each["format"], each["needs"]) for each in run(file, "--json")] == [("plain", ["unit"]), ("csi", ["unit"])]
