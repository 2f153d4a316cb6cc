"""What release 0.1.0 stored has no codes, and is still shown in Japanese."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from services.foundations.language import translator
from services.foundations.language.release_0_1_0 import japanese, pattern_of
from tests.support.needs import ROOT

JAPANESE = translator("ja")
# The code of 0.1.0 wrote these about generated members, and showed them in this Japanese.
SHOWN_THEN = json.loads(Path(__file__).with_name("texts_of_0_1_0.json").read_text("utf-8"))


def test_its_messages_are_shown_as_they_were():
    assert {english: JAPANESE.stored(english, {}) for english in SHOWN_THEN} == SHOWN_THEN


def stored_texts(value):
    if isinstance(value, dict):
        if "rule" in value and value.get("verdict") == "waived":
            return  # its reason is the user's
        names = ("reason", "note", "hints_note", *(["message"] if "id" in value else []))
        yield from ((value[name], value) for name in names if isinstance(value.get(name), str))
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from stored_texts(item)


def test_every_text_in_its_database_is_translated(tmp_path):
    file = shutil.copy(ROOT / "tests/releases/0.1.0/data/kentei.sqlite", tmp_path)
    with closing(sqlite3.connect(file)) as database:
        found = [
            each for (body,) in database.execute("SELECT body FROM results") for each in stored_texts(json.loads(body))
        ]
        errors = [(error, {}) for (error,) in database.execute("SELECT error FROM jobs WHERE error IS NOT NULL")]
    assert len(found) > 20
    assert errors
    assert [english for english, holder in found + errors if JAPANESE.stored(english, holder) == english] == []


def test_the_faults_of_a_job_are_translated_after_their_paths():
    shown = JAPANESE.stored("The input is not valid:\nmodel.a: is required\nb: Words of a pack", {})
    assert shown.splitlines()[1:] == [f"model.a: {japanese('is required')}", "b: Words of a pack"]
    assert "The input" not in shown


def test_a_warning_keeps_the_meaning_that_it_had_under_its_id():
    warning = {"id": "timber_brb.pinned_ends"}
    assert JAPANESE.stored("there is no capacity", warning) == "耐力・許容値がありません"


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        ("must be at least 0 and less than 1, not 2", "0 以上 1 未満にしてください（入力値: 2）"),
        ("must be less than b = 5, not its default of 7", "b = 5 未満にしてください（入力値: 既定値 7）"),
        ('must be a number, not "{text} \\1"', '数値にしてください（入力値: "{text} \\1"）'),
        (
            "matches no member: no rc_beam is marked Shear",
            "該当する部材がありません。符号 Shear の rc_beam はありません",
        ),
        ("Wording from elsewhere", "Wording from elsewhere"),
    ],
)
def test_values_stay_as_they_are(english, expected):
    assert translator("ja").stored(english, {}) == expected
    assert translator("en").stored(english, {}) == english


def test_hostile_text_neither_backtracks_nor_recurses_without_end():
    # With backtracking, this would try some 10^14 ways to fill the blanks.
    assert not pattern_of("{a} {b} {c} {d} {e} {f} {g}!").fullmatch("x " * 500)
    assert japanese("needs " * 166).endswith("が必要です")
    assert japanese("needs " * 1000) is None
