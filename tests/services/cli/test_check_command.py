import codecs
import json
import os
import socket
import subprocess
import sys

import pytest

from rules.registry import all_kinds, all_rules, kinds
from services.foundations.examples import bundled
from tests.support.stack import KENTEI, Stack

BRACE = kinds()["timber_brb"].example
SPECIMENS = {member["mark"]: member for member in bundled("timber-specimens")["members"]}
VERDICTS = [
    pytest.param([BRACE], "pass", 0, id="pass"),
    pytest.param([BRACE, SPECIMENS["WaL"], SPECIMENS["Wa"]], "fail", 1, id="fail"),
    pytest.param([BRACE, SPECIMENS["WaL"]], "incomplete", 3, id="incomplete"),
]


def brace(**changes):
    return {"members": [BRACE | changes]}


def row(text, first_word):
    return [line for line in text.splitlines() if line.startswith(f"{first_word} ")][-1].split()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Stack("sqlite", tmp_path_factory.mktemp("server")) as stack:
        yield stack.start()


@pytest.mark.parametrize(("members", "verdict", "status"), VERDICTS)
def test_the_status_is_the_verdict_and_nothing_is_stored(check, tmp_path, members, verdict, status):
    table, as_json = check({"members": members}), check({"members": members}, "--json")
    assert (table.exit_code, as_json.exit_code) == (status, status)
    assert table.stdout.splitlines()[-1].startswith(f"Verdict: {verdict.upper()} ")
    assert json.loads(as_json.output)["verdict"] == verdict
    assert [file.name for file in tmp_path.iterdir()] == ["request.json"]


@pytest.mark.parametrize(("members", "verdict", "status"), VERDICTS)
def test_a_server_agrees_and_keeps_the_result(check, server, members, verdict, status):
    local, remote = check({"members": members}, "--json"), check({"members": members}, "--json", "--server", server.url)
    job_id = remote.stderr.split()[1].rstrip(",")
    assert remote.exit_code == status
    assert json.loads(remote.stdout) == json.loads(local.stdout) == server.http.get(f"/v1/jobs/{job_id}/result").json()
    assert check({"members": members}, "--server", server.url).stdout == check({"members": members}).stdout


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (brace(length_mm=-1), "members[0].length_mm"),
        (brace(lenght_mm=5000), "members[0].lenght_mm"),
        (brace(length_mm=float("nan")), "finite"),
        (brace(kind="timber"), "members[0].kind"),
        ({"members": []}, "members"),
        (b'{"members": [', "cut off"),
        (b"", "Not valid JSON"),
        (b'{"title": "\x81"}', "Save it as UTF-8"),
    ],
)
def test_bad_input_is_refused_alike_here_and_on_a_server(check, server, body, cause):
    local, remote = check(body, "--json"), check(body, "--json", "--server", server.url)
    assert (local.exit_code, local.stdout) == (remote.exit_code, remote.stdout) == (2, "")
    assert cause in local.stderr
    assert local.stderr == remote.stderr


