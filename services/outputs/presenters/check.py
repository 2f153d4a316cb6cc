"""A check shows its members and nothing else."""

from api_spec.checks import CheckResult
from services.outputs.presenters.base import Gettext, Presenter


class CheckPresenter(Presenter[CheckResult]):
    @staticmethod
    def title(_: Gettext) -> str:
        return _("Member check")

    @staticmethod
    def edit_label(_: Gettext) -> str:
        return _("Edit and check again")


PRESENTER = CheckPresenter
