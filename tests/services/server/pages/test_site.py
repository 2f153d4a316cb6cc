"""Sessions, and the pages of jobs, rules and the trail."""

import html
import re
import time
from html import unescape

import pytest
from flask.sessions import SecureCookieSessionInterface
from markupsafe import escape

from rules.engine import DoubtRule
from rules.registry import all_rules, kinds
from services.job_types.registry import JOB_TYPES
from services.server.app import create_app
from services.use_cases.access import keys
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from services.use_cases.records import upload
from tests.support.analyses import READING, RECORD, analysis
from tests.support.keys import bearer, new_key
from tests.support.sessions import signed_in, token
from tests.support.stack import Stack
from tests.support.store import Store

BRACE = kinds()["timber_brb"].example
HOSTILE = '"><b id=x>{{7*7}}{0}{% x %}筋かい'


@pytest.fixture
def store(tmp_path):
    with Stack("sqlite", tmp_path) as stack:
        yield Store(stack)


@pytest.fixture
def app(store):
    return create_app(store.service)


@pytest.fixture
def admin(app, store):
    return signed_in(app, new_key(store.stack))


def post(client, path, **data):
    return client.post(path, data=data | {"csrf_token": token(client, "/")})


def run(store, job_type="check", **body):
    return store.run(submit(store.service, LOCAL, JOB_TYPES[job_type], body))


def test_an_open_store_needs_no_sign_in_but_its_forms_need_their_token(app, store):
    client, job = app.test_client(), store.submit()
    assert (client.get("/").status_code, client.get("/sign-in").location) == (200, "/")
    cancel = f"/jobs/{job.id}/cancel"
    assert client.post(cancel).status_code == 403
    assert client.post(cancel, data={"csrf_token": token(client, f"/jobs/{job.id}")}).status_code == 303
    assert store.now(job).status == "cancelled"


def test_signing_in_leads_back_with_a_safe_cookie_that_lacks_the_key(app, store):
    secret, client = new_key(store.stack), app.test_client()
    form = client.get("/rules?lang=ja").location
    before = token(client, form)
    assert client.post(form, data={"key": secret}).status_code == 403
    refused = client.post(form, data={"key": "kentei_wrong", "csrf_token": before})
    assert (refused.status_code, "kentei_wrong" in refused.text) == (401, False)
    response = client.post(form, data={"key": secret, "csrf_token": before}, headers={"Origin": "https://localhost"})
    assert response.location == "/rules"
    assert {"HttpOnly", "Secure", "SameSite=Lax"} <= set(response.headers["Set-Cookie"].split("; "))
    with client.session_transaction() as session:
        assert secret not in str(dict(session))
    assert token(client, "/") != before


@pytest.mark.parametrize("target", ["//example.invalid", "https://example.invalid", "/\\example.invalid", "/\t/x", ""])
def test_next_never_leaves_the_site(app, target):
    assert app.test_client().get("/language/ja", query_string={"next": target}).location == "/"


@pytest.mark.parametrize("ending", ["sign out", "revoke", "expire"])
def test_a_session_ends(admin, store, ending):
    assert admin.get("/v1/jobs").status_code == 200
    if ending == "sign out":
        post(admin, "/sign-out")
    elif ending == "revoke":
        keys.revoke(store.database, "admin")
    else:
        with admin.session_transaction() as session:
            session["until"] = time.time() - 1
    assert (admin.get("/").status_code, admin.get("/v1/jobs").status_code) == (303, 401)


def test_only_the_holder_of_the_signing_key_can_make_a_session(app, store, tmp_path_factory):
    new_key(store.stack)
    content = {"key": keys.all_keys(store.database)[0].id, "until": time.time() + 60}
    with Stack("sqlite", tmp_path_factory.mktemp("other")) as other:
        for maker, status in ((create_app(Store(other).service), 401), (create_app(store.service), 200)):
            client, cookie = app.test_client(), SecureCookieSessionInterface().get_signing_serializer(maker)
            client.set_cookie(app.config["SESSION_COOKIE_NAME"], cookie.dumps(content))
            assert client.get("/v1/jobs").status_code == status


def test_a_bad_key_does_not_fall_back_on_the_cookie(admin):
    assert admin.get("/v1/jobs", headers=bearer("kentei_x")).status_code == 401


def test_the_language_is_the_browsers_until_one_is_chosen(app):
    client, japanese = app.test_client(), {"Accept-Language": "ja-JP,en;q=0.5"}
    assert "<h1>ジョブ一覧" in client.get("/", headers=japanese).text
    client.get("/language/en")
    assert "<h1>Jobs" in client.get("/", headers=japanese).text


@pytest.mark.parametrize(
    ("path", "status"),
    [("/", 200), ("/?status=x", 422), ("/?cursor=%00", 422), ("/jobs/x", 404), ("/rules/x", 404), ("/nowhere", 404)],
)
def test_pages_and_their_errors_are_html_under_a_policy(app, path, status):
    response = app.test_client().get(path, headers={"Accept": "text/html"})
    assert (response.status_code, response.mimetype) == (status, "text/html")
    assert "default-src 'none'; script-src 'self';" in response.headers["Content-Security-Policy"]