@pytest.mark.parametrize("arguments", [["check"], ["check", "absent.json"], ["check", "."], ["chek"], ["example", "x"]])
def test_bad_usage(kentei, arguments):
    outcome = kentei(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "Error: " in outcome.stderr


@pytest.mark.parametrize("address", ["", "127.0.0.1"])
def test_a_server_must_be_an_address(check, address):
    outcome = check(brace(), "--server", address)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "--server must be" in outcome.stderr


def test_example_without_a_name_lists_them(kentei):
    outcome = kentei("example")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert all(name in outcome.stderr for name in [*kinds(), "timber-braced"])


def test_help_cuts_no_summary_short(kentei):
    assert "...\n" not in kentei("--help", terminal_width=78).stdout.partition("Commands:")[2]


def test_a_server_that_is_down_gives_no_verdict(check):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = check(brace(), "--server", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert (outcome.exit_code, outcome.stdout) == (4, "")
    assert "No usable answer" in outcome.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_not_a_verdict(flags):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        command, body = [*KENTEI, "check", "-", *flags], json.dumps(brace()).encode()
        process = subprocess.run(command, input=body, stdout=pipe, stderr=subprocess.PIPE, timeout=120)
    assert (process.returncode, process.stderr) == (4, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(
    ("redirection", "status", "error"),
    [(">/dev/full", 4, "Error: The output could not be written: No space left on device.\n"), (">&-", 0, "")],
)
def test_a_full_or_closed_output_gives_no_traceback(redirection, status, error):
    command = ["sh", "-c", f'unset PYTHONUNBUFFERED; "$@" {redirection}', "sh", *KENTEI, "example", "timber_brb"]
    process = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (process.returncode, process.stderr) == (status, error)


def test_the_table_shows_the_result(check):
    body = {"members": [SPECIMENS["Wa"], SPECIMENS["WaL"]]}
    text, (failed, _) = check(body).stdout, json.loads(check(body, "--json").stdout)["members"]
    _, kind, verdict, governing, ratio, warnings, untested = row(text, "Wa")
    assert (kind, verdict, governing, int(warnings) + int(untested)) == (
        "timber_brb",
        "FAIL",
        "bolt_splitting",
        len(failed["warnings"]),
    )
    assert float(ratio) == pytest.approx(failed["ratio"], abs=0.01)
    assert "not checked: connection_buckling" in " ".join(row(text, "WaL"))
    assert all(f"\n{each['rule'].partition('.')[2]} " in text for each in failed["checks"])
    assert all(warning.get("field", f"Warning {warning['id']} (Wa") in text for warning in failed["warnings"])


def test_a_long_table_keeps_the_failure(check):
    body = {"members": [BRACE | {"mark": f"B{number}"} for number in range(205)] + [SPECIMENS["Wa"]]}
    text = check(body).stdout
    assert "FAIL" in row(text, "Wa")
    assert "worst 200 of 206" in text


def test_details_show_the_checks_of_many_members(check):
    body = bundled("timber-specimens")
    assert [check(body, *flags).stdout.count("\ncore_strain ") for flags in ([], ["--details"])] == [0, 10]


def test_a_mark_stays_text(check):
    text = check(brace(mark="[red]B1:smile:\u202e")).stdout
    assert row(text, "[red]B1:smile:")[2] == "PASS"
    assert "\u202e" not in text


@pytest.mark.parametrize(
    ("prefix", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (b"", "cp932"),
    ],
)
def test_every_encoding_gives_the_same_result(check, server, prefix, encoding):
    body = brace(mark="①階ブレース表")  # in cp932 the last letter ends with the byte of a backslash
    content = prefix + json.dumps(body, ensure_ascii=False, indent=2).replace("\n", "\r\n").encode(encoding)
    expected = json.loads(check(body, "--json").stdout)
    assert expected["members"][0]["mark"] == "①階ブレース表"
    for flags in ([], ["--server", server.url]):
        outcome = check(content, "--json", *flags)
        assert json.loads(outcome.stdout) == expected
        assert ("read as Shift-JIS" in outcome.stderr) == (encoding == "cp932")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_console_without_japanese_still_gets_the_verdict(flags):
    command, body = [*KENTEI, "check", "-", *flags], json.dumps(brace(mark="筋交")).encode()
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    process = subprocess.run(command, input=body, capture_output=True, env=environment, timeout=120)
    assert process.returncode == 0
    assert "筋交".encode("utf-8" if flags else "unicode_escape") in process.stdout


@pytest.mark.parametrize("kind", kinds())
def test_every_example_passes(kentei, kind):
    outcome = kentei("check", "-", "--json", input=kentei("example", kind).stdout_bytes)
    assert outcome.exit_code == 0, outcome.output
    assert [member["kind"] for member in json.loads(outcome.stdout)["members"]] == [kind]


def test_rules_lists_every_rule(kentei):
    table, as_json = kentei("rules"), kentei("rules", "--json")
    assert (table.exit_code, as_json.exit_code) == (0, 0)
    assert [item["id"] for item in json.loads(as_json.stdout)["items"]] == list(all_rules())
    assert set(all_rules()) <= set(table.stdout.split())
    assert table.stdout.count("Not checked: ") == sum(bool(kind.not_checked) for kind in all_kinds().values()) >= 7
