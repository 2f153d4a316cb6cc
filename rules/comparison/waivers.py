"""The waivers that the later of two jobs adds or widens."""

from collections.abc import Iterable, Iterator, Sequence

from rules.comparison.result_types import Marked, Relaxation, relaxation
from rules.engine.messages import Message
from rules.engine.result_types import Check
from rules.waivers import Waiver

_ADDED = Message("relaxed.waiver_added", "A waiver was added.")
_WIDENED = Message("relaxed.waiver_widened", "A waiver was extended to all marks.")
_COVERS_MORE = Message("relaxed.waiver_covers_more", "An existing waiver now also covers this check.")


class NewWaivers:
    def __init__(self, earlier: Sequence[Waiver], later: Sequence[Waiver]) -> None:
        known, self._rules = {(each.rule, each.mark) for each in earlier}, {each.rule for each in earlier}
        self._new = {(rule, mark): reason for rule, reason, mark in later if not {(rule, mark), (rule, None)} & known}
        self._listed: set[tuple[str, str | None]] = set()

    def of_checks(self, marked: Marked, before: Iterable[Check], after: Iterable[Check]) -> Iterator[Relaxation]:
        """Give one entry for each check that is waived now and was not before."""
        verdicts = {check["rule"]: check["verdict"] for check in before}
        for check in after:
            rule = check["rule"]
            if check["verdict"] != "waived" or verdicts.get(rule) == "waived":
                continue
            new = [key for key in ((rule, marked["mark"]), (rule, None)) if key in self._new]
            self._listed.update(new[:1])
            why = self._why(*new[0]) if new else _COVERS_MORE
            yield _entry(marked, rule, check.get("reason", ""), why, verdicts.get(rule))

    def without_effect(self, mark_of_job: str) -> Iterator[Relaxation]:
        """The new waivers that no check has shown. They change nothing yet, but will in a later revision."""
        for (rule, mark), reason in self._new.items():
            if (rule, mark) not in self._listed:
                yield _entry({"mark": mark or mark_of_job}, rule, reason, self._why(rule, mark), None)

    def _why(self, rule: str, mark: str | None) -> Message:
        return _WIDENED if mark is None and rule in self._rules else _ADDED


def _entry(marked: Marked, rule: str, reason: str, why: Message, before: str | None) -> Relaxation:
    return {**relaxation(marked, "waivers", before, "waived", why), "rule": rule, "reason": reason}
