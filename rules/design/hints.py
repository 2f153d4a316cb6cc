"""Single changes of a design dimension that make a failing member pass."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, cast

import numpy as np

from calc.equation import Array
from rules.design.notices import notices
from rules.engine import Choice, Dimension, Input, Kind
from rules.engine.batch import Batch, Mask
from rules.engine.json_types import Json
from rules.engine.limits import within_limits
from rules.engine.messages import Message, put_code, verbatim
from rules.engine.paths import with_values
from rules.engine.plausible import is_plausible_inputs
from rules.engine.result_types import (
    Hint,
    Hints,
    Judged,
)
from rules.engine.results import needs
from rules.engine.verdicts import Verdict, assess
from rules.members import batches, check_members, member_faults
from rules.registry import kinds
from rules.waivers import Waivers

MOST_HINTS = 3
AT_ONCE = 250  # members between two reports of progress
FEW = 20  # members of a variant. With more, one assessment for each dimension is quicker than one for them all
NOT_ENOUGH = Message(
    "hints.not_enough",
    "No change of a single dimension makes the member pass. Use sizing to vary several dimensions together.",
)
INCOMPLETE = Message("hints.incomplete", "The member would stay incomplete after any change: {reason}")
IMPLAUSIBLE = Message(
    "hints.implausible", "No change is suggested, because an input is not plausible. Correct that input first."
)
CONFIRM = Message(
    "hints.confirm",
    "This changes the stiffness or the strength of the member, so confirm that the demands you gave are still valid.",
)


class Change(NamedTuple):
    size: float  # relative, so that fields can be compared
    path: str
    old: Any
    new: Any
    dimension: Dimension


def hints_for(
    members: Sequence[Json], results: Sequence[Judged], waivers: Waivers, progress: Callable[[float], None]
) -> list[Hints]:
    """What to add to each member's result, which is nothing unless it fails."""
    alike: dict[str, list[int]] = {}
    for position, (member, result) in enumerate(zip(members, results, strict=True)):
        if result["verdict"] == "fail":
            alike.setdefault(_identity(member, waivers), []).append(position)
    groups, additions = list(alike.values()), [Hints() for _ in members]
    for start in range(0, len(groups), AT_ONCE):
        progress(start / len(groups))
        some = groups[start : start + AT_ONCE]
        found = _hints([members[group[0]] for group in some], [results[group[0]] for group in some], waivers)
        for group, hints in zip(some, found, strict=True):
            for position in group:
                additions[position]["hints"] = hints
                if not hints:
                    additions[position]["hints_note"] = note = _note(results[position])
                    put_code(additions[position], note)
    return additions


def _identity(member: Json, waivers: Waivers) -> str:
    waived = list(waivers.of_mark(kinds()[member["kind"]], member["mark"]))
    return json.dumps([member | {"mark": "", "external_id": ""}, waived], sort_keys=True)


def _note(result: Judged) -> Message:
    unchecked = [check for check in result["checks"] if check["verdict"] == "not_checked" and "advisory" not in check]
    if any(is_plausible_inputs(check["rule"]) for check in unchecked):
        return IMPLAUSIBLE
    reasons = (check["reason"] for check in unchecked if check.get("code") == "needs")
    missing = dict.fromkeys(
        field for reason in reasons for field in cast(list[str], verbatim(reason).arguments["fields"])
    )
    return INCOMPLETE.filled(reason=needs(list(missing))) if missing else NOT_ENOUGH


def _hints(members: Sequence[Json], results: Sequence[Judged], waivers: Waivers) -> list[list[Hint]]:
    """The arrays only propose. Each hint is then validated and checked as a member of its own."""
    proposed = [
        (position, change)
        for position, changes in enumerate(_changes(members, waivers))
        for change in sorted(changes, key=lambda change: change.size)[:MOST_HINTS]
    ]
    changed = [with_values(members[position], {change.path: change.new}) for position, change in proposed]
    while faults := member_faults(changed):
        for index in sorted({index for index, _ in faults}, reverse=True):
            del proposed[index], changed[index]
    hints: list[list[Hint]] = [[] for _ in members]
    after = check_members(changed, waivers)
    noticed = notices([members[at] for at, _ in proposed], [results[at] for at, _ in proposed], changed, after)
    for (position, change), result, effects in zip(proposed, after, noticed, strict=True):
        if result["verdict"] == "pass":
            hint: Hint = {
                "path": change.path,
                "from": change.old,
                "to": change.new,
                "governing": result["governing"],
                "ratio": result["ratio"],
                "message": f"{change.path} {change.old} → {change.new}",
                "warnings": effects["warnings"],
                "outside_tested_range": effects["outside_tested_range"],
            }
            if change.dimension.changes_response:
                hint["note"] = CONFIRM
                put_code(hint, CONFIRM)
            hints[position].append(hint)
    return hints


