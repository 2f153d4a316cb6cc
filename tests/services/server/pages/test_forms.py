"""The forms, filled in and sent as a browser without script would."""

import io
import json
import re
from html.parser import HTMLParser

import pytest

from api_spec.result_files import QUANTITIES
from rules.engine import Flag, Group, Input
from rules.engine.layout import Layout
from rules.registry import kinds
from services.foundations.examples import bundled
from services.job_types.check import CHECK
from services.server.app import create_app
from services.server.pages.forms import checks
from services.server.pages.forms.entries import entries_of, may_be_empty, member_of, number_of
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from tests.rules.generators import changed, random_members
from tests.support.store import Store

HOSTILE = '"></textarea><script>alert(1)</script>{{ 7*7 }} 筋かい'
SAMPLES = "\n".join(str(value) for value in [0, 50, -200, 100, 0] * 20).encode()


class Page(HTMLParser):
    """`values` is what the page's controls would send, and `errors` the text beside each invalid one."""

    def __init__(self, response):
        super().__init__()
        self.status, self.text, self.values, self.errors = response.status_code, response.text, {}, {}
        self._control = self._inside = None
        self.feed(self.text)

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        if tag in ("input", "select", "textarea"):
            self._control = attributes["name"]
            if attributes.get("type") not in ("file", "checkbox") or "checked" in attributes:
                self.values[self._control] = attributes.get("value", "")
        elif tag == "option" and "selected" in attributes:
            self.values[self._control] = attributes["value"]
        if tag == "textarea" or attributes.get("class") == "error":
            self._inside = tag

    def handle_endtag(self, tag):
        if tag == self._inside:
            self._inside = None

    def handle_data(self, data):
        if self._inside == "textarea":
            self.values[self._control] += data.removeprefix("\n")
        elif self._inside:
            self.errors[self._control] = self.errors.get(self._control, "") + data


@pytest.fixture
def store(new_stack, monkeypatch):
    monkeypatch.setattr(checks, "WAIT_S", 0)  # no worker runs here
    return Store(new_stack())


@pytest.fixture
def client(store):
    return create_app(store.service).test_client()


def send(client, address, changes=(), file=None):
    data = Page(client.get(address)).values | dict(changes)
    return client.post(address.partition("?")[0], data=data | ({"file": (io.BytesIO(file), "a.txt")} if file else {}))


def stored(client, response):
    assert response.status_code == 303, Page(response).errors
    body = client.get(f"/v1{response.location}/input").json
    if response.request.path.startswith("/checks/"):
        assert body.pop("hints") is True
    return body


def without_empty_parts(member):
    return {key: value for key, value in member.items() if value != {}}


@pytest.mark.parametrize(
    ("text", "number"), [("１２．５", 12.5), ("　－３ ", -3), ("−3", -3), ("2.05ｅ５", 205000), (".5", 0.5), ("007", 7)]
)
def test_numbers_may_be_full_width(text, number):
    assert number_of(text) == number


@pytest.mark.parametrize("text", ["1,500", "1 500", "10²", "½", "①", "1_0", "nan", "inf", "12mm", "1.2.3", "0x10"])
def test_what_could_be_misread_is_no_number(text):
    assert number_of(text) == text


def test_a_group_of_defaults_is_present_only_if_ticked_or_filled():
    fields = [Input("pad.width_mm", "b", "Width", default=5), Flag("pad.glued", "Glued", default=True)]
    layout = Layout.of(fields, [Group("pad", "A pad")])
    assert may_be_empty(layout.children["pad"])
    assert member_of(layout, {"pad.width_mm": " "}) == {}
    for member in ({"pad": {}}, {"pad": {"glued": False}}):
        assert member_of(layout, entries_of(member)) == member


@pytest.mark.parametrize("kind", kinds().values(), ids=kinds())
def test_a_member_comes_through_the_form_unchanged(store, client, kind):
    assert stored(client, send(client, f"/checks/new?kind={kind.name}")) == {"members": [kind.example]}
    members = random_members(kind, seed=1, count=8)
    job = submit(store.service, LOCAL, CHECK, {"members": members})
    for index, member in enumerate(members):
        again = stored(client, send(client, f"/checks/new?job={job.id}&member={index}"))
        assert without_empty_parts(again["members"][0]) == without_empty_parts(member)


