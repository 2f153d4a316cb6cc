"""Evidence from a real server, checked by the command and by the script in the docs."""

import base64
import copy
import json
import re
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from cryptography.exceptions import InvalidSignature

from services.cli import main
from services.cli.audit import audit
from services.cli.exits import Commands
from services.foundations.canonical import sha256
from services.foundations.errors import Conflict, Misconfigured
from services.foundations.settings import Settings
from services.use_cases.audit.offline import verify_evidence
from services.use_cases.audit.signing import EVIDENCE, RECEIPT, PublicKey, key_file, open_signer
from services.use_cases.audit.verify import Receipt, verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.evidence import evidence_of
from tests.support.analyses import READING, RECORD, analysis, upload
from tests.support.keys import bearer, new_key
from tests.support.stack import Stack
from tests.support.store import Store
from tests.support.uploads import brace, schedule

PAGE = Path(__file__).parents[4] / "docs/reference/audit-trail.md"
PROJECT = "検定"


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """A reviewed analysis of a generated motion and of a record of another project."""
    folder = tmp_path_factory.mktemp("evidence")
    with Stack("sqlite", folder) as stack:
        http = stack.start().http
        upload(http, **READING, project="other", name="secret")
        record = upload(http, **READING, project="other")
        body = analysis(record["id"], project=PROJECT)
        body["motions"].append({"synthetic": {"spectrum": "jp_level_1"}, "pgv_cm_per_s": 5})
        job = http.post("/v1/analyses", json=body, headers={"Prefer": "wait=200"}).json()
        http.headers.update(bearer(new_key(stack, "admin", PROJECT)))
        own = job["links"]["self"]
        review = http.post(f"{own}/reviews", json={"decision": "reject", "comment": "Too soft"}).json()
        key = http.get("/v1/audit/public-key").json()
        (folder / "key.pem").write_text(key["public_key"])
        (folder / "verify.py").write_text(re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S)[1])
        yield SimpleNamespace(**locals(), evidence=http.get(f"{own}/evidence").json())


def saved(case, document, name="evidence.json"):
    (case.folder / name).write_text(document if isinstance(document, str) else json.dumps(document))
    return case.folder / name


def command(*arguments):
    return CliRunner().invoke(Commands(commands=[audit]), ["audit", "verify", *map(str, arguments)])


def script_accepts(case, path):
    before, sys.argv = sys.argv, ["verify.py", str(path), str(case.folder / "key.pem")]
    try:
        runpy.run_path(str(case.folder / "verify.py"))
    except (SystemExit, InvalidSignature):
        return False
    finally:
        sys.argv = before
    return True


# The script leaves closing its two files to the interpreter.
script = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")


@script
@pytest.mark.parametrize(("histories", "files"), [("false", 3), ("true", 5)])
def test_evidence_holds_what_the_job_depends_on_and_verifies(case, histories, files):
    response = case.http.get(f"{case.own}/evidence", params={"histories": histories})
    evidence = response.json()
    assert (len(evidence["files"]), len(evidence["reviews"]), len(evidence["records"])) == (files, 1, 1)
    assert base64.b64decode(evidence["files"][sha256(RECORD)]) == RECORD
    assert evidence["result"].encode() == case.http.get(f"{case.own}/result").content
    assert "secret" not in "".join(evidence["events"] + evidence["records"])
    path = saved(case, evidence)
    assert script_accepts(case, path)
    pinned, unpinned = command(path, "--public-key", saved(case, case.key, "key.json")), command(path)
    assert (pinned.exit_code, unpinned.exit_code) == (0, 0)
    assert ("Anyone could have signed" in pinned.output, "Anyone could have signed" in unpinned.output) == (False, True)
    assert case.key["key_id"] in unpinned.output


def test_the_command_gives_each_decision_and_can_require_an_approval(case):
    http, reviewer = case.http, bearer(new_key(case.stack, "reviewer", PROJECT, name="Ben"))
    own = http.post("/v1/checks", json={"members": [brace("B1")]}, headers={"Prefer": "wait=60"}).json()["links"][
        "self"
    ]
    for decision, status in ((None, 1), ("approve", 0), ("reject", 1)):
        if decision:
            assert http.post(f"{own}/reviews", json={"decision": decision}, headers=reviewer).status_code == 201
        path = saved(case, http.get(f"{own}/evidence").text)
        required = command(path, "--require-approval", "--json")
        assert (required.exit_code, json.loads(required.output)["approved"]) == (status, not status)
    outcome = command(path)
    assert outcome.exit_code == 0
    assert re.search("Submitted by admin at .*\nApproved by Ben at .*\nREJECTED by Ben at ", outcome.output)
    assert command("--require-approval").exit_code == 2


