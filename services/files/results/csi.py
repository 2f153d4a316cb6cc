"""Tables of ETABS and SAP2000. A table may go on in another sheet, or in another file of the same zip."""

from array import array
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.cases import Envelope, History, Series, Skipped
from services.files.results.columns import Column, name_in
from services.files.results.csi_layouts import STOREY, Table, layout_of, plain_word, table_of, title_in
from services.files.results.csi_tracks import MAX, MIN, Part, Steps, Track
from services.files.results.limits import Tally, limit_counts
from services.files.results.numbers import Numbers
from services.files.results.options import FileOptions
from services.files.results.sheets import EMPTY, Row, Sheet, refusal
from services.files.results.units import Unit, require_unit_of, unit_named, unit_of

_STEP_TYPES = ("stepbystep", "time", "step")
_MOST_SKIPPED = 10_000
# What is held for a row and for a group of rows, in values of eight bytes.
_ROW_COST, _GROUP_COST = 3, 100

_word = lru_cache(256)(plain_word)


class WrittenUnit(NamedTuple):
    text: str
    place: str


class _Group(NamedTuple):
    """Where the rows go that differ only in their time and value."""

    track: Track
    part: Part
    steps: Steps | None
    extremes: tuple[tuple[str, int], ...] = ()  # what a row's value is, and with which sign


