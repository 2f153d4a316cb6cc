"""Valid members of any kind, from plausible to absurd."""

import copy
import random

from rules.engine import Choice, Flag, Group, Observed, Rows
from rules.engine.cases import Case
from rules.engine.messages import verbatim
from rules.members import member_faults
from tests.reference.cases import cases_of


def changed(member, changes):
    """A copy with values set by dotted path. None removes a field."""
    member = copy.deepcopy(member)
    for path, value in changes.items():
        _put(member, path, value)
    return member


def random_members(kind, seed, count):
    """`count` valid members, each a variation of the kind's example or of a reference case."""
    rng = random.Random(seed)
    parents = [dict(kind.example), *(case["member"] for case in cases_of(kind.name))]
    members = []
    for _ in range(20):
        tries = [_vary(kind, rng.choice(parents), parents, rng) for _ in range(count)]
        members += _valid(tries)
        if len(members) >= count:
            return members[:count]
    raise AssertionError(f"only {len(members)} of {20 * count} random members of {kind.name} are valid")


def random_cases(kind, rng, count):
    """What a member might go through in `count` runs, from nothing at all to far beyond any range."""

    def measured(term):
        usual = {"mm": 20, "kN": 500, "kNm": 100}.get(term.unit.label, 0.01)
        return usual * rng.choices([10 ** rng.uniform(-1, 0.5), 10 ** rng.uniform(-9, 9), 0.0], [16, 3, 1])[0]

    return [
        Case(
            {"run": run},
            {term.name: measured(term) for term in kind.all_of(Observed)},
            verbatim(f"runs[{run}] collapsed") if rng.random() < 0.05 else None,
        )
        for run in range(count)
    ]


def _valid(members):
    # Validation stops at a number of faults, so it is repeated until it finds none.
    while faulty := {index for index, _ in member_faults(members)}:
        members = [member for index, member in enumerate(members) if index not in faulty]
    return members


def _vary(kind, parent, parents, rng):
    member = copy.deepcopy(parent)
    for field in kind.inputs:
        for owner, key in _places(member, field.name):
            if key in owner and rng.random() < 0.3:
                owner[key] = _within(field, owner[key] * rng.uniform(0.9, 1.1))
    parts = [*kind.fields, *kind.all_of(Group, Rows)]
    for part in rng.sample(parts, rng.randint(0, min(4, len(parts)))):
        # What the member lacks is borrowed from a parent that has it.
        known = [owner[key] for other in parents for owner, key in _places(other, part.name) if key in owner]
        for owner, key in _places(member, part.name, create=True):
            value = _new_value(part, owner.get(key), known, rng)
            if value is None:
                owner.pop(key, None)
            else:
                owner[key] = copy.deepcopy(value)
    return member


def _new_value(part, value, known, rng):
    if isinstance(part, Group):
        return rng.choice(known) if value is None and known else None
    if isinstance(part, Rows):
        return rng.choices(rng.choice(known), k=rng.randint(1, min(part.at_most, 4))) if known else None
    if value is not None and not part.required and rng.random() < 0.3:
        return None
    if isinstance(part, Choice):
        return rng.choice(part.options)
    if isinstance(part, Flag):
        return rng.random() < 0.5
    usual = value or rng.choice(known or [10 ** rng.uniform(-2, 3)])
    wild = [usual, usual * 10 ** rng.uniform(-1, 1), usual * 10 ** rng.uniform(-6, 6), *part.bounds.interval]
    return _within(part, rng.choice(wild))


def _within(field, value):
    low, high = field.bounds.interval
    value = min(max(value, low), high)
    return round(value) if field.bounds.whole else value


def _places(member, path, create=False):
    """The objects that hold `path`, with its key: one for each entry if it lies in a list."""
    *parents, key = path.split(".")
    owners = [member]
    for name in parents:
        if name.endswith("[]"):
            owners = [row for owner in owners for row in owner.get(name[:-2], ())]
        else:
            owners = [owner.setdefault(name, {}) for owner in owners if create or name in owner]
    return [(owner, key) for owner in owners]


def _put(member, path, value):
    for owner, key in _places(member, path, create=value is not None):
        if value is None:
            del owner[key]
        else:
            owner[key] = value
