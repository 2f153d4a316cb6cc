"""Sheets with their evidence from a real server, checked by the command and by the script in the docs."""

import io
import json
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from cryptography.exceptions import InvalidSignature

from services.cli.audit import audit
from services.cli.exits import Commands
from services.foundations.settings import Settings
from services.outputs.reports.sheet import POLICY
from services.use_cases.audit.seal import EVIDENCE_TAG, SEAL_TAG, sealed
from services.use_cases.audit.signing import open_signer
from tests.services.outputs.reports.read_sheet import parse
from tests.services.use_cases.jobs.test_register import weak
from tests.support.assessments import assessment, wave
from tests.support.keys import bearer, new_key
from tests.support.needs import ROOT
from tests.support.stack import Stack
from tests.support.uploads import brace

HOSTILE = '</script><!--<script>x</script></body><td data-shows="/verdict">筋かい'
EVIDENCE, SEAL = (re.compile(f"(?<={tag.decode()})[^<]*") for tag in (EVIDENCE_TAG, SEAL_TAG))
WAIT = {"Prefer": "wait=60"}
FIRST_RELEASED = Path(__file__).with_name("kentei-sheet-1.html")


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """A rejected check with a member that passes, one that fails, and a waiver."""
    folder = tmp_path_factory.mktemp("sealed")
    with Stack("sqlite", folder) as stack:
        http = stack.start().http
        http.headers.update(bearer(new_key(stack, "admin", "p")))
        body = {
            "title": HOSTILE,
            "members": [brace("B1"), weak("B2")],
            "waivers": [{"rule": "timber_brb.bolt_shear", "mark": "B1", "reason": "Agreed"}],
        }
        job, other = (http.post("/v1/checks", json=body, headers=WAIT).json() for _ in range(2))
        assert job.get("verdict") == "fail", job
        own, reviewer = job["links"]["self"], bearer(new_key(stack, "reviewer", "p", name="Ben"))
        earlier = sheet_of(http, job)
        review = http.post(f"{own}/reviews", json={"decision": "reject", "comment": "Long"}, headers=reviewer).json()
        (key := folder / "key.pem").write_text(http.get("/v1/audit/public-key").json()["public_key"])
        yield SimpleNamespace(**locals(), sheet=sheet_of(http, job), of_other=sheet_of(http, other))


def sheet_of(http, job, **query):
    response = http.get(job["links"]["report"], params={"evidence": "true", **query})
    assert response.status_code == 200, response.text
    assert response.headers["Content-Security-Policy"] == POLICY
    return response.text


def saved(case, content, name="sheet.html"):
    (path := case.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def command(*arguments):
    return CliRunner().invoke(Commands(commands=[audit]), ["audit", "verify", *map(str, arguments)])


def verify(case, sheet, *options):
    return command(saved(case, sheet), "--public-key", case.key, *options)


def script_accepts(case, sheet):
    script = re.findall(r"```python\n(.*?)```", (ROOT / "docs/reference/audit-trail.md").read_text("utf-8"), re.S)[1]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["unseal.py", saved(case, sheet), case.key, case.folder / "evidence.json"])
        try:
            runpy.run_path(str(saved(case, script, "unseal.py")))
        except (SystemExit, InvalidSignature, ValueError, KeyError):
            return False
    return True


@pytest.mark.parametrize("query", [{}, {"lang": "ja"}, {"mark": "B1"}])
def test_a_sheet_verifies_and_users_text_stays_text(case, query):
    sheet = sheet_of(case.http, case.job, **query)
    page = parse(sheet)
    evidence, _ = page.findall(".//script")
    assert json.loads(evidence.text) == case.http.get(f"{case.own}/evidence").json()
    rows = page.findall(".//table[@class='summary']/tr") + page.findall(".//table[@class='ratios']/tr")
    answer = json.loads(verify(case, sheet, "--json").output)
    assert answer["sheet"] == {"compared": 1 + 2 * len(rows) + len(page.findall(".//section[@class='member']"))}
    assert (answer["valid"], answer["job"]["id"], answer["job"]["verdict"]) == (True, case.job["id"], "fail")
    assert script_accepts(case, sheet)
    assert command(case.folder / "evidence.json", "--public-key", case.key).exit_code == 0


def test_the_sheet_of_an_assessment_verifies(case):
    job = case.http.post("/v1/assessments", json=assessment({"displacement_mm": wave(20)}), headers=WAIT).json()
    assert verify(case, sheet_of(case.http, job)).exit_code == 0


