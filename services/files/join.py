"""Joins a model's elements with their design data, from property sets or the rows of a schedule."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from rules.engine.behaviour import BraceBehaviour
from rules.engine.faults import MOST_FAULTS, Fault, join_path, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.paths import value_at
from rules.engine.quoting import shown
from rules.engine.result_types import Notice, notice
from rules.engine.values import LONGEST_NAME
from rules.members import batches, member_faults
from rules.registry import kinds
from rules.repeated_marks import TWO_SECTIONS, with_two
from services.files.elements import BODY_TOLERANCE, Element, Row

UNKNOWN = "unknown"  # the kind of a brace that has no design data
LENGTH = "length_mm"
LENGTH_TOLERANCE = 0.01
_NO_AXIS = Message(
    "model.no_axis",
    "is required, since the element has no axis and its body may be shorter than the distance between its pins",
)
_NAMES = ("external_id", "mark")  # the first that a row has says which elements it is for


@dataclass
class Joined:
    element: Element
    row: Row | None
    member: Json = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    has_data: bool = False

    def warn(self, message: Message, id: str | None = None) -> None:
        self.warnings.append(notice(message, id))

    def place(self, path: str) -> str:
        element = f"Element {self.element.external_id} ({_mark_of(self.element)})"
        whole = path.partition("[")[0]  # a list comes from one source
        in_row = self.row and (
            value_at(self.row.fields, whole) is not None or value_at(self.element.design, whole) is None
        )
        return ", ".join(filter(None, [element, self.row.locate(path) if self.row and in_row else path]))


def join(elements: Sequence[Element], rows: Sequence[Row]) -> list[Joined]:
    """Joins each element, in order, with its valid design data if it has any. Raises InvalidInput with every fault."""
    faults: list[Fault] = []
    joined = [Joined(*pair) for pair in zip(elements, _rows_of(elements, rows, faults), strict=True)]
    for each in joined:
        faults += [Fault(Joined(each.element, None).place(path), text) for path, text in each.element.faults]
        faults += _fill(each)
    designed = [each for each in joined if each.has_data]
    for index, (path, text) in member_faults([each.member for each in designed]):
        faults.append(Fault(designed[index].place(path), text))
    refuse_any(faults[:MOST_FAULTS])
    _compare_lengths(designed)
    repeated = with_two((each.member["mark"], each.element.section) for each in designed if each.element.section)
    for each in designed:
        if each.member["mark"] in repeated:
            each.warnings.append(TWO_SECTIONS)
    return joined


def _mark_of(element: Element) -> str:
    names = (element.design.get("mark"), element.mark, element.name, element.external_id)
    return next((str(name).strip() for name in names if name and str(name).strip()), UNKNOWN)[:LONGEST_NAME]


def _plain(name: object) -> str:
    """Normalises a name but keeps its letter case: drawings tell G1 from g1, and so do GlobalIds."""
    return unicodedata.normalize("NFKC", str(name)).strip()


def _keys_of(element: Element) -> list[tuple[str, str]]:
    """Gives the names by which a row may be for this element. The first that a row has counts."""
    whole_id, whole_mark = element.whole or (None, None)
    ids, marks = (element.external_id, whole_id), (_mark_of(element), whole_mark)
    return [(key, _plain(name)) for key, names in zip(_NAMES, (ids, marks), strict=True) for name in names if name]


def _rows_of(elements: Sequence[Element], rows: Sequence[Row], faults: list[Fault]) -> list[Row | None]:
    by_key: dict[tuple[str, str], Row] = {}
    for row in rows:
        name = next((name for name in _NAMES if name in row.fields), None)
        if name is None:
            faults.append(
                Fault(row.locate("mark"), Message("model.row_without_mark", "is required, unless external_id is given"))
            )
        elif (first := by_key.setdefault((name, _plain(row.fields[name])), row)) is not row:
            faults.append(
                Fault(
                    row.locate(name),
                    Message("model.repeated_row", "names the same elements as {place}", place=first.locate(name)),
                )
            )
    keys = [_keys_of(each) for each in elements]
    chosen = [next((key for key in own if key in by_key), own[0]) for own in keys]
    used, marked = set(chosen), {key for own in keys for key in own}
    for key, row in by_key.items():
        if key in used:
            continue
        if key in marked:
            faults.append(
                Fault(
                    row.locate(key[0]),
                    Message("model.unused_row", "is not used: each element with this mark has a row of its own"),
                )
            )
        else:
            faults.append(
                Fault(
                    row.locate(key[0]),
                    Message(
                        "model.unmatched_row",
                        "matches no brace of the model: no brace has the mark or id {name}",
                        name=shown(key[1]),
                    ),
                )
            )
    return [by_key.get(key) for key in chosen]


def _fill(joined: Joined) -> Iterator[Fault]:
    element, stated = joined.element, joined.row.fields if joined.row else {}
    for note in element.notes:
        joined.warn(note, "model.note")
    names = {"mark": stated.get("mark", _mark_of(element)), "external_id": element.external_id}
    own, given = ({key: data[key] for key in data if key not in _NAMES} for data in (element.design, stated))
    joined.has_data = bool(own or joined.row)
    if not joined.has_data:
        joined.member = {"kind": UNKNOWN} | names
        return
    marks = filter(None, (element.mark, element.whole and element.whole.mark))
    if element.mark and _plain(names["mark"]) not in map(_plain, marks):
        joined.warn(
            Message("model.mark_differs", "In the model, the mark of this element is {mark}.", mark=element.mark)
        )
    replaced: list[str] = []
    member = joined.member = _merged(own, given, "", replaced) | names
    if "kind" in replaced:
        yield Fault(
            joined.place("kind"),
            Message(
                "model.kind_differs", "differs from the model's property set, which is for {kind}", kind=own["kind"]
            ),
        )
    elif replaced:
        joined.warn(Message("model.overridden", "The schedule replaces the model's value of {names}.", names=replaced))
    kind = kinds().get(str(member.get("kind")))
    if element.axis_disagrees and kind and LENGTH in {*kind.layout.required_keys, *member}:
        yield from _require_longer_length(joined)
    elif kind and LENGTH in kind.layout.required_keys and LENGTH not in member and element.length_mm:
        member[LENGTH] = element.length_mm
        if element.length_is_of_body:
            yield Fault(joined.place(LENGTH), _NO_AXIS)
        joined.warn(
            Message(
                "model.length_from_geometry",
                "No length is stated, so the model's {length} mm is used.",
                length=f"{element.length_mm:.1f}",
            )
        )


def _require_longer_length(joined: Joined) -> Iterator[Fault]:
    """A stated length may have been copied from the axis that is too short."""
    drawn, stated = joined.element.length_mm or 0, joined.member.get(LENGTH)
    if stated is None or (isinstance(stated, int | float) and stated * (1 + BODY_TOLERANCE) < drawn):
        joined.member.setdefault(LENGTH, drawn)
        yield Fault(
            joined.place(LENGTH),
            Message(
                "model.axis_disagrees",
                "must be stated, because the element's axis and body disagree. It must not be shorter than the length"
                " in the model, {length} mm. Correct the model if that length is wrong",
                length=f"{drawn:.1f}",
            ),
        )


def _merged(under: Json, over: Json, path: str, replaced: list[str]) -> Json:
    """Merges field by field, but a list as a whole: its entries need not be the same ones."""
    merged = under | over
    for key in over:
        if isinstance(under.get(key), dict) and isinstance(over[key], dict):
            merged[key] = _merged(under[key], over[key], join_path(path, key), replaced)
        elif under.get(key, over[key]) != over[key]:
            replaced.append(join_path(path, key))
    return merged


def _core_lengths(designed: Sequence[Joined]) -> dict[int, float]:
    """Where a brace states no overall length, gives that of the part which must fit in the element, by position."""
    lengths: dict[int, float] = {}
    members = {index: each.member for index, each in enumerate(designed) if LENGTH not in each.member}
    for kind, positions, batch in batches(members):
        if kind.behaviour and issubclass(kind.behaviour, BraceBehaviour) and (length := kind.behaviour.length):
            lengths.update(zip(positions, np.ravel(batch.spread(batch[length])).tolist(), strict=True))
    return lengths


def _compare_lengths(designed: Sequence[Joined]) -> None:
    cores = _core_lengths(designed)
    for index, each in enumerate(designed):
        drawn, stated, core = each.element.length_mm, each.member.get(LENGTH), cores.get(index)
        if not drawn:
            if stated or core:
                each.warn(Message("model.length_unknown", "The model gives no length to compare with the stated one."))
        elif stated and abs(stated - drawn) > LENGTH_TOLERANCE * drawn:
            each.warn(
                Message(
                    "model.length_differs",
                    "The stated length is {stated} mm, but the model's is {drawn} mm.",
                    stated=f"{stated:.1f}",
                    drawn=f"{drawn:.1f}",
                )
            )
        elif core and core - drawn > LENGTH_TOLERANCE * drawn:
            each.warn(
                Message(
                    "model.core_too_long",
                    "The core is {core} mm long, but the element in the model is only {drawn} mm long.",
                    core=f"{core:.1f}",
                    drawn=f"{drawn:.1f}",
                ),
                "model.length_differs",
            )
