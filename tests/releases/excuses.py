"""Which differences of a replay a new or raised rule accounts for."""

import re

CHECK = re.compile(r"(?P<subject>(members\[\d+\]\.)?)checks\[(?P<rule>[^]]+)\](?P<field>.*)")


def unexcused(replay, stored):
    """The paths of the differences that are neither in a changed rule's checks nor follow from those."""
    changed = {each["rule"] for each in replay["changed_rules"]}
    found = {each["path"]: each for each in replay["differences"]}
    own = [check for path in found if (check := CHECK.fullmatch(path)) and check["rule"] in changed]
    excused = {check.string for check in own}
    for check in own:
        subject = check["subject"]
        if _changes_verdict(check["field"], found[check.string]):
            excused |= {f"{subject}verdict", f"{subject}waived", "verdict", "summary.waived"}
            if subject and f"{subject}verdict" in found:
                excused |= {f"summary.{found[f'{subject}verdict'][side]}" for side in ("stored", "now")}
        if subject and check["rule"] in _governing(subject, found, stored):
            # A sizing repeats both for each of its candidates.
            places = (subject.replace("members", name) for name in ("members", "best", "nearest"))
            excused |= {f"{place}{name}" for place in places for name in ("governing", "ratio")}
    return [path for path in found if path not in excused]


def _changes_verdict(field, difference):
    if field:
        return field == ".verdict"
    return (difference["stored"] or difference["now"])["verdict"] not in ("pass", "not_applicable")


def _governing(subject, found, stored):
    """The rule that governed a member, and the one that does now."""
    before = stored["members"][int(re.search(r"\d+", subject)[0])]["governing"]
    return before, found.get(f"{subject}governing", {"now": before})["now"]
