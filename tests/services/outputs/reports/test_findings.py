"""Reasons, warnings and what is not checked reach people in the terminal, on pages, on sheets and in exports."""

import copy
import html
import re

import pytest

from rules.engine.messages import Message, sentences
from rules.registry import all_rules, kinds
from services.foundations.language import translator
from services.foundations.settings import Settings
from services.job_types.registry import JOB_TYPES
from services.outputs.exports import export
from services.outputs.exports.models import _findings, _properties
from services.outputs.findings import MOST_OF_ONE_RULE, findings, main_warnings, untested
from services.outputs.presenters import presenter_of
from services.outputs.reports.sheet import render_sheet
from services.outputs.terminal.console import console
from services.server.app import create_app
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from tests.rules.generators import changed
from tests.services.outputs.exports.test_spreadsheets import checked, tables
from tests.services.outputs.reports.read_sheet import parse, text_of
from tests.support.stack import Stack
from tests.support.store import Store

BRACE = kinds()["timber_brb"].example
IN_KGF = changed(BRACE, {"restrainer.elastic_modulus_mpa": 97_000})
DOUBT = "restrainer.elastic_modulus_mpa is 97,000 MPa"
WAIVER = {"rule": "timber_brb.plausible_inputs", "reason": "A new laminate"}
SUMMARY = {"job": "not stored", "engine_version": "0"}


@pytest.fixture
def store(tmp_path):
    with Stack("sqlite", tmp_path) as stack:
        yield Store(stack)


@pytest.fixture
def terminal(capsys):
    def printed(result, job_type="check", request=None):
        presenter_of(job_type, request or {}, result).print(console())
        return " ".join(capsys.readouterr().out.split())

    return printed


def page(store, path):
    response = create_app(store.service).test_client().get(path)
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub("<[^>]*>", "", response.text)).split())


def job_page(store, part="", **body):
    job = store.run(submit(store.service, LOCAL, JOB_TYPES["check"], body))
    return page(store, f"/jobs/{job.id}{part}")


def sheet_text(subject, language="en"):
    return text_of(parse(render_sheet(subject, language)).find("body"))


def split(member):
    outside = [warning for warning in member["warnings"] if "range" in warning]
    return [warning for warning in member["warnings"] if warning not in outside], outside


def test_untested_values_are_one_table_after_the_other_warnings(store, terminal):
    subject = checked(BRACE)
    main, outside = split(subject.result["members"][0])
    assert len(outside) > len(main) > 0
    for text in (sheet_text(subject), job_page(store, members=[BRACE]), terminal(subject.result)):
        before, after = text.split(f"Outside the tested range ({len(outside)})")
        assert all(warning["message"] in before for warning in main)
        assert all(warning["field"] in after and warning["message"] not in text for warning in outside)
    sheet = parse(render_sheet(subject, "en"))
    rows = [[text_of(cell) for cell in row] for row in sheet.find(".//table[@class='untested']/tbody")]
    for (field, value, tested, _), warning in zip(rows, outside, strict=True):
        ends = [float(end) for end in tested.split(" – ")]
        assert field == warning["field"]
        assert [float(value), ends[0], ends[-1]] == pytest.approx([warning["value"], *warning["range"]], rel=1e-5)
    counts = [text_of(cell) for cell in sheet.find(".//table[@class='summary']/tr")][-2:]
    assert counts == [str(len(main)), str(len(outside))]


def test_a_row_for_several_members_spans_their_values():
    warning = {"field": "a_mm", "message": "a_mm is outside the tested range (1 to 2 × (b)).", "range": [10, 20]}
    assert untested(warning | {"value": 30}, warning | {"value": 5}) == ("a_mm", "5 – 30", "10 – 20", "mm")
    assert untested(warning, warning | {"range": [20, 40]}) == ("a_mm", "–", "1 – 2 × (b)", "mm")


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_exports_count_untested_values_apart_and_put_them_last(format):
    subject = checked(BRACE, BRACE | {"mark": "B2"})
    main, outside = split(subject.result["members"][0])
    found = tables(export(subject, format, Settings()), format)
    assert ["field" in row for row in found["warning"]] == [False] * 2 * len(main) + [True] * 2 * len(outside)
    last = [float(found["warning"][-1][name]) for name in ("field_value", "tested_low", "tested_high")]
    assert last == [outside[-1]["value"], *outside[-1]["range"]]
    assert [int(found["member"][0][name]) for name in ("warnings", "outside_tested_range")] == [len(main), len(outside)]
    assert int(found["summary"]["outside_tested_range"]) == 2 * len(outside)
    assert kinds()["timber_brb"].not_checked[0] in found["summary"]["not_checked.timber_brb"]


def test_the_columns_of_the_first_release_keep_their_places():
    assert export(checked(BRACE), "csv", Settings()).startswith(
        "record,item,value,member,mark,kind,external_id,rule,version,verdict,ratio,demand,capacity,unit,advisory,"
        "place,reason,waived,governing,warning,message,".encode("utf-8-sig")
    )


def test_a_model_element_has_its_untested_values_apart():
    (member,) = checked(BRACE).result["members"]
    (main, outside), properties = split(member), _properties(member, SUMMARY)
    assert properties["Warnings"] == " ".join(warning["message"] for warning in main)
    assert (properties["WarningCount"], properties["OutsideTestedRangeCount"]) == (len(main), len(outside))
    topic = " ".join(_findings(member)).partition(f"Outside the tested range ({len(outside)}):")[2]
    assert all(f"{each['field']} = " in text for each in outside for text in (topic, properties["OutsideTestedRange"]))