def test_the_command_line_labels_a_request_and_an_upload(case):
    saved(case, {"members": [brace("B1")], "labels": {"revision": "A", "by": "file"}}, "request.json")
    (case.folder / "braces.csv").write_bytes(schedule(brace("B1")))
    settings = {"KENTEI_API_KEY": case.http.headers["Authorization"].split()[1], "no_proxy": "127.0.0.1"}
    for name in ("request.json", "braces.csv"):
        arguments = ["check", str(case.folder / name), "--server", case.stack.url, "--label", "revision=B"]
        assert CliRunner().invoke(main, arguments, env=settings).exit_code == 0
    found = case.http.get("/v1/jobs?label=revision=B").json()["items"]
    assert [job["labels"] for job in found] == [{"revision": "B"}, {"revision": "B", "by": "file"}]
    assert CliRunner().invoke(main, [*arguments, "--label", "revision"], env=settings).exit_code == 2


def cut_before_the_review(evidence, case):
    receipt = case.job["receipt"]
    evidence.update(events=evidence["events"][: receipt["sequence"]], reviews=[])
    evidence["head"].update(receipt)


def signed_by_another(evidence, case):
    forger = open_signer(Settings(data_dir=case.folder / "forger"))
    statement = {name: value for name, value in evidence["head"].items() if name not in ("key_id", "signature")}
    evidence.update(head=forger.sign(EVIDENCE, statement), public_key=forger.public.pem)


ALTERATIONS = {
    "format": lambda e, _: e.update(format="kentei-evidence-2"),
    "input": lambda e, _: e.update(input=e["input"].replace("3500", "3400")),
    "result": lambda e, _: e.update(result=e["result"].replace("3", "4", 1)),
    "no result": lambda e, _: e.update(result=None),
    "no field": lambda e, _: e.pop("result"),
    "added field": lambda e, _: e.update(verdict="pass"),
    "added to the head": lambda e, _: e["head"].update(verdict="pass"),
    "another job": lambda e, _: e["head"].update(job="another"),
    "histories": lambda e, _: e["head"].update(histories=True),
    "no review": lambda e, _: e["reviews"].clear(),
    "review": lambda e, _: e.update(reviews=[e["reviews"][0].replace("reject", "approve")]),
    "events": lambda e, _: e.update(events=[text.replace("reject", "approve") for text in e["events"]]),
    "first event": lambda e, _: e["events"].pop(0),
    "last event": lambda e, _: e["events"].pop(),
    "no record": lambda e, _: e["records"].clear(),
    "record": lambda e, _: e.update(records=[e["records"][0].replace("m/s2", "gal")]),
    "no file": lambda e, _: e["files"].popitem(),
    "file": lambda e, _: e["files"].update({sha256(RECORD): "AAAA"}),
    "added file": lambda e, _: e["files"].update({sha256(b"abc"): "YWJj"}),
    "a receipt as the head": cut_before_the_review,
    "another key": signed_by_another,
}


@script
@pytest.mark.parametrize("name", ALTERATIONS)
def test_altered_evidence_is_caught(case, name):
    evidence = copy.deepcopy(case.evidence)
    ALTERATIONS[name](evidence, case)
    path = saved(case, evidence)
    outcome = command(path, "--public-key", case.folder / "key.pem")
    assert (outcome.exit_code, "BROKEN" in outcome.output, script_accepts(case, path)) == (1, True, False)
    assert command(path).exit_code == (0 if name == "another key" else 1)


def test_a_field_given_twice_or_of_another_type_is_caught(case):
    assert command(saved(case, '{"result":"forged",' + json.dumps(case.evidence)[1:])).exit_code == 1
    for name in case.evidence:
        for value in (None, 1, "x", [1], {"a": 1}):
            assert command(saved(case, case.evidence | {name: value})).exit_code == 1, (name, value)


