"""The audit trail and its verification."""

from api_spec.audit import EventQuery
from services.server.http.common import caller, needs, service
from services.server.pages import shell
from services.use_cases.audit import events, key_events, signer_events, verify, webhook_events
from services.use_cases.audit.job_events import Action
from services.use_cases.context import Permission
from services.use_cases.records import UPLOADED

pages = shell.blueprint("audit")
ACTIONS = (
    *Action,
    UPLOADED,
    key_events.CREATED,
    key_events.REVOKED,
    webhook_events.ADDED,
    webhook_events.REMOVED,
    signer_events.REPLACED,
)


@pages.get("/audit")
@needs(Permission.READ)
def list_events() -> str:
    query = shell.query(EventQuery())
    page = events.list_events(service(), caller(), **query)
    return shell.render("pages/audit.html", page=page, query=query, actions=ACTIONS)


@pages.get("/audit/verify")
@needs(Permission.AUDIT)
def verify_trail() -> str:
    # A page of its own, since the events of a broken trail may be past listing.
    return shell.render("pages/verification.html", verification=verify.verify(service().database, caller().project))
