"""A grid's search from its form to its page, sheet, export and terminal."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from rules.registry import kinds
from services.cli.compute import COMMANDS
from services.server.app import create_app
from services.server.pages.forms import checks, sizings
from services.use_cases.jobs.execute import execute
from tests.services.server.pages.test_forms import HOSTILE, Page, send, stored
from tests.support.store import Store

VARY = {"restrainer.width_mm": {"from": 240, "to": 360, "step": 30}, "bolts.diameter_mm": [12, 16]}
TYPED = {
    "rows[0].field": "restrainer.width_mm",
    **{f"rows[0].{end}": str(value) for end, value in VARY["restrainer.width_mm"].items()},
    "rows[1].field": "bolts.diameter_mm",
    "rows[1].values": "12, １６",
    "minimize": "restrainer.width_mm",
}


@pytest.fixture
def store(new_stack, monkeypatch):
    for form in (checks, sizings):
        monkeypatch.setattr(form, "WAIT_S", 0)  # no worker runs here
    return Store(new_stack())


@pytest.fixture
def client(store):
    return create_app(store.service).test_client()


def sized(client, store, changes=()):
    response = send(client, "/sizings/new?kind=timber_brb", TYPED | dict(changes))
    assert response.status_code == 303, Page(response).errors
    job = response.location.rpartition("/")[2]
    execute(store.service, job)
    return job, client.get(f"/v1/jobs/{job}/result").json


def test_each_candidate_is_shown_and_checked_with_its_own_sizes(client, store):
    job, result = sized(client, store)
    assert client.get(f"/v1/jobs/{job}/input").json["vary"] == VARY
    page, sheet = (client.get(address).text for address in (f"/jobs/{job}", f"/v1/jobs/{job}/report"))
    exported = csv.DictReader(io.StringIO(client.get(f"/v1/jobs/{job}/export?format=csv").text))
    facts = {row["item"]: row["value"] for row in exported}
    assert len(result["best"]) > 1
    for index, candidate in enumerate(result["best"]):
        width = candidate["member"]["restrainer"]["width_mm"]
        working = sheet.partition(f'id="member-{index + 1}"')[2].partition("</section>")[0]
        assert f"Candidate {index + 1}" in working
        assert f">{width} mm" in working.partition('data-input="restrainer.width_mm"')[2].partition("</div>")[0]
        assert facts[f"member_{index + 1}.restrainer.width_mm"] == str(width)
        address = f"/checks/new?job={job}&member={index}"
        assert address.replace("&", "&amp;") in page
        assert stored(client, send(client, address))["members"] == [candidate["member"]]
    assert stored(client, send(client, f"/sizings/new?job={job}&member=1"))["vary"] == VARY


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"max_ratio": "0.01"}, "No candidate passes"), ({"rows[1].values": "-1"}, "none was checked")],
)
def test_a_search_that_finds_nothing_says_so(client, store, changes, said):
    job, _ = sized(client, store, changes | {"title": HOSTILE})
    for address in (f"/jobs/{job}", f"/v1/jobs/{job}/report"):
        text = client.get(address).text
        assert said in text
        assert "<script>alert" not in text


def test_a_sizing_keeps_the_waivers_of_its_source(client):
    waiver = {"rule": kinds()["timber_brb"].rules[0].id, "reason": "Tested"}
    check = send(client, "/checks/new?kind=timber_brb", {f"waivers[0].{key}": text for key, text in waiver.items()})
    body = stored(client, send(client, f"/sizings/new?job={check.location.rpartition('/')[2]}", TYPED))
    assert body["waivers"] == [waiver]


@pytest.mark.parametrize(
    ("changes", "control"),
    [
        ({"rows[1].values": "1,500"}, "rows[1].values"),
        ({"rows[1].values": ""}, "rows[1].values"),
        ({"rows[0].values": "240"}, "rows[0].values"),
        ({"rows[0].step": "0"}, "rows[0].step"),
        ({"rows[1].field": "restrainer.width_mm"}, "rows[1].field"),
        ({"rows[1].field": ""}, "rows[1].field"),
        ({"minimize": ""}, "minimize"),
    ],
)
def test_a_fault_stands_beside_its_control(client, changes, control):
    page = Page(send(client, "/sizings/new?kind=timber_brb", TYPED | changes))
    assert (page.status, list(page.errors)) == (422, [control])


@pytest.mark.parametrize("kind", kinds())
def test_every_kind_has_a_form(client, kind):
    assert Page(client.get(f"/sizings/new?kind={kind}")).values["kind"] == kind


@pytest.mark.parametrize(
    ("max_ratio", "status", "said"), [(1, 0, "smallest restrainer"), (0.01, 1, "Rules not satisfied")]
)
def test_the_command_lists_the_candidates(tmp_path, max_ratio, status, said):
    body = {"member": kinds()["timber_brb"].example, "vary": VARY, "minimize": "restrainer.width_mm"}
    (file := tmp_path / "sizing.json").write_text(json.dumps(body | {"max_ratio": max_ratio}))
    outcome = CliRunner().invoke(next(each for each in COMMANDS if each.name == "size"), [str(file)])
    assert outcome.exit_code == status
    for words in (said, "bolts.diameter_mm 16", "candidates: 10;"):
        assert words in outcome.output
