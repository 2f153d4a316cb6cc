import json
import random
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from click.testing import CliRunner

from rules.building.placements import check_on_cases
from rules.engine import Observed
from rules.engine.units import BY_LABEL, unit_of
from rules.members import summarise
from rules.registry import all_rules, kinds
from rules.waivers import Waivers
from services.cli import main
from services.job_types.registry import JOB_TYPES
from services.job_types.workspace import Workspace
from services.outputs.reports.selection import MOST_WORKED
from services.outputs.reports.sheet import render_sheet
from services.outputs.reports.subject import Subject
from tests.reference.cases import cases_of
from tests.rules.generators import changed, random_cases, random_members
from tests.services.outputs.reports.read_sheet import parse, text_of, value_of
from tests.support.analyses import analysis, upload
from tests.support.keys import bearer, new_key
from tests.support.needs import ROOT, need_program

TIMBER = kinds()["timber_brb"].example
HOSTILE = '<script>x</script>"{{ 7*7 }}{% raw %}{count}$\\frac$ 筋かい'
PROCEDURE = re.compile("[A-Z][a-z]+[A-Z]")
WAIT = {"Prefer": "wait=60"}


def checked(*members, **more):
    body, workspace = {"members": list(members), **more}, Workspace()
    return Subject("check", body, JOB_TYPES["check"].compute(body, workspace), workspace.files.get, workspace.record)


def sheet_of(subject, language="en", mark=None):
    return parse(render_sheet(subject, language, mark))


def worked(sheet):
    return sheet.findall(".//section[@class='member']")


def part(equation, name):
    return equation.find(f"span[@class='{name}']/math")


def holds(equation, stored, unit):
    """Whether there was arithmetic to check. Every printed step must give the stored number."""
    if stored is None:
        return False
    assert value_of(part(equation, "result")) == pytest.approx(stored, rel=1e-5, abs=0)
    steps = [math for name in ("numbers", "base") if (math := part(equation, name)) is not None]
    for math in steps:
        if not any(PROCEDURE.match(name.text) for name in math.iter("mi")):
            assert value_of(math) == pytest.approx(stored * unit.factor, rel=1e-4, abs=0), text_of(equation)
    return True


def verify(section, result):
    """The rules whose two sides were both worked out."""
    assert "The current formula" not in text_of(section)
    assert not any("\\" in text_of(math) for math in section.iter("math"))
    for name, stored in result.get("quantities", {}).items():
        holds(section.find(f"div/div[@data-name='{name}']"), stored, unit_of(name))
    for check in result["checks"]:
        block = section.find(f"div[@data-rule='{check['rule']}']")
        notices = [text_of(notice) for notice in block.iterfind(".//p[@class='notice']")]
        assert notices == ([check["reason"]] if "reason" in check else [])
        if check["rule"] in {rule.id for rule in all_rules().values() if rule.quiet}:
            continue
        sides = {side: block.find(f".//div[@data-name='{side}']") for side in ("demand", "capacity")}
        if all([holds(equation, check[side], BY_LABEL[check["unit"]]) for side, equation in sides.items()]):  # noqa: C419
            yield check["rule"]


@pytest.mark.parametrize("name", kinds())
def test_every_substituted_formula_gives_the_stored_number(name):
    kind, rng, seen = kinds()[name], random.Random(1), set()
    members = [kind.example, *(case["member"] for case in cases_of(name)[:6]), *random_members(kind, 1, 8)]
    subject = checked(*members)
    assert kind.all_of(Observed)
    for member in members[:1] + members[-4:]:
        subject.request["members"].append(member)
        # A check job has no runs to name, so these cases are named as in an assessment.
        cases = [c._replace(place={"case": f"Wave {c.place['run']}", "storey": 1}) for c in random_cases(kind, rng, 3)]
        subject.result["members"].append(check_on_cases(member, cases, Waivers()))
    subject.result["summary"] = summarise(subject.result["members"])
    for section in worked(sheet_of(subject)):
        seen.update(verify(section, subject.result["members"][int(section.get("id").partition("-")[2]) - 1]))
    assert seen == {rule.id for rule in kind.rules if not rule.quiet}


