"""A program written against a release keeps working."""

import json
from functools import reduce

import pytest

from rules.registry import kinds
from services.files.schedules.words import key_of, keys_of
from tests.releases.breaks import breaks
from tests.releases.freeze import RELEASES, read
from tests.releases.surface import headings, surface

GONE = object()
SCHEMAS, JOBS = "openapi|components|schemas", "openapi|paths|/v1/jobs|get"
LENGTH, SCRIPTS = f"{SCHEMAS}|timber_brb|.|length_mm", "python|.|services.scripting|."


@pytest.fixture(scope="module")
def today():
    return surface()


def changed(today, path, change):
    """A copy with one change. In the path, a dot stands for `properties`."""
    copy = json.loads(json.dumps(today))
    *steps, last = ("properties" if step == "." else step for step in path.split("|"))
    holder = reduce(dict.__getitem__, steps, copy)
    if change is GONE:
        del holder[last]
    else:
        holder[last] = change(holder[last]) if callable(change) else change
    return copy


def plus(item):
    return lambda items: [*items, item]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_nothing_that_was_released_is_broken(release, today):
    assert breaks(read(release / "surface.json"), today) == []


def test_a_schedule_may_still_have_the_titles_of_each_release_as_headings():
    released = [read(release / "headings.json") for release in RELEASES if release.name != "0.1.0"]  # it had none
    for titles in (headings(), *released):
        for name, fields in titles.items():
            keys = {leaf.path: keys_of(kinds()[name], leaf) for leaf in kinds()[name].layout.leaves()}
            assert [title for path, each in fields.items() for title in each if key_of(title) not in keys[path]] == []


@pytest.mark.parametrize(
    ("path", "change", "said"),
    [
        (JOBS, GONE, "GET /v1/jobs: is gone"),
        (f"{JOBS}|parameters", lambda each: each[1:], "query limit: is gone"),
        (f"{JOBS}|parameters", plus({"in": "query", "name": "x", "required": True}), "query x is now required"),
        (f"{JOBS}|responses|200", GONE, "200: is gone"),
        ("openapi|paths|/healthz|get|security", [{"key": []}], "now needs a key"),
        (f"{JOBS}|operationId", "jobs", "its operationId was list_jobs"),
        (f"{SCHEMAS}|Frame|.|base|x-default", GONE, "base: its default"),
        (f"{SCHEMAS}|Frame|.|base|x-default", {"type": "pinned"}, "base: its default"),
        ("commands|.|serve|.|--port", {"const": "value", "x-default": 8000}, "--port: its default"),
        (LENGTH, GONE, "length_mm: is gone"),
        (f"{LENGTH}|maximum", 10, "length_mm: accepts less"),
        (f"{LENGTH}|type", "integer", "length_mm: its type"),
        (f"{SCHEMAS}|Member|oneOf", lambda forms: forms[1:], "members"),
        (f"{SCHEMAS}|CheckRequest|required", plus("title"), "title is now required"),
        (f"{SCHEMAS}|Job|.|waived", GONE, "waived: is gone"),
        (f"{SCHEMAS}|Job|.|waived|type", ["integer", "null"], "waived: its type"),
        (f"{SCHEMAS}|Job|required", [], "status is no longer always given"),
        ("commands|.|size", GONE, "size: is gone"),
        ("commands|.|keys|.|create|.|--role", GONE, "--role: is gone"),
        ("commands|.|check|.|--lang|enum", ["en"], "has lost ['ja']"),
        ("commands|.|serve|.|--port|default", 80, "--port: its default"),
        ("exit statuses|.|FAIL|const", 5, "FAIL: its const"),
        ("settings|.|KENTEI_LEASE_S", GONE, "KENTEI_LEASE_S: is gone"),
        ("settings|.|KENTEI_MAX_MEMBERS|maximum", 10, "accepts less"),
        (f"{SCRIPTS}|check|required", plus("project"), "project is now required"),
        (f"{SCRIPTS}|Client.fetch|.|part", GONE, "part: is gone"),
        (f"{SCRIPTS}|read_record|.|dt_s", GONE, "dt_s: is gone"),
        ("python|.|rules.engine|.|Input|.|symbol|const", 2, "symbol: its const"),
        ("python|.|rules.timber_brb.inputs|.|Br", GONE, "Br: is gone"),
        ("results|.|timber_brb|.|yield_force_kn", GONE, "yield_force_kn: is gone"),
    ],
)
def test_a_breaking_change_is_found(today, path, change, said):
    assert said in "\n".join(breaks(today, changed(today, path, change)))


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("openapi|paths|/v1/new", {"get": {"responses": {}}}),
        (f"{JOBS}|parameters", plus({"in": "query", "name": "x"})),
        (f"{LENGTH}|description", "Other words"),
        (f"{SCHEMAS}|timber_brb|.|colour", {"type": "string"}),
        (f"{SCHEMAS}|Member|oneOf", plus({"properties": {"kind": {"const": "new"}}})),
        (f"{SCHEMAS}|Job|required", plus("colour")),
        ("commands|.|check|.|--lang|enum", plus("fr")),
        ("settings|.|KENTEI_MAX_MEMBERS|maximum", 10**9),
        (f"{SCRIPTS}|check|.|project", {}),
    ],
)
def test_an_addition_is_no_break(today, path, change):
    assert breaks(today, changed(today, path, change)) == []
