"""The validation page: the papers' values beside those that the code gives now."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from docs.braced_validation import braced_validation
from docs.frame_validation import frame_validation
from docs.inverse_validation import inverse_validation
from docs.markup import bullets, code, table
from docs.steel_validation import steel_specimens
from rules.engine import Kind
from rules.engine.json_types import Json
from rules.members import check_members
from rules.registry import kinds
from tests.reference.cases import cases_of, check_of, computed, member_named


class Basis(StrEnum):
    PUBLISHED = "published"
    REPEAT = "repeat"
    BACK_SOLVED = "back-solved"
    ASSUMED = "assumed"


MEANINGS = {
    Basis.PUBLISHED: "No input was fitted to this value. Only these comparisons are independent evidence.",
    Basis.REPEAT: "The value repeats another value in the paper, or follows from others. It adds no evidence.",
    Basis.BACK_SOLVED: "An input that the paper omits was fitted to such values. Agreement does not validate them.",
    Basis.ASSUMED: "The value depends on an input that the paper omits, and that we chose.",
}
# The words by which a reference case marks a basis; the first that matches holds.
MARKS = {Basis.BACK_SOLVED: "back-solve", Basis.ASSUMED: "assumed", Basis.REPEAT: "repeats|follows from"}
SPECIMENS = {"steel_brb": steel_specimens}  # the kinds that have a table of their own


@dataclass(frozen=True)
class Comparison:
    case: str
    name: str
    place: str
    published: float | str
    computed: float | str
    basis: Basis
    cause: str = ""

    def cells(self) -> list[str]:
        shown = [_shown(self.published, 7), _shown(self.computed, 5)]
        return [self.case, self.name, self.place, *shown, self.difference(), self.basis]

    def difference(self) -> str:
        if isinstance(self.published, str) or isinstance(self.computed, str) or self.published == 0:
            return "same" if self.published == self.computed else "differs"
        percent = round(100 * (self.computed / self.published - 1), 2)
        return f"{percent:+.2f} %" if percent else "0.00 %"


HEADINGS = ("Case", "Value", "In the paper", "Published", "Computed", "Difference", "Basis")


def _shown(value: float | str, digits: int) -> str:
    return value if isinstance(value, str) else f"{float(f'{value:.{digits}g}'):,.12g}"


def _compare(case: str, member: Json, expectation: Json, place: str, basis: Basis) -> Comparison:
    [result] = check_members([member])
    if "quantity" in expectation:
        name = code(expectation["quantity"])
    else:
        name = f"{code(expectation['rule'].partition('.')[2])} {expectation['field']}"
        if expectation["field"] in ("demand", "capacity") and (unit := check_of(result, expectation["rule"])["unit"]):
            name += f", {unit}"
    found = computed(result, expectation)
    return Comparison(case, name, place, expectation["value"], found, basis, expectation.get("cause", ""))


@dataclass(frozen=True)
class Evidence:
    """What one kind's reference cases show, with its entry of `validation.toml`."""

    kind: Kind
    notes: Json

    def expectations(self, *, published: bool) -> list[tuple[Json, Json]]:
        pairs = [(case, expectation) for case in cases_of(self.kind.name) for expectation in case.get("expect", ())]
        return [pair for pair in pairs if pair[1]["origin"].startswith("published") == published]

    def met(self) -> list[Comparison]:
        found = []
        for case, expectation in self.expectations(published=True):
            place = expectation["origin"].removeprefix("published: ").partition(";")[0]
            found.append(_compare(case["name"], case["member"], expectation, place, self._basis(case, expectation)))
        return found

    def missed(self) -> list[Comparison]:
        return [
            _compare(miss["case"], member_named(self.kind.name, miss["case"]), miss, miss["in"], Basis(miss["basis"]))
            for miss in self.notes.get("missed", ())
        ]

    def _basis(self, case: Json, expectation: Json) -> Basis:
        about = f"{expectation.get('quantity') or expectation['rule']} {expectation['origin']}"
        for basis, pattern in self.notes.get("basis", {}).items():
            if re.search(pattern, about):
                return Basis(basis)
        marked = f"{expectation['origin']} {case['name']}"
        return next((basis for basis, mark in MARKS.items() if re.search(mark, marked)), Basis.PUBLISHED)


def validation() -> Iterator[str]:
    notes = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    evidence = [Evidence(kind, notes.get(name, {})) for name, kind in kinds().items()]
    yield "# Validation"
    yield (
        "This page compares the values that are printed in the papers with those that kentei computes. Most of the "
        "printed values come from a paper's own equations. Agreement therefore shows that kentei follows the paper. "
        "It does not show that the paper is right. The column *Basis* tells you how much each comparison proves:"
    )
    yield bullets(f"**{basis.capitalize()}**: {meaning}" for basis, meaning in MEANINGS.items())
    yield (
        "**Derived** values were calculated separately from our own reading of the equations. They can reveal "
        "mistakes in the code, but they do not validate the method, so this page only counts them. The tests require "
        "each value that agrees, and each derived value, to stay within the tolerance of its [reference "
        "case](../../tests/reference). The difference is computed / published − 1. It includes the rounding of the "
        "printed value."
    )
    yield "## Members"
    yield table(["Kind", *(f"Agree: {basis}" for basis in Basis), "Do not agree", "Derived"], map(_counts, evidence))
    yield "These are the numbers of rows in the tables below. The text under each kind describes further differences."
    for each in evidence:
        yield from _kind(each)
    yield from inverse_validation()
    yield from frame_validation()
    yield from braced_validation()


def _counts(evidence: Evidence) -> list[str]:
    met = Counter(comparison.basis for comparison in evidence.met())
    counts = [*(met[basis] for basis in Basis), len(evidence.missed()), len(evidence.expectations(published=False))]
    return [f"[{code(evidence.kind.name)}](#{evidence.kind.name})", *map(str, counts)]


def _kind(evidence: Evidence) -> Iterator[str]:
    kind, notes, met, missed = evidence.kind, evidence.notes, evidence.met(), evidence.missed()
    yield f"### {kind.name}"
    yield f"{kind.title}. [Its page](kinds/{kind.name}.md) gives the source, the method and the assumptions."
    if not met:
        yield "**There is no published value to compare with, so this kind is not validated.**"
    if "summary" in notes:
        yield notes["summary"].strip()
    if kind.name in SPECIMENS:
        yield from SPECIMENS[kind.name]()
    if missed or "also_missed" in notes:
        yield "#### Values that do not agree"
    if missed:
        yield table([*HEADINGS, "Cause"], ([*miss.cells(), miss.cause] for miss in missed))
    if "also_missed" in notes:
        yield bullets(notes["also_missed"])
    if met:
        yield "#### Values that agree"
    for basis in Basis:
        yield from _folded(basis, [comparison for comparison in met if comparison.basis is basis])


def _folded(basis: Basis, comparisons: Sequence[Comparison]) -> Iterator[str]:
    if comparisons:
        opened = " open" if basis is Basis.PUBLISHED else ""
        yield f"<details{opened}><summary>{basis.capitalize()}: {len(comparisons)}</summary>"
        yield table(HEADINGS, (comparison.cells() for comparison in comparisons))
        yield "</details>"