def test_a_sheet_of_the_first_format_still_verifies():
    """Never make this file again: it stands for the sheets that users keep."""
    assert "The sheet is valid" in command(FIRST_RELEASED).output


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.rstrip(),
        lambda text: (text + "\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_it_verifies_as_mail_git_and_editors_save_it(case, save):
    assert command(saved(case, save(case.sheet), "attachment")).exit_code == 0


EDITS = {
    "the job's verdict": ("✕ fail", "✓ pass", '"✓ pass" for /verdict, but the signed result has "fail"'),
    "a ratio": (r'(/members/1/ratio" class="n">)[^<]*', r"\g<1>0.90", '"0.90" for /members/1/ratio (B2)'),
    "a rule's verdict": (r'(checks/\d+/verdict"><[^>]*>)✕ fail', r"\1✓ pass", "(B2, timber_brb."),
    "a pointer": ("/members/1/ratio", "/members/7/ratio", "which the result lacks"),
    "a verdict's word": ("✕ fail", "✕ pass", "✕ pass"),
    "a mark": (">B2</a>", ">B9</a>", "2 B9 timber_brb"),
    "a review": ("<b>rejected", "<b>approved", "approved · Ben"),
    "a waiver": ('wide">Agreed', 'wide">Tested', "B1 Tested"),
    "a removed row": (r'<tr><td class="n">2</td>.*\n', "", "first at line"),
    "an added row": (r'(<tr><td class="n">1</td>.*\n)', r"\1\1", "1 B1"),
    "a hidden row": ('<tr>(<td class="n">2<)', r"<tr hidden>\1", "2 B2"),
    "a style": ("</style>", ".fail { display: none }</style>", "display: none"),
    "a script at the end": ("</html>", "</html><script>1</script>", "first at line"),
    "text before the start": ("^", "Approved", "Approved"),
    "markup in the evidence": ('(kentei-evidence">[^<]*)', r"\1</script>Approved<script>", "first at line"),
    "a moved seal": (r'(?s)(</style>.*)(<script[^>]*kentei-seal">[^<]*</script>)', r"\2\1", "first at line"),
    "the result": (r'(?<=ratio\\":)0', "1", "result"),
    "the seal": ('("page_sha256":")', r"\g<1>0", "the seal does not match"),
    "no seal": ('<script[^>]*kentei-seal">[^<]*</script>', "", "the seal is missing"),
    "no evidence": ('(kentei-evidence">)[^<]*', r"\1", "the evidence in the sheet is missing"),
    "a cut": ('(?s)"public_key".*', "", "cut off"),
}


@pytest.mark.parametrize(("old", "new", "named"), EDITS.values(), ids=EDITS)
def test_every_edit_fails_and_is_named(case, old, new, named):
    edited = re.sub(old, new, case.sheet, count=1)
    assert edited != case.sheet
    outcome = verify(case, edited)
    assert (outcome.exit_code, "The sheet is BROKEN" in outcome.output) == (1, True)
    assert named in outcome.output
    assert not script_accepts(case, edited)


@pytest.mark.parametrize("source", ["of_other", "earlier"])
@pytest.mark.parametrize("parts", [[EVIDENCE], [SEAL], [EVIDENCE, SEAL]], ids=["evidence", "seal", "both"])
def test_the_proof_of_another_job_or_from_before_a_review_does_not_fit(case, source, parts):
    sheet = case.sheet
    for part in parts:
        sheet = sheet.replace(part.search(sheet)[0], part.search(getattr(case, source))[0])
    assert verify(case, sheet).exit_code == 1


def resealed(case, signer, old, new):
    page = re.sub("<script[^>]*>[^<]*</script>\n", "", case.sheet).replace(old, new, 1)
    return b"".join(sealed(page, io.BytesIO(EVIDENCE.search(case.sheet)[0].encode()), signer))


def test_a_seal_by_another_key_than_the_evidence_fails_even_unpinned(case, tmp_path):
    forged = resealed(case, open_signer(Settings(data_dir=tmp_path)), "<b>rejected", "<b>approved")
    assert "the seal does not match" in command(saved(case, forged)).output


def test_a_wrong_verdict_fails_though_the_server_signed_it(case):
    signer = open_signer(Settings(data_dir=next(case.folder.rglob("signing-key.pem")).parent))
    assert verify(case, resealed(case, signer, "Long", "Too long")).exit_code == 0
    assert verify(case, resealed(case, signer, "✕ fail", "✓ pass")).exit_code == 1


def test_the_options_for_evidence_hold_for_a_sheet(case, tmp_path):
    receipt = saved(case, json.dumps(case.review), "receipt.json")
    assert "REJECTED by Ben" in verify(case, case.sheet, "--receipt", receipt).output
    assert verify(case, case.earlier, "--receipt", receipt).exit_code == 1
    assert verify(case, case.sheet, "--require-approval").exit_code == 1
    approval = {"decision": "approve", "reason": "Tested"}
    case.http.post(case.other["links"]["reviews"], json=approval, headers=case.reviewer)
    assert verify(case, sheet_of(case.http, case.other), "--require-approval").exit_code == 0
    stranger = saved(case, open_signer(Settings(data_dir=tmp_path)).public.pem, "stranger.pem")
    assert command(saved(case, case.sheet), "--public-key", stranger).exit_code == 1


@pytest.mark.parametrize("part", ["report", "report?evidence=false", "evidence"])
def test_a_plain_sheet_or_bare_evidence_named_as_a_page_is_refused(case, part):
    outcome = verify(case, case.http.get(f"{case.own}/{part}").text)
    assert (outcome.exit_code, "evidence=true" in outcome.output) == (2, True)


def test_the_job_page_offers_it_and_another_project_cannot_get_it(case):
    link = f"{case.own}/report?lang=en&evidence=true"
    assert link.replace("&", "&amp;") in case.http.get(f"/jobs/{case.job['id']}").text
    assert case.http.get(link, headers=bearer(new_key(case.stack, "admin", "other"))).status_code == 404


def test_a_later_format_asks_for_a_newer_kentei(case):
    outcome = verify(case, case.sheet.replace("kentei-sheet-1", "kentei-sheet-2"))
    assert (outcome.exit_code, "newer kentei" in outcome.output) == (2, True)