def _changes(members: Sequence[Json], waivers: Waivers) -> list[list[Change]]:
    """Find, for each member, the smallest passing change of every dimension that has one."""
    changes: list[list[Change]] = [[] for _ in members]
    for kind, positions, batch in batches(dict(enumerate(members))):
        reasons = waivers.reasons(kind, [members[position]["mark"] for position in positions])
        waived = {rule: np.array([[reason is not None] for reason in why]) for rule, why in reasons.items()}
        dimensions = [dimension for dimension in kind.all_of(Dimension) if batch.get(dimension.field) is not None]
        trial, smallest = _Trial(kind, batch, waived), {dimension: dict[int, Change]() for dimension in dimensions}
        together = [dimensions] if len(positions) <= FEW else [[dimension] for dimension in dimensions]
        for index, change in chain(*map(trial.numbers, together), trial.options(dimensions)):
            found = smallest[change.dimension]
            if index not in found or change.size < found[index].size:
                found[index] = change
        for dimension, found in smallest.items():
            for index, change in found.items():
                if not kind.overrides_hiding(members[positions[index]], dimension.field):
                    changes[positions[index]].append(change)
    return changes


class _Sizes(NamedTuple):
    """The sizes that are tried for one number, in a row for each member."""

    dimension: Dimension
    field: Input
    entry: int | None  # in a list
    old: Array
    new: Array


class _Trial(NamedTuple):
    """Tries changes on a batch, with the members along the first axis and the changes along the second."""

    kind: Kind
    batch: Batch
    waived: dict[str, Mask]

    def numbers(self, dimensions: Sequence[Dimension]) -> Iterator[tuple[int, Change]]:
        """The sizes of these dimensions stand side by side, and are assessed at once."""
        if not (tried := list(self._sizes(dimensions))):
            return
        ends = np.cumsum([0, *(sizes.new.shape[1] for sizes in tried)]).tolist()
        places = [slice(start, end) for start, end in pairwise(ends)]
        columns: dict[str, Array] = {}
        for (_, field, entry, _, new), place in zip(tried, places, strict=True):
            if field.name not in columns:
                columns[field.name] = self.batch.columns[field.name][..., None].repeat(ends[-1], axis=-1)
            (columns[field.name] if entry is None else columns[field.name][entry])[:, place] = new
        trial, passing = self._passing(columns, ends[-1])
        for (dimension, field, entry, old, new), place in zip(tried, places, strict=True):
            passes = (passing & self._keeps(dimension, trial))[:, place] & field.bounds.admits(new)
            steps = np.abs(new - old[:, None]) / np.maximum(np.abs(old[:, None]), 1e-9)
            nearest, path = np.where(passes, steps, np.inf).argmin(axis=1), field.name.replace("[]", f"[{entry}]")
            for index in np.flatnonzero(passes.any(axis=1)).tolist():
                at = index, nearest[index]
                yield index, Change(steps[at], path, _plain(old[index]), _plain(new[at]), dimension)

    def options(self, dimensions: Sequence[Dimension]) -> Iterator[tuple[int, Change]]:
        for dimension in dimensions:
            if isinstance(field := dimension.field, Choice):
                old = self.batch[field]
                for new in dimension.sizes or field.options:
                    step = abs(field.options.index(new) - field.options.index(old)) / len(field.options)
                    trial, passing = self._passing({field.name: new}, 1)
                    for index in np.flatnonzero(passing & self._keeps(dimension, trial)).tolist():
                        yield index, Change(step, field.name, old, new, dimension)

    def _sizes(self, dimensions: Sequence[Dimension]) -> Iterator[_Sizes]:
        for dimension in dimensions:
            if not isinstance(field := dimension.field, Input):
                continue
            if "[]" in field.name:
                for entry, old in enumerate(self.batch.columns[field.name]):
                    yield _Sizes(dimension, field, entry, old, dimension.near(old))
            else:
                old = self.batch.spread(self.batch[field] / field.unit.factor)
                yield _Sizes(dimension, field, None, old, dimension.near(old))

    def _passing(self, changed: Mapping[str, Any], count: int) -> tuple[Batch, Mask]:
        columns = {name: v[..., None] if isinstance(v, np.ndarray) else v for name, v in self.batch.columns.items()}
        trial = Batch({**columns, **changed}, (*self.batch.shape, count))
        return trial, (assess(self.kind, trial, self.waived).verdict == Verdict.PASS) & within_limits(self.kind, trial)

    def _keeps(self, dimension: Dimension, trial: Batch) -> bool | Mask:
        held = self.batch.get(dimension.keeps)
        return True if held is None else trial[dimension.keeps] | ~self.batch.spread(held)[:, None]


def _plain(value: float) -> float:
    """The value without the noise of a change of unit, and whole where it can be."""
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() else value
