"""Rows of numbers, gathered into one array."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from calc.equation import Array
from services.files.results.limits import Tally, limit_counts
from services.files.results.numbers import Numbers
from services.files.results.sheets import EMPTY, Row, Sheet, refusal


class Grid(NamedTuple):
    sheet: Sheet
    values: Array  # by row and column
    row_numbers: "array[int]"

    def place(self, index: int, column: int | None = None) -> str:
        return self.sheet.place(self.row_numbers[index], column)


def read_grid(sheet: Sheet, rows: Iterable[Row], width: int, tally: Tally) -> Grid:
    limit_counts(tally.settings, elements=width // 2)  # an element may have two columns
    numbers, values, row_numbers = Numbers(sheet), array("d"), array("q")
    for row in rows:
        tally.add(width)
        values.fromlist(numbers.read(row[0], sheet.fitted(row, width)))
        row_numbers.append(row[0])
    numbers.finish()
    if not values:
        raise refusal(sheet.place(), EMPTY)
    return Grid(sheet, np.frombuffer(values).reshape(-1, width), row_numbers)