def test_only_unfinished_jobs_are_live(admin, store):
    job = store.submit()
    paths = ("/", f"/jobs/{job.id}")
    assert all("data-live" in admin.get(path).text for path in paths)
    store.run(job)
    assert not any("data-live" in admin.get(path).text for path in paths)
    assert job.id in admin.get("/?status=done&verdict=").text
    assert job.id not in admin.get("/?status=queued").text


def test_filtered_and_paged_members_keep_their_index(admin, store):
    job = run(store, members=[BRACE | {"mark": mark} for mark in "ABABAB"])
    address, seen = f"/jobs/{job.id}?mark=B&limit=2", []
    while address:
        page = admin.get(address).text
        seen.append(re.findall(r'/members/(\d)"', page))
        address = (found := re.search(r'rel="next" href="([^"]+)', page)) and unescape(found[1])
    assert seen == [["1", "3"], ["5"]]
    assert f"/checks/new?job={job.id}&amp;member=5" in admin.get(f"/jobs/{job.id}/members/5").text
    assert admin.get(f"/jobs/{job.id}/members/6").status_code == 404


@pytest.mark.parametrize("count", [1, 4])
def test_users_text_stays_text_and_waivers_stand_beside_the_verdict(app, store, count):
    waivers = [{"rule": "timber_brb.bolt_shear", "mark": HOSTILE, "reason": HOSTILE}]
    job = run(store, project=HOSTILE, title=HOSTILE, members=[BRACE | {"mark": HOSTILE}] * count, waivers=waivers)
    client, own = signed_in(app, new_key(store.stack, project=HOSTILE, name=HOSTILE)), f"/jobs/{job.id}"
    assert post(client, f"{own}/reviews", decision="approve", comment=HOSTILE).status_code == 303
    for path in ("/", own, f"{own}/members/0", "/audit"):
        for language in ("en", "ja"):
            page = client.get(path, query_string={"lang": language}).text
            assert escape(HOSTILE) in page.partition("<main")[2]
            assert "<b id" not in page
    assert all(f"(waived {count})" in client.get(path).text for path in ("/", own))


def test_a_review_that_needs_a_reason_says_so_beside_the_box(admin, store):
    job = run(store, members=[BRACE], waivers=[{"rule": "timber_brb.bolt_shear", "reason": "Tested"}])
    path = f"/jobs/{job.id}/reviews"
    refused = post(admin, path, decision="approve", comment="")
    assert (refused.status_code, 'aria-invalid="true"' in refused.text) == (422, True)
    assert post(admin, path, decision="approve", comment="Seen", result_sha256="0" * 64).status_code == 409
    assert "reviewed" not in store.actions(job)
    post(admin, path, decision="approve", comment="Seen", result_sha256=job.result_sha256)
    assert admin.get(f"/jobs/{job.id}").text.count("<blockquote>Seen<") == 1


def test_an_analysis_has_plots_and_downloads_that_work_with_the_session(admin, store):
    record = upload(store.service, LOCAL, RECORD, "default", **READING).summary["id"]
    job = run(store, "analysis", **analysis(record))
    page = admin.get(f"/jobs/{job.id}").text
    assert ("<svg" in page, "<style" in page, "building.peak_drift" in page) == (True, False, True)
    links = re.findall(r'(?:href|action)="(/v1/[^"]+)', page)
    assert [admin.get(html.unescape(link), buffered=True).status_code for link in links] == [200] * 8


def test_every_rule_has_a_page_with_its_formulas(admin):
    listed = admin.get("/rules").text
    for rule in all_rules():
        formulas = re.findall(r"<math.*?</math>", admin.get(f"/rules/{rule}").text, re.DOTALL)
        assert f'"/rules/{rule}"' in listed
        assert len(formulas) >= 2 or issubclass(all_rules()[rule], DoubtRule)
        assert "\\" not in "".join(formulas), rule


def test_the_words_in_a_japanese_formula_are_japanese(admin):
    pages = "".join(admin.get(f"/rules/{rule}", headers={"Accept-Language": "ja"}).text for rule in all_rules())
    words = " ".join(re.findall(r"<mtext>(.*?)</mtext>", pages))
    assert ("その他の場合" in words, "十字形" in words) == (True, True)
    assert not re.findall(r"\b(?:is|or|otherwise|cruciform)\b", words)


def test_a_denied_comparison_is_printed_as_its_opposite(admin):
    assert "<li>highest_ratio &gt; 1 (or unknown)</li>" in admin.get("/rules/building.column_tension").text


def test_the_choices_of_the_japanese_analysis_form_are_japanese(admin):
    page = admin.get("/analyses/new", headers={"Accept-Language": "ja"}).text
    options = dict(re.findall(r'<option value="([^"]+)">(.*?)</option>', page))
    assert options["pinned_left"] == "左端ピン"
    assert [value for value, text in options.items() if text.isascii()] == []


def test_an_altered_result_is_not_shown_and_breaks_the_trail(admin, store):
    [job] = store.fill(1)
    assert "The trail is intact" in admin.get("/audit/verify").text
    store.drop_triggers()
    store.sql("UPDATE results SET body = '{}'")
    assert admin.get(f"/jobs/{job.id}").status_code == 409
    page = admin.get("/audit/verify").text
    assert ("The trail is broken" in page, "intact" in page, job.id in page) == (True, False, True)
