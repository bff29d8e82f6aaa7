"""Calendars from the sheets of shifts and holidays."""

import re
from collections import defaultdict
from datetime import timedelta

from glowshop.v1.instance_pb2 import Calendar, Instance, Weekday
from glowshop_solver.formats.findings import Findings, quote, quote_all, suggestion
from glowshop_solver.formats.tables.dates import parse_time_of_day, parse_weekdays
from glowshop_solver.formats.tables.headers import MACHINE_FIELDS
from glowshop_solver.formats.tables.numbers import CellError
from glowshop_solver.formats.tables.plant import Plant
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.sheets import Cell
from glowshop_solver.formats.tables.synonyms import WEEKDAYS
from glowshop_solver.formats.tables.values import Values

_ALWAYS_OPEN = {"24/7", "24x7", "always", "always open", "全天"}
_DAY_OFF = {"off", "closed", "0", "休", "休息"}
_LONGEST_HOLIDAY_DAYS = 366


def add_calendars(
    instance: Instance,
    plant: Plant,
    shifts: list[Row],
    holidays: list[Row],
    values: Values,
    findings: Findings,
) -> None:
    """Machines that work the same rows of shifts share a calendar."""
    hours = {row: _hours(row, values) for row in shifts}
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in shifts:
        for name in {row.text("calendar"), row.text("shift")} - {""}:
            by_name[name].append(row)
    assigned = _assign(plant, shifts, by_name)
    calendars: dict[tuple[Row, ...], Calendar] = {}
    taken: set[str] = set()
    is_plant_wide = len(set(assigned.values())) == 1
    for machine, rows in assigned.items():
        if rows and rows not in calendars:
            name = "+".join(dict.fromkeys(row.text("calendar") or row.text("shift") for row in rows)).strip(
                "+"
            )
            name = name or ("plant" if is_plant_wide else machine)
            calendars[rows] = instance.calendars.add(id=f"{name} ({machine})" if name in taken else name)
            taken.add(name)
            for row in rows:
                calendars[rows].MergeFrom(hours[row])
        if rows:
            plant.machines[machine].calendar = calendars[rows].id
    for row in holidays:
        scope, days = row.text("calendar"), _days_off(row, values)
        if scope and scope not in by_name:
            row.error(
                "calendar", f"No shift belongs to a calendar {quote(scope)}.{suggestion(scope, by_name)}"
            )
        for rows, calendar in calendars.items():
            plant.count(len(days) + len(rows))
            if not scope or any(scope in (shift.text("calendar"), shift.text("shift")) for shift in rows):
                calendar.holidays.extend(days)
    if (shifts or holidays) and (always_open := [machine for machine, rows in assigned.items() if not rows]):
        findings.note(f"These machines have no shifts, so they never close: {quote_all(always_open)}.")


def _assign(plant: Plant, shifts: list[Row], by_name: dict[str, list[Row]]) -> dict[str, tuple[Row, ...]]:
    """A machine works the calendar that it names, else the shifts that name it, else the plant's shifts."""
    own: dict[str, list[Row]] = defaultdict(list)
    general = []
    for row in shifts:
        if row[row.first_filled(*MACHINE_FIELDS)] is None:
            general.append(row)
        else:
            for machine in plant.resolve(row):
                own[machine].append(row)
    choices = {
        machine: (row, field)
        for machine, row in plant.rows.items()
        if row[field := row.first_filled("calendar", "shift")] is not None
    }
    if choices:
        general = [row for row in general if not (row.text("calendar") or row.text("shift"))]
    elif len(names := {row.text("calendar") for row in general} - {""}) > 1:
        general[0].error(
            "calendar",
            f"Nothing says which machine works which of {quote_all(sorted(names))}. "
            'Give the machines a column "Calendar".',
        )
    assigned = {}
    for machine in plant.machines:
        rows = (
            _named_shifts(*choices[machine], by_name) + own[machine] if machine in choices else own[machine]
        )
        # Rows with a date are overtime, which adds to the plant's week rather than replacing it.
        if machine not in choices and all(row["date"] is not None for row in rows):
            rows = general + rows
        plant.count(len(rows))
        assigned[machine] = tuple(dict.fromkeys(rows))
    return assigned


def _named_shifts(row: Row, field: str, by_name: dict[str, list[Row]]) -> list[Row]:
    rows = []
    for name in [row.text(field)] if row.text(field) in by_name else row.names(field):
        if name in by_name:
            rows += by_name[name]
        elif name.lower() not in _ALWAYS_OPEN:
            row.error(field, f"No shift belongs to a calendar {quote(name)}.{suggestion(name, by_name)}")
    return rows


def _hours(row: Row, values: Values) -> Calendar:
    """The row's working hours, as a calendar to be merged into others."""
    calendar = Calendar()
    weekdays = {
        Weekday.ValueType(number): day for number, day in enumerate(WEEKDAYS, 1) if day in row.columns
    }
    if "start" not in row.columns:  # The hours stand under each weekday.
        for number, day in weekdays.items():
            for opens, closes in values.read(row, day, _parse_ranges) or []:
                calendar.shifts.add(days=[number], start=opens, end=closes)
        return calendar
    row.has("start", "end")
    start, end = values.read(row, "start", _parse_start), values.read(row, "end", _parse_end)
    if row["date"] is not None:
        calendar.extra_shifts.add(date=str(values.day(row, "date")), start=start, end=end)
    elif weekdays:
        if days := [number for number, day in weekdays.items() if values.flag(row, day)]:
            calendar.shifts.add(days=days, start=start, end=end)
    elif "days" not in row.columns:
        row.findings.note('The shifts have no column "Days", so they are worked every day.')
        calendar.shifts.add(days=Weekday.values()[1:], start=start, end=end)
    elif row.has("days"):
        days = [Weekday.ValueType(number) for number in values.read(row, "days", parse_weekdays) or []]
        calendar.shifts.add(days=days, start=start, end=end)
    return calendar


def _parse_ranges(cell: Cell) -> list[tuple[str, str]]:
    """Hours such as "06:00-12:00, 12:30-16:00"."""
    if str(cell).lower() in _DAY_OFF:
        return []
    ranges = [re.split("[-~\u2013]", part) for part in re.split("[,;\n]", str(cell))]
    if any(len(ends) != 2 for ends in ranges):
        raise CellError(f'{quote(cell)} is not a range of hours, such as "06:00-14:00".')
    return [(_parse_start(start), _parse_end(end)) for start, end in ranges]


def _parse_start(cell: Cell) -> str:
    since_midnight = parse_time_of_day(cell)
    if since_midnight.days:
        raise CellError("A shift that starts at midnight starts at 00:00 on the next day.")
    return _clock_text(since_midnight)


def _parse_end(cell: Cell) -> str:
    since_midnight = parse_time_of_day(cell)
    # ERP systems write 13:59:59 for "until 14:00".
    return _clock_text(since_midnight + timedelta(seconds=since_midnight.seconds % 60 == 59))


def _clock_text(since_midnight: timedelta) -> str:
    minutes, rest = divmod(since_midnight, timedelta(minutes=1))
    if rest:
        raise CellError("Shifts start and end on whole minutes.")
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _days_off(row: Row, values: Values) -> list[str]:
    field = row.first_filled("date", "start")
    if not row.has(field) or not (first := values.day(row, field)):
        return []
    length = ((values.day(row, "end") or first) - first).days + 1
    if not 1 <= length <= _LONGEST_HOLIDAY_DAYS:
        row.error("end", "A holiday must end on or after its first day, and within a year.")
        return []
    return [(first + timedelta(days=offset)).isoformat() for offset in range(length)]
