"""The routes of the catalogue."""

import flask
import marshmallow as ma

from api_spec import catalogue as spec
from rules.catalogue import describe_kind, describe_rule
from rules.engine import Rule
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import suggestion
from rules.engine.values import choice_fault
from rules.registry import CAVEAT, all_rules, kinds
from services.files.schedules.template import MEDIA_TYPES, template
from services.foundations.errors import NotFound
from services.server.http.common import FILE, Routes, json_response, needs
from services.use_cases.context import Permission

routes = Routes("catalogue", __name__, url_prefix="/v1", description="The kinds of member and their rules")


def _whole_list(items: list[Json]) -> flask.Response:
    return json_response({"items": items, "next": None, "caveat": CAVEAT})


def _no_such_kind(name: str) -> Message:
    if meant := suggestion(name, kinds()):
        return Message("no_such_kind_but_similar", "There is no such kind{suggestion}", suggestion=meant)
    return Message("no_such_kind", "There is no such kind.")


def _no_such_rule(rule_id: str) -> Message:
    if meant := suggestion(rule_id, all_rules()):
        return Message("no_such_rule_but_similar", "There is no such rule{suggestion}", suggestion=meant)
    return Message("no_such_rule", "There is no such rule.")


def find_rule(rule_id: str, version: int | None = None) -> type[Rule]:
    if rule_id not in all_rules():
        raise NotFound(_no_such_rule(rule_id))
    rule = all_rules()[rule_id]
    if version not in (None, rule.version):
        raise NotFound(
            Message(
                "no_such_rule_version",
                "Version {version} of this rule is not installed. The installed version is {installed}.",
                version=version,
                installed=rule.version,
            )
        )
    return rule


@routes.route("/kinds")
@needs(Permission.READ)
@routes.response(200, spec.KindPage)
def list_kinds() -> flask.Response:
    """List the kinds of member, with their fields, an example and what is not checked"""
    return _whole_list([describe_kind(kind) for kind in kinds().values()])


@routes.route("/kinds/<kind>/template")
@needs(Permission.READ)
@routes.arguments(spec.TemplateQuery, location="query")
@routes.doc(
    responses={200: {"description": "The file", "content": {each: {"schema": FILE} for each in MEDIA_TYPES.values()}}}
)
def get_template(query: dict[str, str], kind: str) -> flask.Response:
    """Get a template for a schedule, with the unit, default and limits of each column"""
    if kind not in kinds():
        raise NotFound(_no_such_kind(kind))
    ending = query["format"]
    headers = {"Content-Disposition": f'attachment; filename="{kind}.{ending}"'}
    return flask.Response(template(kinds()[kind], ending, query["lang"]), headers=headers, mimetype=MEDIA_TYPES[ending])


@routes.route("/rules")
@needs(Permission.READ)
@routes.arguments(spec.RuleQuery, location="query")
@routes.response(200, spec.RulePage)
def list_rules(query: dict[str, str]) -> flask.Response:
    """List the rules"""
    rules = [describe_rule(rule) for rule in all_rules().values()]
    if "kind" in query and (fault := choice_fault(query["kind"], dict.fromkeys(rule["kind"] for rule in rules))):
        raise InvalidInput([Fault("kind", fault)])
    return _whole_list([rule for rule in rules if rule["kind"] == query.get("kind", rule["kind"])])


@routes.route("/rules/<rule_id>")
@needs(Permission.READ)
@routes.arguments(spec.RuleVersionQuery, location="query", unknown=ma.EXCLUDE)  # as release 0.1.0 ignored them
@routes.response(200, spec.Rule)
def get_rule(query: dict[str, int], rule_id: str) -> flask.Response:
    """Get a rule's formula, source and tested range"""
    return json_response(describe_rule(find_rule(rule_id, **query)))
