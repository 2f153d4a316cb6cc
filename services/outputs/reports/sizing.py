"""The grid, the candidates and the trade-off of a sizing."""

from typing import Any

from api_spec.sizings import SizingResult
from rules.engine.paths import fields_by_path, value_at
from rules.registry import all_kinds
from services.outputs.candidates import axis_text, candidates_of, value_text
from services.outputs.reports import plots
from services.outputs.reports.subject import Subject


def sizing_section(subject: Subject[SizingResult], language: str) -> dict[str, Any]:
    result, member, vary = subject.result, subject.request["member"], subject.request["vary"]
    kind = all_kinds().get(member["kind"])  # a pack may have gone since
    terms = {**fields_by_path(kind, member), **{each.name: each for each in kind.quantities}} if kind else {}
    candidates = candidates_of(result)
    return {
        "titles": {name: term.title for name, term in terms.items()},
        "axes": [(path, value_text(value_at(member, path)), axis_text(values)) for path, values in vary.items()],
        "candidates": [
            {**each, "sizes": {path: value_text(value_at(each["member"], path)) for path in vary}}
            for each in candidates
        ],
        "blocking": sorted(result["blocking"].items(), key=lambda rule: -rule[1]),
        "plot": plots.trade_off_plot(result, candidates, language) if result["trade_off"] else None,
    }
