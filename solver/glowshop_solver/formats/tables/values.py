"""Reads cells as numbers, lengths of time and points in time, by the conventions of their file."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import TypeVar
from zoneinfo import ZoneInfo

from glowshop.v1.files_pb2 import ImportOptions
from glowshop_solver.formats.findings import Findings, option, quote
from glowshop_solver.formats.tables import dates, headers, numbers
from glowshop_solver.formats.tables.layout import Tables
from glowshop_solver.formats.tables.numbers import CellError
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.settings import RATES, Settings
from glowshop_solver.formats.tables.sheets import Cell

# Seconds after time 0, or a real instant.
Point = Fraction | datetime
_T = TypeVar("_T")

_SPAN_FIELDS = (*headers.TIME_FIELDS, "lag", "changeover")
_POINT_FIELDS = ("release", "due", "operation_due", "pinned_start")
_NUMBER_FIELDS = (*_SPAN_FIELDS, *_POINT_FIELDS, *RATES, "quantity", "base_quantity", "value")
_DATE_FIELDS = (*_POINT_FIELDS, "date", "start", "end", "value")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")
_AMOUNT_WITH_UNIT = re.compile(r"(\d[\d.,]{0,20}) ?([^\W\d]{1,8})\.? ?")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "否"), False),
}


class Values:
    """Each reader returns None for a blank cell, and for a bad one after reporting it."""

    def __init__(
        self, tables: Tables, settings: Settings, options: ImportOptions, findings: Findings
    ) -> None:
        self._findings = findings
        rows = [row for table in tables.values() for row in table]
        self._date_order = options.date_order or dates.detect_date_order(_cells(rows, _DATE_FIELDS))
        mark = numbers.MARKS.get(options.decimal_mark) or _decimal_mark(rows)
        self._parse_number = cache(lambda cell: numbers.parse_number(cell, mark))
        self._parse_span = cache(self._seconds)
        self.stated_zone = settings.time_zone()
        self.zone = self.stated_zone or ZoneInfo("UTC")
        chosen_unit = self._unit_in(settings["duration_unit"])
        stated_unit = chosen_unit or _unit_of_headers(tables)
        self.is_unit_chosen = chosen_unit is not None
        self.uses_real_units = stated_unit is not None
        # Seconds in the unit of plain numbers.
        self.unit = stated_unit or headers.MINUTE

    def read(self, row: Row, field: str, parse: Callable[[Cell], _T]) -> _T | None:
        if (cell := row[field]) is None:
            return None
        try:
            return parse(cell)
        except CellError as error:
            row.error(field, str(error))
            return None

    def number(self, row: Row, field: str) -> Fraction | None:
        return self._not_negative(row, field, self.read(row, field, self._parse_number))

    def rate(self, row: Row, field: str) -> Fraction | None:
        """A cost per second."""
        number = self.number(row, field)
        return None if number is None else number / (row.columns[field].unit or self.unit)

    def span(self, row: Row, field: str) -> Fraction | None:
        """A length of time, in seconds."""
        if row[field] is None:
            return None
        unit = row.columns[field].unit or self._unit_in(row)
        self.uses_real_units |= bool(unit)
        return self._not_negative(
            row, field, self.read(row, field, lambda cell: self._parse_span(cell, unit))
        )

    def point(self, row: Row, field: str, *, end_of_day: bool = False) -> Point | None:
        """A point in time. A bare date stands for the start of that day, or for its end."""
        return self.read(row, field, lambda cell: self._point(cell, row.columns[field].unit, end_of_day))

    def day(self, row: Row, field: str) -> date | None:
        moment = self.read(row, field, lambda cell: dates.parse_moment(cell, self._date_order))
        return moment.date() if isinstance(moment, datetime) else moment

    def instant(self, row: Row, field: str) -> datetime | None:
        return self.read(row, field, lambda cell: self._instant(cell, end_of_day=False))

    def flag(self, row: Row, field: str) -> bool | None:
        word = row.text(field).lower()
        if word and word not in _FLAGS:
            row.error(field, f'{quote(row.text(field))} is neither "yes" nor "no".')
        return _FLAGS.get(word)

    def _unit_in(self, row: Row) -> int | None:
        word = row.text("duration_unit").lower()
        if word and word not in headers.UNITS:
            row.error("duration_unit", f"{quote(word)} is not one of seconds, minutes, hours and days.")
        return headers.UNITS.get(word)

    @staticmethod
    def _not_negative(row: Row, field: str, value: Fraction | None) -> Fraction | None:
        if value is not None and value < 0:
            row.error(field, f"{quote(row[field])} is negative.")
            return None
        return value

    def _seconds(self, cell: Cell, unit: int | None) -> Fraction:
        if isinstance(cell, date):
            raise CellError(
                f"{quote(cell)} is a date, not a length of time. A spreadsheet may have converted it."
            )
        if isinstance(cell, time):
            cell = datetime.combine(date.min, cell) - datetime.min
        text = cell.lower() if isinstance(cell, str) else ""
        amounts = _AMOUNT_WITH_UNIT.findall(text[:60])
        if isinstance(cell, timedelta):
            seconds = Fraction(round(cell.total_seconds() * 1000), 1000)
        elif clock := _HOURS_AND_MINUTES.fullmatch(text):
            seconds = self._clock_seconds(clock, unit)
        elif (
            amounts
            and not _AMOUNT_WITH_UNIT.sub("", text)
            and all(word in headers.UNITS for _, word in amounts)
        ):
            seconds = Fraction(
                sum(self._parse_number(amount) * headers.UNITS[word] for amount, word in amounts)
            )
        else:
            return _without_float_noise(self._parse_number(cell)) * (unit or self.unit)
        self.uses_real_units = True
        return seconds

    def _clock_seconds(self, clock: re.Match[str], unit: int | None) -> Fraction:
        if clock[3] is None:
            if unit in (headers.SECOND, headers.MINUTE):
                raise CellError(
                    f"{quote(clock[0])} may be hours or minutes. Write it as h:mm:ss, or as a number."
                )
            self._findings.note('Lengths of time such as "1:30" were read as hours and minutes.')
        return Fraction(int(clock[1]) * headers.HOUR + int(clock[2]) * headers.MINUTE + int(clock[3] or 0))

    def _point(self, cell: Cell, unit: int | None, end_of_day: bool) -> Point:
        is_compact_date = dates.is_compact_date(cell) and (unit or self.unit) != headers.SECOND
        if numbers.is_number(cell) and not is_compact_date:
            return self._parse_span(cell, unit)
        return self._instant(cell, end_of_day)

    def _instant(self, cell: Cell, end_of_day: bool) -> datetime:
        moment = dates.parse_moment(cell, self._date_order)
        if not isinstance(moment, datetime):
            return datetime.combine(moment + timedelta(days=end_of_day), time(), self.zone).astimezone(UTC)
        if end_of_day and moment.time() == time() and "24:00" not in str(cell):
            self._findings.note(
                "A time of 00:00 is the start of that day. For the day's end, give the date alone."
            )
        if moment.tzinfo:
            return moment.astimezone(UTC)
        first, second = (moment.replace(tzinfo=self.zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        if first > second:
            raise CellError(
                f"{quote(cell)} does not exist in {self.zone.key}, because the clocks go forward. "
                f"Correct it, or set {option('time_zone')}."
            )
        if first < second:
            self._findings.note_case(
                "repeated hours", f"{quote(cell)} occurs twice as the clocks go back; the first was taken."
            )
        return first


def _cells(rows: list[Row], fields: tuple[str, ...]) -> set[Cell]:
    return {row[field] for row in rows for field in fields if field in row.columns}


def _decimal_mark(rows: list[Row]) -> str:
    cells = _cells(rows, _NUMBER_FIELDS)
    if mark := numbers.detect_decimal_mark(cells):
        return mark
    # Programs that separate cells with commas write decimal points.
    comma_separated = bool(rows) and rows[0].sheet.delimiter == ","
    return "." if comma_separated and not any("," in str(cell) for cell in cells) else ""


def _unit_of_headers(tables: Tables) -> int | None:
    """The unit that the headers of the processing times agree on. It then holds for unmarked columns too."""
    units = {
        column.unit
        for rows in tables.values()
        for row in rows[:1]
        for field, column in row.columns.items()
        if field in headers.TIME_FIELDS
    }
    return units.pop() if len(units) == 1 else None


def _without_float_noise(number: Fraction) -> Fraction:
    """Turns 0.333333333333 back into the third that a formula computed."""
    if number.denominator < 10**7:
        return number
    simple = number.limit_denominator(10_000)
    return simple if abs(simple - number) <= abs(number) / 10**8 else number