@pytest.mark.parametrize("waivers", [[], [WAIVER]])
def test_a_doubt_is_shown_everywhere_even_when_it_is_waived(store, terminal, waivers):
    body = {"members": [IN_KGF], "waivers": waivers}
    subject = checked(IN_KGF, waivers=waivers)
    (member,) = subject.result["members"]
    assert DOUBT in sheet_text(subject).partition("Governing rule")[0]
    assert DOUBT in job_page(store, **body).partition("Receipt")[0]
    assert DOUBT in job_page(store, "/members/0", **body).partition("Calculation sheet")[0]
    assert DOUBT in terminal(subject.result)
    assert DOUBT in " ".join(_findings(member))
    assert DOUBT in _properties(member, SUMMARY)["WaivedDoubts" if waivers else "Reason"]
    (row,) = (
        row for row in tables(export(subject, "csv", Settings()), "csv")["check"] if row["rule"] == WAIVER["rule"]
    )
    assert DOUBT in row["doubt" if waivers else "reason"]
    worked = parse(render_sheet(subject, "en")).find(f".//div[@data-rule='{WAIVER['rule']}']")
    assert DOUBT in text_of(worked)
    assert (WAIVER["reason"] in text_of(worked)) == bool(waivers)
    assert "Demand" not in text_of(worked)
    assert "is usually" not in sheet_text(subject, "ja")


def test_many_reasons_of_one_rule_do_not_hide_another():
    members = [changed(BRACE, {"mark": f"B{n}", "restrainer.elastic_modulus_mpa": 90_000 + n}) for n in range(12)]
    result = checked(*members, IN_KGF, waivers=[WAIVER | {"mark": IN_KGF["mark"]}]).result
    shown, left_out = findings(result, result["members"])
    assert [reason.verdict for reason in shown] == ["not_checked"] * MOST_OF_ONE_RULE + ["waived"]
    assert left_out == 12 - MOST_OF_ONE_RULE
    assert findings(result, result["members"], everything=True)[1] == 0


def test_a_reason_is_translated_sentence_by_sentence():
    _ = translator("ja")
    messages = [
        Message("outside_tested_range", "{field} is outside the tested range ({span}).", field="a_mm", span="1"),
        Message("more_findings", "There are more such findings."),
        Message("outside_tested_range", "{field} is outside the tested range ({span}).", field="b_mm", span="3"),
    ]
    assert _(sentences(messages * 20)) == "".join(map(_, messages * 20))
    assert all(_(message) != message for message in messages)
    assert _("Words of a pack. More of them.") == "Words of a pack. More of them."


def test_the_stored_list_of_what_is_not_checked_is_shown(store, terminal):
    today = kinds()["timber_brb"].not_checked[0]
    assert today in job_page(store, members=[BRACE])
    subject = checked(BRACE)
    subject.result["not_checked"] = {"timber_brb": ["An earlier wording"]}
    for text in (sheet_text(subject), terminal(subject.result)):
        assert "An earlier wording" in text
        assert today not in text


def test_a_result_of_the_first_release_is_shown(terminal):
    subject = checked(BRACE)
    subject.result.pop("not_checked", None)
    (member,) = subject.result["members"] = copy.deepcopy(subject.result["members"])
    for warning in split(member)[1]:
        del warning["value"], warning["range"]
    low, high = re.search(r"\((\S+) to (\S+)\)", " ".join(each["message"] for each in member["warnings"])).groups()
    assert f"{low} – {high}" in terminal(subject.result)
    assert f"{low} – {high}" in sheet_text(subject)
    assert kinds()["timber_brb"].not_checked[0] in sheet_text(subject)


def test_every_quiet_rule_has_a_page_with_its_conditions(store):
    quiet = [rule for rule in all_rules().values() if rule.quiet]
    assert quiet
    for rule in quiet:
        text = page(store, f"/rules/{rule.id}")
        assert "only when it does not pass" in text
        assert all(" ".join(str(doubt.when).split()) in text for doubt in rule.doubts)
    assert "Demand" not in page(store, f"/rules/{WAIVER['rule']}")


def test_a_form_gives_the_plausible_range(store):
    assert "Plausible: 3000 – 25000" in page(store, "/checks/new?kind=timber_brb")


def test_a_candidate_says_what_it_gives_up(store, terminal):
    body = {"member": BRACE, "vary": {"core.width_mm": [80]}, "minimize": "steel_mass_kg"}
    job = store.run(submit(store.service, LOCAL, JOB_TYPES["sizing"], body))
    result = create_app(store.service).test_client().get(f"/v1/jobs/{job.id}/result").json
    (warning,) = result["best"][0]["warnings"]
    for text in (
        page(store, f"/jobs/{job.id}"),
        page(store, f"/v1/jobs/{job.id}/report"),
        terminal(result, "sizing", body),
    ):
        assert f"Warning: {warning['message'][:40]}" in text
        assert "Outside the tested range: core.width_mm" in text
    for path in (f"/v1/jobs/{job.id}/export?format=csv", f"/jobs/{job.id}/members/0"):
        assert warning["message"] in page(store, path)
    count = len(main_warnings(result["members"][0])) + 1
    for path in (f"/jobs/{job.id}/members/0", f"/v1/jobs/{job.id}/report"):
        assert re.search(r"Warnings \((\d+)\)", page(store, path))[1] == str(count)


def test_a_hint_says_what_it_gives_up(terminal):
    subject = checked(changed(BRACE, {"bolts.diameter_mm": 6}), hints=True)
    warning = {"id": "sizing.strength_reduced", "message": "It is weaker."}
    subject.result["members"][0]["hints"][0] |= {"warnings": [warning], "outside_tested_range": ["a_mm", "b_mm"]}
    for text in (sheet_text(subject), terminal(subject.result)):
        assert "Warning: It is weaker. Outside the tested range: a_mm, b_mm" in text
