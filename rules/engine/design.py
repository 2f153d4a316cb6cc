"""What a search for a better design may change in a member."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rules.engine.fields import Choice, Field, Input
from rules.engine.terms import Quantity, Term


@dataclass(frozen=True, eq=False)
class Override:
    """An input that, once stated, stands in for others. It would not follow them, so they may not be varied."""

    field: Input
    stands_in_for: Sequence[Term | Choice]  # fields, or terms for all the inputs that they depend on

    @property
    def hidden(self) -> list[Field]:
        return [field for field in dict.fromkeys(_fields_of(self.stands_in_for)) if field is not self.field]


def _fields_of(terms: Sequence[Term | Choice]) -> Iterator[Field]:
    for term in terms:
        if isinstance(term, Choice):
            yield term
            continue
        for named in term.names():
            if isinstance(named, Input):
                yield named
            elif isinstance(named, Quantity):
                yield from _fields_of([named.definition])
