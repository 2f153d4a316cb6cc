"""Every text has its Japanese. A failure lists the missing texts as lines to paste into the catalogue."""

import html
import json
import re
import tomllib
from collections import defaultdict

import pytest

from rules.registry import BUILT_IN
from services.foundations.examples import bundled
from services.foundations.language import catalogue, japanese, pattern_of, translator
from services.job_types.analysis import ANALYSIS
from services.job_types.check import CHECK
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.workspace import Workspace
from services.outputs.reports.sheet import render_sheet
from services.outputs.reports.subject import Subject
from tests.support import texts

BLANK = re.compile(r"\{(\w+)\}")
WORD = re.compile(r"[a-z]{2}")
# Names of fields have dots or underscores, so these words standing alone are English that was left over.
ENGLISH = re.compile(r"(?<![\w.])(a|an|the|is|of|to|and|or|not|must|than|at|its|did|when)(?![\w.])", re.ASCII)


def entries():
    for file in sorted((texts.ROOT / "services/foundations/language/ja").glob("*.toml")):
        yield from ((file.name, *entry) for entry in tomllib.loads(file.read_text("utf-8")).items())


def fail_with(lines):
    if lines := list(lines):
        pytest.fail("\n".join(lines), pytrace=False)


def fail_with_missing(missing):
    fail_with(f'{json.dumps(text, ensure_ascii=False)} = ""' for text in dict.fromkeys(missing) if WORD.search(text))


def with_blanks(text):
    numbers = iter(range(1, len(text) + 1))
    return re.sub(texts.VALUE, lambda _: f"{{value{next(numbers)}}}", text)


def untranslated(message):
    """Whether English is left, in whole or in a blank."""
    return not (found := japanese(message)) or (message not in catalogue() and bool(ENGLISH.search(found)))


def test_every_declared_text_has_its_japanese():
    fail_with_missing(filter(untranslated, texts.declared()))


def test_every_text_of_the_sheets_and_pages_has_its_japanese():
    fail_with_missing(text for _, text in texts.marked() if not catalogue().get(text))


def test_every_fault_and_refusal_in_the_source_has_its_japanese():
    fail_with_missing(with_blanks(text) for _, text in texts.reported() if WORD.search(text) and needs_entry(text))


def needs_entry(text):
    """A sentence that is put together from phrases has an entry for each of its outcomes instead."""
    outcomes = pattern_of(with_blanks(text))
    composed = texts.VALUE in text and sum(map(bool, map(outcomes.fullmatch, catalogue()))) > 1
    return not (japanese(text) or japanese(f"{text}.") or composed)


def test_every_message_about_generated_members_has_its_japanese():
    fail_with_missing(filter(untranslated, sorted(texts.met())))


def shaken(name):
    return ANALYSIS, bundled(name) | {"motions": bundled(name)["motions"][:1]}


@pytest.mark.parametrize(
    ("job_type", "body"),
    [
        (CHECK, {"members": [dict(kind.example) for kind in BUILT_IN]}),
        (CYCLIC_TEST, {"member": bundled("wedge-joints")["members"][0], "sine": {"amplitude_rad": 0.02, "cycles": 1}}),
        shaken("wedge-joints"),
        shaken("rc-improved"),
    ],
)
def test_no_english_is_left_on_a_japanese_sheet(job_type, body):
    """This finds the texts that reach a sheet from tables in the code, or without being translated at all."""
    workspace = Workspace()
    body = {key: value for key, value in body.items() if key != "title"}
    subject = Subject(job_type.name, body, job_type.run(body, workspace), workspace.files.__getitem__, workspace.record)
    sheet = re.sub(r"<(style|math)\b.*?</\1>", "<>", render_sheet(subject, "ja"), flags=re.DOTALL)
    shown = (html.unescape(text).strip() for text in re.split(r"<[^>]*>", sheet))
    kept = "\n".join([*catalogue().values(), json.dumps(body)])  # such as the names of papers, and users' text
    prose = re.compile(r"[A-Z][a-z]{3,}|[a-z]{2,} [a-z]{2,}")
    fail_with_missing(text for text in shown if any(words not in kept for words in prose.findall(text)))


def test_the_texts_are_found():
    assert "Timber buckling-restrained brace" in set(texts.declared())
    assert {file.rpartition(".")[2] for file, _ in texts.marked()} == {"py", "html"}
    assert {"There is no such job.", "names no channel above line …"} <= {text for _, text in texts.reported()}
    assert {"there is no capacity", "must be a number, not a list", "is required"} <= texts.met()


def test_the_failure_is_exactly_the_missing_texts():
    with pytest.raises(pytest.fail.Exception) as failure:
        fail_with_missing(filter(untranslated, ["is required", 'Say "when"', "needs a miracle", 'Say "when"']))
    assert tomllib.loads(str(failure.value)) == {'Say "when"': "", "needs a miracle": ""}


def test_entries_are_filled_in_with_the_same_blanks():
    fail_with(
        f"{file}: {english}"
        for file, english, text in entries()
        if not text or set(BLANK.findall(english)) != set(BLANK.findall(text))
    )


def test_no_two_files_disagree():
    found = defaultdict(dict)
    for file, english, text in entries():
        found[english][file] = text
    fail_with(f"{english}: {files}" for english, files in found.items() if len(set(files.values())) > 1)


def test_no_entry_is_unused():
    """Messages are often put together, so an entry counts as used if the source has each of its phrases."""
    known = {*texts.declared(), *texts.met()}
    source = "\n".join({*texts.all_strings(), *known}).replace("_", " ").lower()

    def used(english):
        phrases = re.split(r"\{\w+\}|[,.:;()\]]| at | when ", english.lower())
        return english in known or all(phrase.replace("_", " ").strip() in source for phrase in phrases)

    fail_with(f"{file}: {english}" for file, english, _ in entries() if not used(english))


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
    assert translator("ja")(english) == expected
    assert translator("en")(english) == english


def test_hostile_text_neither_backtracks_nor_recurses_without_end():
    # With backtracking, this would try some 10^14 ways to fill the blanks.
    assert not pattern_of("{a} {b} {c} {d} {e} {f} {g}!").fullmatch("x " * 500)
    assert japanese("needs " * 166).endswith("が必要です")
    assert japanese("needs " * 1000) is None
