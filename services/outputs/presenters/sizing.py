"""A sizing shows the candidates of a search, or the core of an inverse design."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from api_spec.inverse_designs import InverseDesignResult
from api_spec.sizings import SizingResult
from rules.design.inverse import ANSWERS
from rules.engine.json_types import Json
from rules.engine.paths import value_at
from rules.engine.result_types import MemberResult
from services.job_types.sizing import has_target
from services.outputs.candidates import axis_text, candidates_of
from services.outputs.findings import Examined, added_warnings
from services.outputs.presenters.base import Facts, Gettext, Presenter
from services.outputs.reports.subject import Subject

if TYPE_CHECKING:
    from rich.console import Console


class SearchPresenter(Presenter[SizingResult]):
    template = "reports/sizing.html"
    section_first = True
    lists_candidates = True

    @staticmethod
    def title(_: Gettext) -> str:
        return _("Sizing")

    @staticmethod
    def edit_label(_: Gettext) -> str:
        return _("Check this candidate")

    @classmethod
    def for_request(cls, request: Json) -> type[Presenter[Any]]:
        return InverseDesignPresenter if has_target(request) else cls

    def checked_members(self) -> list[Json]:
        """A search checks its candidates, and never the member as given."""
        return [candidate["member"] for candidate in candidates_of(self.result)]

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.sizing import print_search

        print_search(out, self.result, list(self.request["vary"]), details)

    def section(self, subject: Subject[SizingResult], language: str) -> dict[str, Any]:
        from services.outputs.reports.sizing import sizing_section

        return sizing_section(subject, language)

    def facts(self) -> Facts:
        return Facts(search=dict(self._search()))

    def _search(self) -> Iterator[tuple[str, object]]:
        """A candidate has the number of its row among the members."""
        result, vary = self.result, self.request["vary"]
        yield from ((name, result.get(name)) for name in ("minimize", "max_ratio", "candidates", "invalid", "passing"))
        yield from ((f"vary.{path}", axis_text(values)) for path, values in vary.items())
        for number, candidate in enumerate(candidates_of(result), 1):
            yield f"member_{number}.objective", candidate["objective"]
            yield from ((f"member_{number}.{path}", value_at(candidate["member"], path)) for path in vary)
            yield f"member_{number}.blocked_by", ", ".join(candidate["blocked_by"]) or None
            yield f"member_{number}.outside_tested_range", ", ".join(candidate.get("outside_tested_range", ())) or None
        yield from ((f"blocking.{rule}", count) for rule, count in result["blocking"].items())

    @cached_property
    def members(self) -> list[MemberResult]:
        """Each member also gets the warnings that it has as a candidate."""
        pairs = zip(self.result["members"], candidates_of(self.result), strict=True)
        return [{**member, "warnings": [*member["warnings"], *added_warnings(each, member)]} for member, each in pairs]


class InverseDesignPresenter(Presenter[InverseDesignResult]):
    template = "reports/inverse_design.html"
    section_first = True
    has_checks = False

    @staticmethod
    def title(_: Gettext) -> str:
        return _("Sizing")

    def own_findings(self) -> Examined:
        return {"checks": [], "warnings": self.result["warnings"]}

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.inverse_design import print_inverse_design

        print_inverse_design(out, self.result)

    def section(self, subject: Subject[InverseDesignResult], language: str) -> dict[str, Any]:
        from services.outputs.reports.inverse_design import inverse_design_section

        return inverse_design_section(subject, language)

    def facts(self) -> Facts:
        return Facts(answer={name: self.result.get(name) for name in ("reason", *(each.name for each in ANSWERS))})


PRESENTER = SearchPresenter
