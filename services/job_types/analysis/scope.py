"""Which rules on a building apply to a stored analysis."""

from rules.building import KIND, checks, confirmation, strength
from rules.engine import Listed, Observed, Rule
from rules.engine.batch import Batch
from rules.registry import in_use, rule_in_use
from services.job_types.basis import Basis, had_its_kind

_OF_ANY_MODEL = (checks.drift, checks.residual, checks.energy_error, checks.steps_per_period)
# A frame has the part that gives this demand only if this rule applied. Release 0.1.0 had no braced beams.
_OF_SOME_FRAMES = ((checks.elongation, checks.BoltElongation), (strength.thrust, strength.BracedBeam))
_CONFIRMING = {term.path for term in vars(confirmation).values() if isinstance(term, Listed)}


def is_judged_by(rule: type[Rule], basis: Basis) -> bool:
    kind = in_use(KIND)
    if rule not in kind.rules:
        return had_its_kind(rule, basis)
    observed = kind.all_of(Observed) if "frame" in basis["parts"] else _OF_ANY_MODEL
    lacking = {term.path for term, shown_by in _OF_SOME_FRAMES if rule_in_use(shown_by).id not in basis["applied"]}
    observed = [term for term in observed if term.path not in lacking]
    # Only a pass is confirmed by further runs.
    listed = [term for term in kind.all_of(Listed) if basis["passed"] or term.path not in _CONFIRMING]
    given = Batch(dict.fromkeys([term.path for term in observed] + [term.path for term in listed], 1.0), (1,))
    try:
        return given[rule.applies] is not False
    except Exception:  # it depends on numbers, which a basis does not have
        return True
