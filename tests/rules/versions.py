"""Stored results, which tie each rule's version to what it computes. `python -m tests.rules.versions` updates them."""

import json
import math
import sys
from pathlib import Path

from rules.building.placements import check_on_cases
from rules.engine import Observed
from rules.engine.cases import Case
from rules.members import check_members, member_faults
from rules.registry import kinds
from rules.waivers import NO_WAIVERS
from tests.reference.cases import cases_of
from tests.rules.generators import random_members

STORE = Path(__file__).parent / "stored_results"
TOLERANCE = 1e-9  # leaves room for another CPU's last digits


class Refused(Exception):
    pass


def read(kind, folder=STORE):
    """The first line of a file holds the versions; each other, a member and every rule's verdict, demand, capacity."""
    path = folder / f"{kind.name}.jsonl"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else ["{}"]
    versions, *rows = map(json.loads, lines)
    return versions, [row[0] for row in rows], [dict(zip(versions, row[1:], strict=True)) for row in rows]


def versions_of(kind):
    return {rule.id: rule.version for rule in kind.rules}


def outcomes(members):
    """A member that has `observed` is checked on those demands. A rule that its result does not list has passed."""
    results = check_members(as_stated(members))
    for index, member in enumerate(members):
        if "observed" in member:
            results[index] = check_on_cases(*as_stated([member]), [Case({}, member["observed"])], NO_WAIVERS)
    return [
        {rule.id: ["pass", None, None] for rule in kinds()[result["kind"]].rules}
        | {c["rule"]: [c["verdict"], _rounded(c["demand"]), _rounded(c["capacity"])] for c in result["checks"]}
        for result in results
    ]


def as_stated(members):
    return [{key: value for key, value in member.items() if key != "observed"} for member in members]


def unversioned_changes(kind, folder=STORE):
    """A message for each rule whose version fell, or whose results changed while its version stayed."""
    versions, members, stored = read(kind, folder)
    valid = _valid_positions(members)
    fresh = dict(zip(valid, outcomes([members[index] for index in valid]), strict=True))
    messages = []
    for rule in kind.rules:
        if rule.version < versions.get(rule.id, 0):
            messages.append(f"{rule.id}: the version fell from {versions[rule.id]} to {rule.version}")
        elif rule.version == versions.get(rule.id):
            pairs = ((index + 2, stored[index][rule.id], now[rule.id]) for index, now in fresh.items())
            if change := next((pair for pair in pairs if not _agree(*pair[1:])), None):
                line, old, new = change
                messages.append(f"{rule.id}: raise its version, for line {line} has changed from {old} to {new}")
    return messages


def update(kind, folder=STORE):
    """Keeps the stored members that are still valid, and adds any that bring a rule to a verdict not yet stored."""
    if changes := unversioned_changes(kind, folder):
        raise Refused("\n".join(changes))
    _, members, _ = read(kind, folder)
    members = [members[index] for index in _valid_positions(members)]
    drawn = _well_conditioned(random_members(kind, seed=2, count=300))
    drawn.append(kind.example | {"observed": {term.name: 0.01 for term in kind.all_of(Observed)}})
    members = members or [dict(kind.example), *(case["member"] for case in cases_of(kind.name)), *drawn[:20]]
    seen = {pair for outcome in outcomes(members) for pair in _verdicts(outcome)}
    for member, outcome in zip(drawn, outcomes(drawn), strict=True):
        if not _verdicts(outcome) <= seen:
            seen |= _verdicts(outcome)
            members.append(member)
    versions = versions_of(kind)
    rows = [[member, *map(outcome.get, versions)] for member, outcome in zip(members, outcomes(members), strict=True)]
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in [versions, *rows])
    folder.mkdir(exist_ok=True)
    (folder / f"{kind.name}.jsonl").write_text(text, encoding="utf-8", newline="\n")


def _rounded(number):
    return None if number is None else float(f"{number:.12g}")


def _agree(old, new):
    return all(
        math.isclose(a, b, rel_tol=TOLERANCE) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(old, new, strict=True)
    )


def _verdicts(outcome):
    return {(rule, verdict, demand is None) for rule, (verdict, demand, _) in outcome.items()}


def _valid_positions(members):
    faulty = {index for index, _ in member_faults(as_stated(members))}
    return [index for index in range(len(members)) if index not in faulty]


def _well_conditioned(members):
    """Those whose results do not hang on the last digits, where CPUs differ."""
    nudged = json.loads(json.dumps(members), parse_float=lambda text: float(text) * (1 + 1e-12))
    return [
        member
        for member, exact, near in zip(members, outcomes(members), outcomes(nudged), strict=True)
        if all(_agree(exact[rule], near[rule]) for rule in exact)
    ]


def main():
    refusals = []
    for kind in kinds().values():
        try:
            update(kind)
        except Refused as refusal:
            refusals.append(str(refusal))
    sys.exit("\n".join(refusals) or 0)


if __name__ == "__main__":
    main()
