"""A rule's version rises whenever its results change."""

import shutil

import pytest

from rules.engine import DoubtRule
from rules.members import member_faults
from rules.registry import kinds
from tests.rules.versions import STORE, Refused, as_stated, read, unversioned_changes, update, versions_of

UPDATE = "run `python -m tests.rules.versions`"


@pytest.fixture(params=kinds())
def kind(request):
    return kinds()[request.param]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORE, tmp_path / "store")


def rules_with_numbers(kind):
    return [rule for rule in kind.rules if not issubclass(rule, DoubtRule)]


def test_results_change_only_with_the_version(kind):
    assert unversioned_changes(kind) == []


def test_the_store_is_current_and_judges_every_rule(kind):
    versions, members, stored = read(kind)
    assert versions == versions_of(kind), UPDATE
    assert member_faults(as_stated(members)) == [], UPDATE
    judged = {rule for outcome in stored for rule, (verdict, *_) in outcome.items() if verdict in ("pass", "fail")}
    assert judged == set(versions)


@pytest.mark.slow
@pytest.mark.parametrize("side", ["demand", "capacity"])
def test_a_slight_change_to_any_rule_is_caught(kind, side, monkeypatch):
    for rule in rules_with_numbers(kind):
        with monkeypatch.context() as patch:
            patch.setattr(rule, side, getattr(rule, side) * (1 + 1e-7))
            assert any(message.startswith(f"{rule.id}: raise") for message in unversioned_changes(kind))


@pytest.mark.slow
def test_a_change_is_stored_only_under_a_higher_version(kind, folder, monkeypatch):
    rule, before = rules_with_numbers(kind)[-1], read(kind)
    monkeypatch.setattr(rule, "capacity", rule.capacity * (1 + 1e-7))
    with pytest.raises(Refused, match=rule.id):
        update(kind, folder)
    assert read(kind, folder) == before

    monkeypatch.setattr(rule, "version", rule.version + 1)
    update(kind, folder)
    assert read(kind, folder)[0] == versions_of(kind)
    assert unversioned_changes(kind, folder) == []

    monkeypatch.undo()
    with pytest.raises(Refused, match="the version fell"):
        update(kind, folder)


def test_a_lost_doubt_is_caught(kind, monkeypatch):
    for rule in set(kind.rules) - set(rules_with_numbers(kind)):
        with monkeypatch.context() as patch:
            patch.setattr(rule, "doubts", ())
            assert any(message.startswith(f"{rule.id}: raise") for message in unversioned_changes(kind))