def test_users_text_stays_text():
    waiver = {"rule": "timber_brb.bolt_shear", "mark": HOSTILE, "reason": HOSTILE}
    subject = checked(TIMBER | {"mark": HOSTILE, "external_id": HOSTILE}, title=HOSTILE, waivers=[waiver])
    for language in ("en", "ja"):
        sheet = sheet_of(subject, language, HOSTILE)
        assert sheet.find(".//script") is None
        # The title twice, the notice, the summary, the waiver's two, the heading, the id and the rule.
        assert text_of(sheet).count(HOSTILE) >= 9
        assert all(node.get("href", "#").startswith("#") and "src" not in node.attrib for node in sheet.iter())


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        ({"version": 0}, "used version 0"),
        ({"rule": "timber_brb.gone"}, "no longer installed"),
        ({"demand": 12.5, "capacity": 25.0}, "does not give this stored value"),
    ],
)
def test_an_old_result_gets_no_formula_of_today(change, notice):
    subject = checked(TIMBER)
    check = next(c for c in subject.result["members"][0]["checks"] if c["rule"] == "timber_brb.bolt_shear")
    check.update(change)
    block = sheet_of(subject).find(f".//div[@data-rule='{check['rule']}']")
    assert notice in text_of(block)
    assert {span.get("class") for span in block.findall(".//div[@class='equation']/span")} == {"result"}
    assert holds(block.find(".//div[@data-name='demand']"), check["demand"], BY_LABEL["kN"])


def test_stored_defaults_and_quantities_are_shown_in_place_of_todays():
    subject = checked(TIMBER)
    stored = subject.result["members"][0]
    stored["defaults"]["bolts.washer_hole_mm"] = 19.25
    stored["quantities"]["yield_force_kn"] = 111.0
    sheet = sheet_of(subject)
    assert "19.25 mm default" in text_of(sheet.find(".//div[@data-input='bolts.washer_hole_mm']"))
    assert text_of(sheet.find(".//div[@data-name='yield_force_kn']")).endswith("y= 111 kN")


def test_a_kind_that_is_gone_still_has_its_numbers():
    subject = checked(TIMBER)
    subject = replace(subject, request={"members": [TIMBER | {"kind": "gone"}]})
    subject.result["members"][0]["kind"] = "gone"
    (section,) = worked(sheet_of(subject))
    assert "120 mm" in text_of(section.find(".//div[@data-input='core.width_mm']"))
    assert "620.4 kN" in text_of(section.find(".//div[@data-name='yield_force_kn']"))


def test_a_ratio_just_over_one_does_not_read_as_one():
    subject = checked(TIMBER)
    subject.result["members"][0]["ratio"] = subject.result["members"][0]["checks"][0]["ratio"] = 1.0001
    cells = [text_of(cell) for cell in sheet_of(subject).iter("td")]
    assert cells.count("1.01") == 2


def test_identical_members_are_worked_once_unless_a_waiver_parts_them():
    waiver = {"rule": "timber_brb.bolt_shear", "mark": "C", "reason": "tested"}
    first, second = worked(sheet_of(checked(*(TIMBER | {"mark": mark} for mark in "ABC"), waivers=[waiver])))
    assert "2 identical members: A, B" in text_of(first)
    assert "waived — tested" in text_of(second)


def test_a_large_job_lists_all_and_works_the_governing_or_any_mark():
    braces = [changed(TIMBER, {"mark": f"B{n}", "core.yield_strength_mpa": 235 + 4 * n}) for n in range(40)]
    subject = checked(*braces, kinds()["viscous_brb"].example)
    sheet = sheet_of(subject)
    assert len(sheet.findall(".//table[@class='summary']/tr")) == 41
    ids = {section.get("id") for section in worked(sheet)}
    assert len(ids) == MOST_WORKED
    assert ids > {f"member-{n}" for n in range(26, 42)}  # the worst braces, and the only one of its kind
    assert "member-15" not in ids
    one = sheet_of(subject, mark="B14")
    assert [section.get("id") for section in worked(one)] == ["member-15"]
    assert "fail" in text_of(one.find(".//header"))