@pytest.mark.parametrize("text", ["", "[]", '{"members": []}', '{"format": "kentei-evidence-1", "ev', "[" * 9999])
def test_what_is_not_evidence_or_a_receipt_is_bad_input(case, text):
    path = saved(case, text, "bad.json")
    assert command(path).exit_code == 2
    for option in ("--receipt", "--public-key"):
        assert command(saved(case, case.evidence), option, path).exit_code == 2


def test_every_receipt_is_signed(case):
    key, listed = PublicKey.from_pem(case.key["public_key"]), case.http.get("/v1/jobs").json()["items"][0]
    for holder in (case.job, case.record, case.review, listed):
        assert key.has_signed(RECEIPT, holder["receipt"])
        assert not key.has_signed(EVIDENCE, holder["receipt"])


def test_a_kept_receipt_is_checked_three_ways(case):
    receipt = case.job["receipt"]
    for change, holds in (({}, True), ({"hash": "0" * 64}, False), ({"sequence": 999}, False)):
        kept = saved(case, case.job | {"receipt": receipt | change}, "job.json")
        for against in ([saved(case, case.evidence)], ["--data-dir", case.stack.settings.data_dir]):
            outcome = command(*against, "--receipt", kept)
            assert (outcome.exit_code, "signature is valid" in outcome.output) == (int(not holds), holds)
        query = {name: (receipt | change)[name] for name in ("sequence", "hash")}
        assert case.http.get("/v1/audit/verify", params=query).json()["valid"] is holds
    forged = saved(case, receipt | {"signature": case.record["receipt"]["signature"]}, "job.json")
    assert command(saved(case, case.evidence), "--receipt", forged).exit_code == 1
    assert case.http.get("/v1/audit/verify", params={"sequence": 1}).status_code == 422
    foreign = {name: case.record["receipt"][name] for name in ("project", "sequence", "hash")}
    assert case.http.get("/v1/audit/verify", params=foreign).json()["valid"] is False


def test_a_generated_motion_replays(case):
    answer = case.http.post(f"{case.own}/replay").json()
    assert (answer["identical"], answer["differences"]) == (True, [])


def evidence(store, job):
    with evidence_of(store.service, LOCAL, open_signer(store.stack.settings), job.id) as file:
        return file.read()


def test_a_cut_or_rewritten_chain_verifies_until_it_meets_a_receipt(new_stack, backend):
    store = Store(new_stack(backend))
    [job] = store.fill(1)
    receipt = Receipt(job.project, job.receipt_sequence, job.receipt_hash)
    assert verify(store.database, receipt=receipt).broken is None
    store.drop_triggers()
    for table in ("latest", "members", "results", "inputs", "jobs", "events", "heads"):
        store.sql(f"DELETE FROM {table}")
    queued = store.submit()
    for reason in (Receipt.CUT, Receipt.REWRITTEN):
        content = evidence(store, queued)
        assert verify(store.database).broken is verify_evidence(content).verification.broken is None
        assert verify(store.database, receipt=receipt).broken.reason == reason
        assert verify_evidence(content, receipt=receipt).verification.broken.reason == reason
        store.run(queued)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE events SET body = body || ' ' WHERE sequence = 5",
        "DELETE FROM events WHERE sequence = 6",
        "UPDATE results SET body = '{}'",
        "DELETE FROM inputs",
    ],
)
def test_a_broken_trail_is_not_signed(new_stack, damage):
    store = Store(new_stack())
    job, _ = store.fill(2)
    store.drop_triggers()
    store.sql(damage)
    with pytest.raises(Conflict, match="no evidence is signed"):
        evidence(store, job)


def test_those_who_start_together_share_one_private_key(tmp_path):
    settings = Settings(data_dir=tmp_path / "data")
    with ThreadPoolExecutor(16) as pool:
        assert len({signer.public.id for signer in pool.map(open_signer, [settings] * 16)}) == 1
    assert [path.stat().st_mode & 0o777 for path in settings.data_dir.iterdir()] == [0o600]
    key_file(settings).write_text("damaged")
    with pytest.raises(Misconfigured, match="not an unencrypted Ed25519"):
        open_signer(settings)
