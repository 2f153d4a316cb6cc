"""Every text has its Japanese, and a message is translated by its code."""

import html
import json
import random
import re
import string
import subprocess
import sys
from collections import defaultdict

import pytest

from rules.engine import Observed
from rules.engine.bounds import Bounds
from rules.engine.cases import check_cases
from rules.engine.layout import LABELS
from rules.engine.messages import Message, sentences, verbatim
from rules.members import check_members, member_faults
from rules.registry import BUILT_IN
from rules.waivers import Waiver, Waivers, waiver_faults
from services.foundations.examples import bundled
from services.foundations.language import translator
from services.foundations.language.catalogue import FOLDER, entries_in
from services.job_types.analysis import ANALYSIS
from services.job_types.check import CHECK
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.workspace import Workspace
from services.outputs.reports.sheet import render_sheet
from services.outputs.reports.subject import Subject
from tests.rules.generators import changed, random_cases, random_members
from tests.support import texts
from tests.support.catalogues import by_area, update

ENTRIES = list(entries_in(FOLDER))
JAPANESE = translator("ja")
# Names of fields have dots or underscores, so these words standing alone are English that was left over.
ENGLISH = re.compile(r"(?<![\w.])(a|an|the|is|of|to|and|or|not|must|than|at|its|did|when)(?![\w.])", re.ASCII)
BAD_VALUES = (None, "", "X" * 300, "\0", "M2", True, [], {}, -1, 0, 1e-20, 1e-3, 1.5, 1e6, 1e20, float("nan"))


def fail_with(lines, advice=""):
    if lines := list(dict.fromkeys(lines)):
        pytest.fail("\n".join([*lines, advice]), pytrace=False)


def blanks(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_the_catalogues_hold_exactly_the_texts_of_the_source():
    wanted = {(area, text.code, text.english) for area, own in by_area(texts.wanted()).items() for text in own}
    held = {(file.stem, entry.context, entry.id) for file, entry in ENTRIES}
    missing = [f"missing from {area}.po: {english}" for area, _, english in wanted - held]
    unused = [f"unused in {area}.po: {english}" for area, _, english in held - wanted]
    fail_with(sorted(missing + unused), "Run `make texts`.")


def test_every_entry_is_translated_with_the_same_blanks():
    fail_with(
        (
            f"{file.name}: {entry.id}"
            for file, entry in ENTRIES
            if not entry.string or entry.fuzzy or blanks(entry.id) != blanks(entry.string)
        ),
        "Write the Japanese with the blanks of the English, and remove any `fuzzy` mark.",
    )


def test_a_code_has_one_template():
    files = defaultdict(dict)
    for code, english, file in texts.messages():
        files[code][english] = file
    fail_with((f"{code}: {found}" for code, found in files.items() if len(found) > 1), "Give each its own code.")


def test_codes_and_templates_are_literals():
    """Only these two modules make a message out of another."""
    assert set(texts.unextractable()) == {"rules/engine/messages.py", "services/foundations/wording.py"}


def test_an_update_keeps_translations_and_marks_a_reworded_message(tmp_path):
    kept, reworded = texts.Text(None, "Jobs", "rules/a/x.py"), texts.Text("late", "is late", "rules/a/x.py")
    assert update(tmp_path, [kept, reworded]) == ["rules.a.po: Jobs", "rules.a.po: is late"]
    file = tmp_path / "rules.a.po"
    filled = re.sub(r'(msgid ".+"\nmsgstr )""', r'\1"訳"', file.read_text("utf-8"))
    file.write_text(filled, "utf-8")
    later = [kept._replace(file="rules/b/x.py"), reworded._replace(english="is too late", file="rules/b/x.py")]
    assert update(tmp_path, later) == update(tmp_path, later) == ["rules.b.po: is too late"]
    assert [(file.name, entry.string, entry.fuzzy) for file, entry in entries_in(tmp_path)] == [
        ("rules.b.po", "訳", False),
        ("rules.b.po", "訳", True),
    ]


def stored_messages(kind):
    """Yields the reasons, warnings and faults of generated members, good and bad, each with its holder."""
    members, rng = random_members(kind, 1, 100), random.Random(1)
    results = check_members(members)
    for rule in kind.rules:
        if rule.rests_on:
            results += check_members(members[:20], Waivers([Waiver(rule.rests_on.id, "…")]))
    if kind.all_of(Observed):
        results += [check_cases(kind, member, random_cases(kind, rng, 3), {}) for member in members[:30]]
    for result in results:
        for check in result["checks"]:
            yield check.get("doubt" if check["verdict"] == "waived" else "reason"), check
        yield from ((warning["message"], warning) for warning in result["warnings"])
    waivers = [Waiver(rule, "…", "B0") for rule in ("x", "building.drif", "building.drift", kind.rules[0].id)]
    faults = list(waiver_faults(waivers, [(kind.name, "B1")]))
    for field in (*kind.fields, *LABELS):
        bad = [changed(changed(kind.example, {field.name: 1}), {field.name: value}) for value in BAD_VALUES]
        faults += [fault for _, fault in member_faults(bad)]
    yield from ((fault.message, fault.described()) for fault in faults)


@pytest.mark.slow
@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_messages_about_generated_members_are_translated_without_their_english(kind):
    found = {english: JAPANESE.stored("reworded", holder) for english, holder in stored_messages(kind) if english}
    assert len(found) > 20
    fail_with(english for english, text in found.items() if text == "reworded" or ENGLISH.search(text))


def shaken(name):
    return ANALYSIS, bundled(name) | {"motions": bundled(name)["motions"][:1]}


@pytest.mark.slow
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
    subject = Subject(
        job_type.name, body, job_type.compute(body, workspace), workspace.files.__getitem__, workspace.record
    )
    sheet = re.sub(r"<(style|math)\b.*?</\1>", "<>", render_sheet(subject, "ja"), flags=re.DOTALL)
    shown = (html.unescape(text).strip() for text in re.split(r"<[^>]*>", sheet))
    kept = "\n".join(
        [*(entry.string for _, entry in ENTRIES), json.dumps(body)]
    )  # such as the names of papers, and users' text
    prose = re.compile(r"[A-Z][a-z]{3,}|[a-z]{2,} [a-z]{2,}")
    fail_with(text for text in shown if any(words not in kept for words in prose.findall(text)))


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (Bounds(at_least=0, below=1).fault(2), "0 以上 1 未満にしてください（入力値: 2）"),
        (Bounds().fault("{text} \\1"), '数値にしてください（入力値: "{text} \\\\1"）'),
        (Bounds().fault([]), "数値にしてください（入力値: リスト）"),
        (Message("job_already_ended", "{status}", status="cancelled"), "ジョブはすでに終了しています（状態: 中止）。"),
        (sentences([Message("no_such_job", "Reworded."), verbatim("Jobs")]), "該当するジョブはありません。Jobs"),
        (Message("of_a_pack", "is required"), "is required"),
        (Message("job_already_ended", "Of {other} arguments", other=1), "Of 1 arguments"),
    ],
)
def test_a_message_goes_by_its_code_and_keeps_its_values(message, expected):
    assert JAPANESE(message) == expected
    assert JAPANESE.stored(str(message), json.loads(json.dumps(message.coded()))) == expected
    assert translator("en")(message) == message


def test_english_reads_no_catalogue():
    code = (
        "import sys; from services.foundations.language import translator;"
        "translator('en')('Jobs'); translator('en').stored('is required', {}); sys.exit('babel' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=texts.ROOT, check=True)
