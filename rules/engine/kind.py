"""A kind of member: everything that is declared about it, gathered from its modules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, TypeVar

import numpy as np

from rules.engine.batch import Batch
from rules.engine.behaviour import Behaviour
from rules.engine.declarations import as_tuple, declared_in
from rules.engine.design import Override
from rules.engine.fields import Choice, Field, Flag, Group, Input, Rows
from rules.engine.layout import Layout, flatten
from rules.engine.observed import Observed
from rules.engine.plausible import Implausible, plausible_inputs
from rules.engine.rule import GAVE_WAY, Caution, Limit, Rule, with_id
from rules.engine.terms import Named, Quantity

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """Whatever `modules` hold at their top level, alone or in containers, belongs to the kind."""

    name: str
    title: str
    source: str
    not_checked: Sequence[str]
    example: Mapping[str, Any]
    modules: Sequence[ModuleType]
    behaviour: type[Behaviour] | None = None  # without one, it cannot stand in a model or a cyclic test
    plausible_version: int = 1  # of the rule <name>.plausible_inputs; it rises whenever a plausible range changes

    def __post_init__(self) -> None:
        object.__setattr__(self, "modules", as_tuple(self.modules))

    @cached_property
    def declarations(self) -> list[Any]:
        return declared_in(self.modules, self.name)

    def all_of(self, *classes: type[T]) -> list[T]:
        if classes not in self._by_class:
            self._by_class[classes] = [item for item in self.declarations if isinstance(item, classes)]
        return list(self._by_class[classes])

    @cached_property
    def _by_class(self) -> dict[tuple[type, ...], list[Any]]:
        return {}

    @cached_property
    def fields(self) -> list[Field]:
        return [item for item in self.declarations if isinstance(item, Input | Choice | Flag)]

    @cached_property
    def inputs(self) -> list[Input]:
        return self.all_of(Input)

    @cached_property
    def quantities(self) -> list[Quantity]:
        return self.all_of(Quantity)

    @cached_property
    def limits(self) -> list[Limit]:
        return self.all_of(Limit)

    @cached_property
    def cautions(self) -> list[Caution]:
        return self.all_of(Caution)

    @cached_property
    def rules(self) -> list[type[Rule]]:
        declared: list[type[Rule]] = [item for item in self.declarations if isinstance(item, type)]
        terms = [item for item in self.declarations if isinstance(item, Named)]
        made = plausible_inputs(self.name, self.plausible_version, terms, self.all_of(Implausible))
        taken = {rule.id for rule in declared}
        return declared + [with_id(rule, rule.id + GAVE_WAY) if rule.id in taken else rule for rule in made]

    @cached_property
    def tested_terms(self) -> list[Named]:
        return [term for term in (*self.inputs, *self.all_of(Observed), *self.quantities) if term.tested]

    @cached_property
    def layout(self) -> Layout:
        return Layout.of(self.fields, [*self.all_of(Group), *self.all_of(Rows)])

    def batches(self, members: Sequence[Mapping[str, Any]]) -> Iterator[tuple[list[int], Batch]]:
        """Sort valid members by variant, and give the positions and the batch of each variant."""
        table = self.layout.table(members)
        # A choice or a flag that is left out makes the same variant as its default.
        options: list[Choice | Flag] = [field for field in self.fields if not isinstance(field, Input)]
        settings = {each.name: [each.default if v is None else v for v in table[each.name]] for each in options}
        left_out = {each.name: np.array([value is None for value in table[each.name]]) for each in options}
        settings |= {each.name: [part is not None or None for part in table[each.name]] for each in self.all_of(Group)}
        settings |= {each.name: [rows and len(rows) for rows in table[each.name]] for each in self.all_of(Rows)}
        lacking = [[value is None for value in table[field.name]] for field in self.inputs if field.optional]
        variants: dict[tuple[Any, ...], list[int]] = {}
        for index, *variant in zip(range(len(members)), *settings.values(), *lacking, strict=True):
            variants.setdefault(tuple(variant), []).append(index)
        # Numbers outside lists are converted once for all variants. None becomes NaN.
        names = [field.name for field in self.inputs if "[]" not in field.name]
        numbers = np.array([table[name] for name in names], float).reshape(len(names), len(members))
        for indices in variants.values():
            first, chosen = indices[0], np.array(indices)
            columns = {path: values[first] for path, values in settings.items() if values[first] is not None}
            rows = dict(zip(names, numbers.take(chosen, axis=1), strict=True))
            for field in self.inputs:
                if (values := table[field.name])[first] is None and field.default is None:
                    continue
                if field.name in rows:
                    columns[field.name] = rows[field.name]
                else:
                    columns[field.name] = np.array([values[index] for index in indices], float).T
            yield indices, Batch(columns, (len(indices),), {name: mask[chosen] for name, mask in left_out.items()})

    def overrides_hiding(self, member: Mapping[str, Any], field: Field) -> list[Input]:
        """The member's stated inputs that stand in for this field."""
        hiding = [each.field for each in self.all_of(Override) if field in each.hidden]
        return [override for override in hiding if override.name in flatten(member)]

    def batch_of(self, member: Mapping[str, Any]) -> Batch:
        return next(self.batches([member]))[1]
