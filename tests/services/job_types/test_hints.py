import json

from click.testing import CliRunner

from services.cli.compute import COMMANDS
from tests.rules.test_hints import THIN_BOLTS
from tests.support.uploads import schedule


def test_hints_reach_the_terminal_and_the_sheet_only_on_request(tmp_path):
    request, table, sheet = tmp_path / "a.json", tmp_path / "a.csv", tmp_path / "a.html"
    request.write_text(json.dumps({"members": [THIN_BOLTS]}))
    table.write_bytes(schedule(THIN_BOLTS))
    for file in (request, table):
        assert "→" not in CliRunner().invoke(COMMANDS[0], [str(file)]).output
        run = CliRunner().invoke(COMMANDS[0], [str(file), "--hints", "--report", str(sheet), "--lang", "ja"])
        assert "bolts.diameter_mm 6 → " in run.output
        assert "bolts.diameter_mm 6 → " in sheet.read_text("utf-8")


def test_a_server_gives_the_same_hints_for_a_file(running, tmp_path):
    table = tmp_path / "a.csv"
    table.write_bytes(schedule(THIN_BOLTS))
    here, there = (
        json.loads(CliRunner().invoke(COMMANDS[0], [str(table), "--hints", "--json", *more]).stdout)["members"]
        for more in ([], ["--server", running.url])
    )
    assert here[0]["hints"] == there[0]["hints"] != []
