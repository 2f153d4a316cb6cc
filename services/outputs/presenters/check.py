"""A check shows its members and what was noticed in their schedule."""

from api_spec.checks import CheckResult
from api_spec.schedules import ScheduleFindings
from services.outputs.presenters.base import Gettext, Presenter


class CheckPresenter(Presenter[CheckResult]):
    @staticmethod
    def title(_: Gettext) -> str:
        return _("Member check")

    @staticmethod
    def edit_label(_: Gettext) -> str:
        return _("Edit and check again")

    def schedule(self) -> ScheduleFindings | None:
        return self.result.get("schedule")


PRESENTER = CheckPresenter