class Tables:
    """Gathers the rows of all the tables of one file."""

    def __init__(self, options: FileOptions, tally: Tally) -> None:
        self.options, self.tally = options, tally
        self.tracks: dict[tuple[str, str, str], Track] = {}  # by case, name and quantity
        self.units: dict[str, WrittenUnit] = {}  # by quantity
        self.skipped: dict[str, str] = {}  # the type of each case
        self.cases: set[str] = set()
        self.elements: dict[str, Track] = {}  # the first track of each
        self.storeys: dict[str, None] = {}  # from the top down
        self.is_found = False

    def read(self, sheet: Sheet, title_row: Row) -> None:
        """Reads a sheet from its first title."""
        self.is_found = True
        numbers = Numbers(sheet)
        title = title_in(title_row[1])
        while title is not None:
            if layout := layout_of(title):
                if (heading_row := next(sheet.rows, None)) is None:
                    raise refusal(sheet.place(), EMPTY)
                title = self._read_table(table_of(sheet, layout, heading_row), numbers)
            else:
                titles = (title_in(cells) for _, cells in sheet.rows)  # a needed table may follow
                title = next((each for each in titles if each is not None), None)
        numbers.finish()

    def columns(self) -> Iterator[Column]:
        """Yields the elements' series, and then the storeys' from the ground up."""
        units = {quantity: self._unit(quantity) for quantity in self.units}
        self._refuse_contradictions(units)
        levels = {name: -index for index, name in enumerate(self.storeys)}
        elements = [track for track in self.tracks.values() if track.table.layout.subject != STOREY]
        storeys = [track for track in self.tracks.values() if track.table.layout.subject == STOREY]
        for track in elements + sorted(storeys, key=lambda track: levels[track.name]):
            layout = track.table.layout
            series, timing = track.series(self.options)
            element = None if layout.subject == STOREY else track.name
            series = _scaled(series, units[layout.quantity].factor)
            yield Column(track.place, track.case, layout.quantity, series, timing, element, track.storey)

    def skipped_cases(self) -> list[Skipped]:
        reason = Message(
            "results.case_skipped",
            "Case {case} of {file} was not read, since its type {type} is not a time history. "
            "To read it, list it in cases_named.",
        )
        file = self.options.file
        return [
            Skipped(file, case, reason.filled(case=shown(case), file=file, type=shown(case_type)))
            for case, case_type in self.skipped.items()
        ]

    def _read_table(self, table: Table, numbers: Numbers) -> str | None:
        """Reads the units and the rows, and gives the title of the next table."""
        sheet, rows = table.sheet, table.sheet.rows
        if (first := next(rows, None)) is None:
            return None
        cells = first[1] + [""] * table.width
        has_units = title_in(cells) is None and _word(cells[table.case_type]) in ("", "text")
        self._take_unit(table, cells[table.value].strip() if has_units else "", sheet.place(first[0], table.value))

        step_type = () if table.step_type is None else (table.step_type,)
        key_of: Callable[[list[str]], Part] = itemgetter(
            table.name, table.case, table.case_type, *step_type, *table.parts
        )
        groups: dict[Part, _Group | None] = {}
        for row in rows if has_units else chain([first], rows):
            number, cells = row
            if (":" in cells[0] or not cells[0]) and (title := title_in(cells)) is not None:
                return title
            cells = sheet.fitted(row, table.width, table.padded_width)
            if (key := key_of(cells)) not in groups:
                self.tally.add(_GROUP_COST)
                groups[key] = self._group(table, number, cells)
            if (group := groups[key]) is None:
                continue
            if (steps := group.steps) and table.time is not None:
                self.tally.add(_ROW_COST)
                time, value = numbers.read(number, (cells[table.time], cells[table.value]), (table.time, table.value))
                steps.rows.append(number)
                steps.times.append(time)
                steps.values.append(value)
            else:
                (value,) = numbers.read(number, (cells[table.value],), (table.value,))
                for which, sign in group.extremes:
                    group.track.add_extreme(table, number, group.part, which, sign * value)
        return None

    def _take_unit(self, table: Table, text: str, place: str) -> None:
        known = self.units.setdefault(table.layout.quantity, WrittenUnit(text, place))
        if plain_word(known.text) != plain_word(text) or bool(known.text) != bool(text):
            message = Message(
                "results.two_units",
                "has the unit {unit}, but {other} has {known} for the same quantity",
                unit=shown(text),
                other=known.place,
                known=shown(known.text),
            )
            raise refusal(place, message)

    def _group(self, table: Table, row: int, cells: list[str]) -> _Group | None:
        """Gives None for the rows of a case that is skipped."""
        place = table.sheet.place
        case, case_type = (name_in(cells[column], place(row, column)) for column in (table.case, table.case_type))
        is_history = _word(case_type).endswith("hist")
        is_read = is_history or case in self.options.cases_named
        if case in (self.skipped if is_read else self.cases):
            message = Message(
                "results.two_case_types",
                "gives case {case} a different case type from that in earlier rows",
                case=shown(case),
            )
            raise refusal(place(row, table.case_type), message)
        if not is_read:
            self.skipped[case] = case_type
            if len(self.skipped) > _MOST_SKIPPED:
                message = Message(
                    "results.too_many_skipped",
                    "has more than {most:,} cases that are not time histories",
                    most=_MOST_SKIPPED,
                )
                raise refusal(place(row), message)
            return None
        track = self._track(table, row, cells, case)
        part = tuple(cells[column].strip() for column in table.parts)
        step_type = "" if table.step_type is None else cells[table.step_type]
        word = _word(step_type)
        if word in _STEP_TYPES and table.time is not None:
            track.steps.append(Steps(table, part, array("q"), array("d"), array("d")))
            return _Group(track, part, track.steps[-1])
        if _word(case_type).endswith("respspec"):  # its one row is a size, which acts both ways
            return _Group(track, part, None, ((MAX, 1), (MIN, -1)))
        if word in ("max", "min"):
            return _Group(track, part, None, ((MAX if word == "max" else MIN, 1),))
        if not word and not is_history:
            return _Group(track, part, None, ((MAX, 1), (MIN, 1)))
        message = Message(
            "results.unknown_step_type",
            "has the step type {type}; export envelopes, or step-by-step results with their step numbers",
            type=shown(step_type),
        )
        raise refusal(place(row, table.step_type), message)

    def _track(self, table: Table, row: int, cells: list[str], case: str) -> Track:
        name = name_in(cells[table.name], table.sheet.place(row, table.name))
        if (track := self.tracks.get(key := (case, name, table.layout.quantity))) is None:
            storey = None
            if table.storey is not None and cells[table.storey].strip():
                storey = name_in(cells[table.storey], table.sheet.place(row, table.storey))
            track = self.tracks[key] = Track(table, row, case, name, storey)
        self.cases.add(case)
        if table.layout.subject == STOREY:
            self.storeys[name] = None
        elif (first := self.elements.setdefault(name, track)).table.layout.subject != table.layout.subject:
            message = Message(
                "results.frame_and_link",
                "uses the id {name} for both a frame and a link (see {other}); rename one, or export only one of them",
                name=shown(name),
                other=first.place,
            )
            raise refusal(table.sheet.place(row, table.name), message)
        limit_counts(self.tally.settings, cases=len(self.cases), elements=max(len(self.elements), len(self.storeys)))
        return track

    def _unit(self, quantity: str) -> Unit:
        text, place = self.units[quantity]
        unit = unit_named(text or "rad", place) if quantity == "drift" else unit_of(text, place, self.options)
        require_unit_of(quantity, unit, place)
        return unit

    def _refuse_contradictions(self, units: dict[str, Unit]) -> None:
        options = self.options
        if options.quantity and options.quantity not in units:
            options.refuse_contradiction("quantity", ", ".join(units))
        if options.unit and unit_named(options.unit, options.place("unit")) not in units.values():
            options.refuse_contradiction("unit", ", ".join(unit.text for unit in self.units.values()))
        if options.case and self.cases != {options.case}:
            options.refuse_contradiction("case", ", ".join(sorted(self.cases)))
        options.require_same("elements", list(self.elements))
        options.require_same("storeys", list(self.storeys))


def _scaled(series: Series, factor: float) -> Series:
    if isinstance(series, History):
        return History(series.values * factor)
    return Envelope(series.least * factor, series.most * factor)
