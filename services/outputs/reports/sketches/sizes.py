"""A member's inputs as a sketch needs them: defaults applied, and written with the rules' symbols."""

import unicodedata
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from rules.engine import Input
from rules.engine.batch import Batch


@dataclass(frozen=True)
class Sizes:
    batch: Batch

    def __getitem__(self, field: Input) -> float:
        """Give the value in the field's own unit."""
        return self.rows(field)[0]

    def rows(self, field: Input) -> list[float]:
        return [float(value) / field.unit.factor for value in np.ravel(self.batch[field])]

    def has(self, field: Input) -> bool:
        return self.batch.get(field) is not None

    def label(self, *fields: Input) -> Markup:
        return Markup(", ").join(label(field, self[field]) for field in fields)


def label(field: Input, value: float, row: int | None = None) -> Markup:
    """Write a label such as B_c = 120. A row's number takes the place of the subscript."""
    letter, _, subscript = field.symbol.partition("_")
    if letter.startswith("\\"):
        letter = unicodedata.lookup(f"GREEK SMALL LETTER {letter[1:].upper()}")
    unit = {"mm": "", "": "", "°": "°"}.get(field.unit.label, f" {field.unit.label}")
    return Markup(
        '<tspan font-family="serif" font-style="italic" font-size="115%">{}</tspan>'
        '<tspan dy="2.5" font-size="75%">{}</tspan><tspan dy="-2.5"> = {}{}</tspan>'
    ).format(letter, row or subscript.strip("{}") or "\u200b", figure(value), unit)


def figure(value: float) -> str:
    return f"{value:.6g}"
