"""The catalogue of rules."""

from functools import partial

import marshmallow as ma

from api_spec.catalogue import RuleVersionQuery
from rules.catalogue import describe_rule, steps_to
from rules.engine import DoubtRule, Quantity, Rule
from rules.engine.printing import symbolic
from rules.engine.result_types import Check
from rules.registry import CAVEAT, all_kinds, all_rules
from services.foundations.language import translator
from services.outputs.reports.mathml import mathml
from services.server.http.catalogue import find_rule
from services.server.http.common import needs
from services.server.pages import shell
from services.use_cases.context import Permission

pages = shell.blueprint("rule")


def declared(check: Check) -> type[Rule] | None:
    """Find the rule of a stored check, unless it has changed or gone since."""
    rule = all_rules().get(check["rule"])
    return rule if rule and rule.version == check["version"] else None


@pages.get("/rules")
@needs(Permission.READ)
def list_rules() -> str:
    groups: dict[str, list[type[Rule]]] = {}
    for rule in all_rules().values():
        groups.setdefault(rule.id.partition(".")[0], []).append(rule)
    return shell.render("pages/rules.html", groups=groups, kinds=all_kinds(), caveat=CAVEAT)


@pages.get("/rules/<rule_id>")
@needs(Permission.READ)
def show_rule(rule_id: str) -> str:
    rule = find_rule(rule_id, **shell.query(RuleVersionQuery(unknown=ma.EXCLUDE)))
    steps = steps_to(rule.demand, rule.capacity)
    terms = [rule.demand, rule.capacity, *(step.definition for step in steps)]
    symbols = dict.fromkeys(named for term in terms for named in term.names() if not isinstance(named, Quantity))
    return shell.render(
        "pages/rule.html",
        rule=describe_rule(rule),
        declared=rule,
        has_ratio=not issubclass(rule, DoubtRule),
        steps=steps,
        symbols=symbols,
        latex=partial(symbolic, translate=translator(shell.language())),
        mathml=mathml,
    )