def test_editing_keeps_the_members_own_waivers_and_its_text(store, client):
    example = kinds()["timber_brb"].example
    own = {"rule": "timber_brb.bolt_shear", "reason": f"{HOSTILE}\nsecond line"}
    others = {"rule": "timber_brb.core_strain", "mark": example["mark"], "reason": "Tested"}
    body = {"project": "p", "title": HOSTILE, "members": [example, example | {"mark": HOSTILE}]}
    job = submit(store.service, LOCAL, CHECK, body | {"waivers": [others, own]})
    address = f"/checks/new?job={job.id}&member=1"
    assert "<script>alert" not in client.get(address).text
    assert stored(client, send(client, address)) == body | {"members": body["members"][1:], "waivers": [own]}
    for index in ("2", "-1", "x", "１"):
        assert client.get(f"/checks/new?job={job.id}&member={index}").status_code == 404


def test_errors_stand_beside_their_fields_and_the_input_is_kept(store, client):
    typed = {"core.width_mm": "1,200", "bolts.pitch_mm": "", "mark": HOSTILE, "reinforcing_plates.thickness_mm": "6"}
    page = Page(send(client, "/checks/new?kind=timber_brb", typed))
    assert page.status == 422
    assert page.values.items() >= typed.items()
    assert page.errors["core.width_mm"] == '✗ must be a number, not "1,200"'
    assert page.errors["bolts.pitch_mm"] == "✗ is required"
    assert any(name.startswith("reinforcing_plates.") for name in page.errors)
    assert not store.messages


def test_a_waiver_needs_its_reason(client):
    page = Page(send(client, "/checks/new?kind=timber_brb", {"waivers[1].rule": "timber_brb.bolt_shear"}))
    assert page.errors == {"waivers[0].reason": "✗ is required"}


def test_rows_are_removed_by_blanking_and_added_without_submitting(store, client):
    address, example = "/checks/new?kind=wedge_joint", kinds()["wedge_joint"].example
    blanked, added = {"rows[1].distance_mm": "", "rows[1].count": ""}, {"rows[5].distance_mm": "１００"}
    page = Page(send(client, address, blanked | added))
    assert page.errors == {"rows[3].count": "✗ is required"}
    assert page.values["rows[3].distance_mm"] == "１００"
    longer = Page(send(client, address, added | {"more_rows": ""}))
    assert (longer.status, longer.values["rows[6].count"], store.messages) == (200, "", [])
    rows = [example["rows"][0], *example["rows"][2:], {"distance_mm": 100, "count": 2}]
    sent = stored(client, send(client, address, blanked | added | {"rows[5].count": "2"}))
    assert sent["members"] == [example | {"rows": rows}]


def test_a_check_from_a_file(client):
    body = bundled("timber-specimens")
    assert stored(client, send(client, "/checks/file", file=json.dumps(body).encode("utf-16"))) == body
    bad = json.dumps({"members": [changed(body["members"][0], {"core.width_mm": -1})]}).encode()
    for file, words in [(None, "required"), (b"{", "Not valid JSON"), (b"[]", "object"), (bad, "members[0].core")]:
        assert words in Page(send(client, "/checks/file", file=file)).errors["file"]


def test_a_record_is_uploaded_shown_and_used(client):
    assert Page(send(client, "/records", file=SAMPLES)).errors.keys() == {"unit", "dt_s"}
    assert "file" in Page(send(client, "/records", {"unit": "gal", "dt_s": "0.01"}, b"words")).errors
    address = send(client, "/records", {"unit": "gal", "dt_s": "０．０１", "name": HOSTILE}, SAMPLES).location
    record = client.get(f"/v1{address}").json
    assert (record["name"], record["dt_s"], record["pga_m_per_s2"]) == (HOSTILE, 0.01, 2)
    assert client.get(address).text.count("<svg") == 2
    form = f"/analyses/new?record={record['id']}"
    for page in (address, "/records", form):
        assert "&lt;script&gt;alert" in (text := client.get(page).text)
        assert "<script>alert" not in text
    typed = {"example": "unbraced", "motions[0].pgv_cm_per_s": "50"}
    synthetic = {"motions[2].record": "jp_level_1", "motions[2].synthetic.seed": "7"}
    assert stored(client, send(client, form, typed | synthetic))["motions"] == [
        {"record": record["id"], "pgv_cm_per_s": 50},
        {"synthetic": {"spectrum": "jp_level_1", "seed": 7}},
    ]
    assert Page(send(client, form, typed | {"motions[0].scale": "2"})).errors.keys() == {"motions[0].pgv_cm_per_s"}
    assert "motions[0].synthetic.seed" in Page(send(client, form, typed | {"motions[0].synthetic.seed": "2"})).errors


