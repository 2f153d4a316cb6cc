"""Waivers: rules that a submission sets aside, with a reason, for one mark or for all."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from rules.engine import Kind
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.quoting import NO_SUGGESTION, shown, suggestion
from rules.registry import all_rules

LONGEST_REASON = 2000  # characters, in a waiver and in a check
_EXCERPT = 500


class Waiver(NamedTuple):
    rule: str
    reason: str
    mark: str | None = None


def waivers_in(request: Mapping[str, Any]) -> list[Waiver]:
    return [Waiver(**waiver) for waiver in request.get("waivers", ())]


class Waivers:
    def __init__(self, waivers: Iterable[Waiver] = ()) -> None:
        reasons: dict[str, dict[str | None, dict[str, None]]] = {}
        for rule, reason, mark in waivers:
            reasons.setdefault(rule, {}).setdefault(mark, {})[reason] = None
        self._reasons = {rule: {m: _joined(list(why)) for m, why in marks.items()} for rule, marks in reasons.items()}

    @classmethod
    def of(cls, request: Mapping[str, Any]) -> "Waivers":
        return cls(waivers_in(request))

    def reasons(self, kind: Kind, marks: Sequence[str | None]) -> dict[str, list[str | None]]:
        """Give every mark's reason or None, for each waived rule of the kind. A mark's own reason comes first."""
        return {
            rule.id: [by_mark.get(mark) or by_mark.get(None) for mark in marks]
            for rule in kind.rules
            if (by_mark := self._reasons.get(rule.id))
        }

    def of_mark(self, kind: Kind, mark: str | None) -> dict[str, str]:
        """The reason of each rule that is waived for this mark."""
        return {rule: reason for rule, (reason,) in self.reasons(kind, [mark]).items() if reason is not None}


def _joined(reasons: Sequence[str]) -> str:
    """Every member that is covered repeats this text, so its length is bounded. The request keeps all the reasons."""
    whole, first = "; ".join(reasons), reasons[0]
    if len(whole) <= LONGEST_REASON or len(reasons) == 1:
        return whole
    excerpt = f"{first}; " if len(first) <= _EXCERPT else first[:_EXCERPT]
    return f"{excerpt}… (+{len(reasons) - 1:,})"


NO_WAIVERS = Waivers()


def waiver_faults(waivers: Sequence[Waiver], subjects: Collection[tuple[str, str | None]]) -> Iterator[Fault]:
    """`subjects` holds the kind and the mark of everything that the request checks."""
    present = {*subjects, *((kind, None) for kind, _ in subjects)}
    for index, (rule, _, mark) in enumerate(waivers):
        path, kind = f"waivers[{index}]", rule.partition(".")[0]
        if rule not in all_rules():
            hint = suggestion(rule, all_rules()) if index < 100 else NO_SUGGESTION  # suggestions are slow
            yield Fault(
                f"{path}.rule", Message("waiver.unknown_rule", "is not a known rule{suggestion}", suggestion=hint)
            )
        elif (kind, None) not in present:
            yield Fault(
                f"{path}.rule",
                Message("waiver.no_such_kind", "matches no member: the request has no {kind}", kind=kind),
            )
        elif (kind, mark) not in present:
            yield Fault(
                f"{path}.mark",
                Message(
                    "waiver.no_such_mark", "matches no member: no {kind} is marked {mark}", kind=kind, mark=shown(mark)
                ),
            )
