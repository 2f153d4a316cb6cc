"""A comparison in the terminal, as lines that also read well in the log of a build."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from api_spec.comparisons import ComparedJob, Comparison
from rules.comparison.result_types import ChangedMember, ComparedMember, FixedMember, Marked, Relaxation, Standing
from services.outputs.formats import ratio_text

_MOST = 50  # entries of a list, or inputs of an entry, without --details
T = TypeVar("T")


def comparison_lines(comparison: Comparison, details: bool) -> Iterator[str]:
    def listed(title: str, entries: Sequence[T], line: Callable[[T], str]) -> Iterator[str]:
        shown = entries if details else entries[:_MOST]
        yield f"{title}: {len(entries):,}"
        yield from (f"  {line(entry)}" for entry in shown)
        if len(shown) < len(entries):
            yield f"  and {len(entries) - len(shown):,} more, which --details shows"

    yield f"Earlier: {_job(comparison['earlier'])}"
    yield f"Later:   {_job(comparison['later'])}"
    yield ""
    yield from listed("Newly failing", comparison["newly_failing"], _member)
    yield from listed("Relaxed", comparison["relaxed"], _relaxation)
    yield from listed("Fixed", comparison["fixed"], _fixed)
    yield from listed("Added", comparison["added"], _member)
    yield from listed("Removed", comparison["removed"], _member)
    yield from listed("Changed", comparison["changed"], lambda entry: _changed(entry, details))
    yield f"Unchanged: {comparison['unchanged']:,}"


def _job(job: ComparedJob) -> str:
    names = [job["type"], job["id"], job["title"], *(f"{name}={value}" for name, value in job["labels"].items())]
    return f"{job['verdict'].upper()} ({', '.join(filter(None, names))})"


def _name(entry: Marked) -> str:
    return f"{entry['mark']} [{entry['external_id']}]" if "external_id" in entry else entry["mark"]


def _standing(standing: Standing | None) -> str:
    if standing is None:
        return "absent"
    ratio = "" if standing["ratio"] is None else f" {ratio_text(standing['ratio'])}"
    return standing["verdict"].upper() + ratio


def _turn(entry: ComparedMember) -> str:
    return f"{_name(entry)}: {_standing(entry['before'])} -> {_standing(entry['after'])}"


def _member(entry: ComparedMember) -> str:
    latest = entry["after"] or entry["before"]
    return _turn(entry) + (f" ({', '.join(latest['not_passing'])})" if latest and latest["not_passing"] else "")


def _fixed(entry: FixedMember) -> str:
    if entry["waived"]:
        return f"{_turn(entry)}, with {', '.join(entry['waived'])} WAIVED"
    return _turn(entry) + (", with something RELAXED" if entry["relaxed"] else "")


def _relaxation(entry: Relaxation) -> str:
    if "reason" in entry:
        return f"{_name(entry)}: {entry['rule']}. {entry['message']} Reason: {entry['reason']}"
    what = entry.get("rule", entry["path"])
    return f"{_name(entry)}: {what} {_value(entry['before'])} -> {_value(entry['after'])}. {entry['message']}"


def _changed(entry: ChangedMember, details: bool) -> str:
    inputs = entry["inputs"] if details else entry["inputs"][:_MOST]
    parts = [f"{each['path']} {_value(each['before'])} -> {_value(each['after'])}" for each in inputs]
    if len(inputs) < len(entry["inputs"]):
        parts.append(f"and {len(entry['inputs']) - len(inputs):,} more")
    for each in entry["ratios"] if details else ():
        parts.append(f"{each['rule']} {ratio_text(each['before'])} -> {ratio_text(each['after'])}")
    return "; ".join([_turn(entry), *parts])


def _value(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)[:80]
