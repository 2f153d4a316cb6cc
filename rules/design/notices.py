"""What a hint or a candidate gives up, compared with the member that was given."""

from collections.abc import Sequence

import numpy as np

from calc.equation import Array
from rules.engine import Strength
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import (
    Judged,
    Notice,
    Proposal,
    notice,
)
from rules.members import batches
from rules.registry import kinds

LEAST_STRENGTH = 0.9  # of the given member's; assumed
STRENGTH_REDUCED = Message(
    "sizing.strength_reduced",
    "The yield strength of this design is {percent} % of that of the member that you gave. Confirm that the "
    "building is still strong enough.",
)


def notices(
    given: Sequence[Json], before: Sequence[Judged], changed: Sequence[Json], after: Sequence[Judged]
) -> list[Proposal]:
    """What to add to each hint or candidate, from its member and its result before and after the change."""
    with np.errstate(all="ignore"):
        shares = _strengths(changed) / _strengths(given)
    return [
        {"warnings": _warnings(share) + _carried(member, old, new), "outside_tested_range": _taken_outside(old, new)}
        for member, share, old, new in zip(given, shares.tolist(), before, after, strict=True)
    ]


def _strengths(members: Sequence[Json]) -> Array:
    """It is NaN where the kind declares none."""
    found = np.full(len(members), np.nan)
    for kind, positions, batch in batches(dict(enumerate(members))):
        for strength in kind.all_of(Strength)[:1]:
            if (values := batch.get(strength)) is not None:
                found[positions] = values
    return found


def _warnings(share: float) -> list[Notice]:
    if share < LEAST_STRENGTH * (1 - 1e-12):
        return [notice(STRENGTH_REDUCED.filled(percent=f"{100 * share:.3g}"))]
    return []


def _carried(member: Json, before: Judged, after: Judged) -> list[Notice]:
    """A change may pass by removing the very cause of such a warning, so the member as given counts too."""
    carried = {caution.id for caution in kinds()[member["kind"]].cautions if caution.carried}
    return list({w["id"]: w for w in before["warnings"] + after["warnings"] if w["id"] in carried}.values())


def _taken_outside(before: Judged, after: Judged) -> list[str]:
    """A field that was outside already counts only if its value changes."""
    old = _untested(before)
    return [field for field, value in _untested(after).items() if (field, value) not in old.items()]


def _untested(result: Judged) -> dict[str, float | None]:
    return {w["field"]: w["value"] for w in result["warnings"] if w["id"].endswith(".outside_tested_range")}
