"""The register of members."""

from api_spec import register as spec
from api_spec.members import VERDICTS
from services.server.http.common import caller, needs, service
from services.server.pages import shell
from services.use_cases.context import Permission
from services.use_cases.jobs.register import list_members

pages = shell.blueprint("register")


@pages.get("/members")
@needs(Permission.READ)
def show_register() -> str:
    query = shell.query(spec.RegisterQuery())
    page = list_members(service(), caller(), **query)
    return shell.render("pages/register.html", page=page, query=query, verdicts=VERDICTS, exports=spec.EXPORTS)
