"""Which of today's rules would judge a stored job differently, from its basis alone."""

from rules.engine import Kind, Observed, Rule
from rules.engine.batch import Batch
from rules.engine.json_types import Json
from rules.registry import all_rules, kinds
from services.job_types.basis import Basis
from services.job_types.registry import JOB_TYPES


def outdated_rules(basis: Basis) -> list[str]:
    """Lists the rules that were corrected or added since, and that applied to the job or would apply now."""
    return sorted(
        rule.id
        for rule in all_rules().values()
        if rule.version > basis["versions"].get(rule.id, 0)
        and (rule.id in basis["applied"] or would_apply(rule, basis))
    )


def used_rules(basis: Basis) -> frozenset[str]:
    """A quiet rule that passed has left no check, but it has judged the job all the same."""
    known = (all_rules()[each] for each in basis["versions"] if each in all_rules())
    return frozenset([*basis["applied"], *(rule.id for rule in known if rule.quiet and would_apply(rule, basis))])


def would_apply(rule: type[Rule], basis: Basis) -> bool:
    """Where the basis cannot tell, as for a condition on a number, the rule is taken to apply."""
    name = rule.id.partition(".")[0]
    if name not in kinds() or rule not in kinds()[name].rules:
        return basis["type"] not in JOB_TYPES or JOB_TYPES[basis["type"]].is_judged_by(rule, basis)
    if name not in basis["shapes"]:
        return False
    kind = kinds()[name]
    return any(
        _may_hold(rule, kind, shape, measured)
        for shape in basis["shapes"][name] or [{}]
        for measured in {False, name in basis["measured"]}
    )


def _may_hold(rule: type[Rule], kind: Kind, shape: Json, measured: bool) -> bool:
    observed = kind.all_of(Observed)
    if not measured and any(str(rule.applies) == str(term.given) for term in observed):
        return False
    if not shape:  # it is not known
        return True
    try:
        columns = {**kind.batch_of(shape).columns, **{term.path: 1.0 for term in observed if measured}}
        return Batch(columns, (1,))[rule.applies] is not False
    except Exception:  # an input is absent, or the kind's fields have changed since
        return True