def test_a_packs_rules_appear_by_themselves(tmp_path):
    script = (
        "import rules.registry as registry, example_pack, rules.packs as packs, services.cli\n"
        "registry.installed_packs = lambda: [packs.Installed('example-pack', '1.0.0', example_pack.PACK)]\n"
        "services.cli.main()"
    )
    rod = {"kind": "tie_rod", "mark": "T1", "diameter_mm": 24, "loading": {"tension_kn": 80}}
    options = ["check", "-", "--json", "--report", tmp_path / "sheet.html"]
    done = subprocess.run(
        [sys.executable, "-c", script, *options],
        input=json.dumps({"members": [rod, TIMBER]}).encode(),
        cwd=ROOT / "examples/rule_pack",
        capture_output=True,
    )
    assert done.stdout, done.stderr
    sheet = parse((tmp_path / "sheet.html").read_text("utf-8"))
    pairs = zip(worked(sheet), json.loads(done.stdout)["members"], strict=True)
    assert {rule for pair in pairs for rule in verify(*pair)} > {"tie_rod.yielding", "timber_brb.bolt_edge_distance"}
    assert "no job id, receipt or review" in text_of(sheet)


def test_the_service_gives_the_sheet_of_each_type_of_job(new_stack, tmp_path):
    stack = new_stack().start()
    http = stack.http
    bodies = {
        "analyses": analysis(upload(http)["id"]),
        "cyclic-tests": {"member": TIMBER, "protocol": {"name": "timber_brb"}},
        "checks": {"members": [TIMBER]},
    }
    for route, body in bodies.items():
        job = http.post(f"/v1/{route}", json=body, headers=WAIT).json()
        response = http.get(job["links"]["report"])
        assert response.headers["Content-Type"] == "text/html; charset=utf-8"
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        assert all(fact in response.text for fact in (job["id"], job["receipt"]["hash"], job["result_sha256"]))
        sheet = parse(response.text)
        if route == "analyses":
            assert len(list(verify(sheet.find(".//section[@id='building']"), job["result"]))) == 6
        else:
            assert list(verify(worked(sheet)[0], job["result"]["members"][0]))
    link = job["links"]["report"]
    assert [http.get(link, params=query).status_code for query in ({"mark": "none"}, {"lang": "fr"})] == [404, 422]

    command = ["check", "-", "--server", stack.url, "--report", str(tmp_path / "out.html"), "--lang", "ja"]
    assert CliRunner().invoke(main, command, json.dumps(body), {"no_proxy": "127.0.0.1"}).exit_code == 0
    assert "未照査" in (tmp_path / "out.html").read_text("utf-8")

    http.headers.update(bearer(new_key(stack)))
    assert http.post(job["links"]["reviews"], json={"decision": "reject", "comment": HOSTILE}).status_code == 201
    assert HOSTILE in text_of(parse(http.get(link).text).find(".//dl"))


@pytest.mark.parametrize("options", [["--lang", "ja"], ["--report", "absent/x.html"], ["--report", "in.json"]])
def test_a_sheet_that_cannot_be_written_is_bad_usage(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.json").write_text(json.dumps({"members": [TIMBER]}))
    assert CliRunner().invoke(main, ["check", "in.json", *options]).exit_code == 2


def test_nothing_is_wider_than_a4_in_a_browser(tmp_path):
    need_program("chromium")
    members = [member for kind in kinds().values() for member in (kind.example, *random_members(kind, 2, 2))]
    sheet = render_sheet(checked(*members, TIMBER | {"mark": "W" * 200}), "ja")
    measure = """<script>
    const edge = document.body.getBoundingClientRect().right + 1;
    const all = [...document.querySelectorAll(".equation > span, table, svg")];
    const wide = all.filter(each => each.getBoundingClientRect().right > edge);
    document.body.textContent = JSON.stringify([all.length, wide.map(each => each.textContent)]);
    </script>"""
    # As in print, where nothing scrolls; and without the policy, which forbids the measuring script.
    page = sheet.replace("@media screen", "@media not all").replace("Content-Security-Policy", "") + measure
    (tmp_path / "sheet.html").write_text(page, "utf-8")
    options = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    dom = subprocess.run(["chromium", *options, tmp_path / "sheet.html"], capture_output=True, timeout=120).stdout
    count, too_wide = json.loads(re.search(rb"<body>(.*)</body>", dom, re.DOTALL)[1])
    assert count > 1000
    assert too_wide == []