def test_a_model_is_given_in_one_way(client):
    body = bundled("timber-braced")
    text = json.dumps(body)
    for typed, file in [({"example": "timber-braced"}, None), ({"model": text}, None), ({}, text.encode())]:
        assert stored(client, send(client, "/analyses/new", typed, file)) == body
    choice = {"keep_histories": "governing"}
    assert stored(client, send(client, "/analyses/new", {"model": text} | choice)) == body | choice
    assert "keep_histories" in Page(send(client, "/analyses/new", {"model": text, "keep_histories": "some"})).errors
    for typed in ({}, {"example": "unbraced", "model": text}, {"example": "timber-specimens"}):
        assert send(client, "/analyses/new", typed).status_code == 422
    broken = json.dumps(body | {"motions": [{"record": "gone"}]})
    page = Page(send(client, "/analyses/new", {"model": broken}))
    assert page.values["model"] == broken
    assert page.errors == {"model": "✗ motions[0].record is not the id of an uploaded record"}


def test_a_request_that_names_a_file_is_told_to_upload_the_record(client):
    request = json.dumps(bundled("unbraced") | {"motions": [{"file": "wave.txt", "unit": "gal", "dt_s": 0.02}]})
    [error] = Page(send(client, "/analyses/new", file=request.encode())).errors.values()
    assert error.startswith("✗ motions[0].file names a file that the server does not have. Upload it under Records")
    assert send(client, "/analyses/new", {"motions[0].record": "jp_level_1"}, request.encode()).status_code == 303


def test_only_a_form_that_was_sent_asks_for_its_file_again(client):
    record = client.post("/v1/records?unit=gal&dt_s=0.02", data=SAMPLES).json
    assert "choose it again" not in client.get(f"/analyses/new?record={record['id']}").text
    assert "choose it again" in send(client, "/analyses/new", file=b"{").text


def test_an_example_chosen_in_japanese_gets_a_japanese_title(client):
    client.get("/language/ja")
    assert not stored(client, send(client, "/analyses/new", {"example": "unbraced"}))["title"].isascii()


def test_the_assessment_form_offers_every_quantity_in_japanese(client):
    client.get("/language/ja")
    options = dict(re.findall(r'<option value="([^"]+)">(.*?)</option>', client.get("/assessments/new").text))
    assert [name for name, text in options.items() if not text.isascii()] == list(QUANTITIES)


def test_a_double_click_makes_one_job_but_a_change_or_a_fresh_form_makes_another(client):
    address = "/checks/new?kind=timber_brb"
    values = Page(client.get(address)).values
    first, second, changed = (client.post("/checks/new", data=values | more) for more in ({}, {}, {"mark": "B9"}))
    assert first.status_code == changed.status_code == 303
    assert first.location == second.location
    assert len({first.location, changed.location, send(client, address).location}) == 3
    for other in ("/checks/file", "/analyses/new", "/sizings/new?kind=timber_brb"):
        assert Page(client.get(other)).values["form_id"]


def test_the_form_changes_a_models_storeys_braces_and_damping(client):
    typed = {"example": "chevron-braced", "storey.gravity_kn": "600 550　400", "braces.direction": "v"}
    typed |= {"column.hinge_axial_kn": "1000", "rayleigh.periods_s": "0.4 0.1", "rayleigh.include_braces": "false"}
    frame = stored(client, send(client, "/analyses/new", typed))["frame"]
    assert frame["rayleigh"] == {"periods_s": [0.4, 0.1], "include_braces": False}
    assert [
        (storey["gravity_kn"], storey["column"]["hinge_axial_kn"], storey["braces"][0]["direction"])
        for storey in frame["storeys"]
    ] == [(600, 1000, "v"), (550, 1000, "v"), (400, 1000, "v")]
    for name, text, example in [("storey.gravity_kn", "1 2", "chevron-braced"), ("beam.ends", "pinned", "unbraced")]:
        assert Page(send(client, "/analyses/new", {"example": example, name: text})).errors.keys() == {name}
    for model in ('{"frame": 3}', '{"frame": {"storeys": [1], "rayleigh": 2}}'):
        assert send(client, "/analyses/new", typed | {"example": "", "model": model}).status_code == 422
