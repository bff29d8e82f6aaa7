"""Turns exact times into the whole time units of an instance.

The origin and the length of the unit depend on every time in the file, so times are collected first and
written into their messages at the end.
"""

import math
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from google.protobuf.message import Message

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.formats.findings import Findings, option, quote
from glowshop_solver.formats.tables.headers import MINUTE, SECOND, UNIT_NAMES
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.values import Point, Values
from glowshop_solver.problem.limits import MAX_TIME

# Each divides a minute, so that shifts begin and end on whole units.
_FINER_UNITS = [Fraction(seconds) for seconds in ("60", "30", "15", "6", "3", "1", "0.6", "0.1", "0.06")]
# Fractions of a second are used only while they leave the plan ample room below the solver's horizon.
_LONGEST_FINE_PLAN = 10**8
# The numbers that spreadsheets keep for the dates from 2020 to 2049.
_DATE_SERIALS = range(43_831, 54_789)
_DEFAULT_RATES = {"earliness_cost": Fraction("0.3"), "tardiness_cost": Fraction("0.7")}


class _Entry(NamedTuple):
    message: Message
    attribute: str
    value: Point
    row: Row
    field: str


class Timeline:
    def __init__(self, values: Values, findings: Findings) -> None:
        self._values = values
        self._findings = findings
        self._times: list[_Entry] = []
        self._rates: list[tuple[Message, str, Fraction]] = []

    def set_time(self, message: Message, attribute: str, value: Point | None, row: Row, field: str) -> None:
        if value is not None:
            self._times.append(_Entry(message, attribute, value, row, field))

    def set_rate(self, message: Message, attribute: str, per_second: Fraction | None) -> None:
        if per_second is not None:
            self._rates.append((message, attribute, per_second))

    def finish(self, instance: Instance, origin: datetime | None) -> None:
        """Chooses the origin and the time unit, and writes every time and rate."""
        dated = [entry for entry in self._times if isinstance(entry.value, datetime)]
        if dated:
            self._refuse_numbers_among_dates()
        elif not self._values.is_unit_chosen:
            self._refuse_date_serials()
        if origin is None and (dated or instance.calendars):
            origin = self._default_origin(instance, dated)
        seconds = [_seconds_after(origin, entry) for entry in self._times]
        tick = self._choose_tick(seconds, is_dated=origin is not None)
        self._write_times(seconds, tick)
        self._write_rates(instance, tick)
        if origin is not None:
            instance.origin.FromDatetime(origin)
        if self._values.stated_zone:
            instance.time_zone = self._values.stated_zone.key
        elif origin is not None:
            self._findings.note(
                f"Dates and times were read as UTC. To change that, set {option('time_zone')}."
            )
        if tick != MINUTE or origin is not None or self._values.uses_real_units:
            instance.time_unit.FromNanoseconds(int(tick * 10**9))
        if self._values.unit != MINUTE or (origin is not None and not self._values.uses_real_units):
            self._findings.note(
                "Plain numbers and cost rates with no unit of their own are in "
                f"{UNIT_NAMES[self._values.unit]}. "
                f"To change that, set {option('duration_unit')}."
            )

    def _refuse_numbers_among_dates(self) -> None:
        """Such a number is usually a date that lost its format, and 46450 minutes would pass unnoticed."""
        for entry in self._times:
            is_plain = isinstance(entry.value, Fraction) and entry.value != 0
            if is_plain and entry.attribute in ("release", "due", "start", "end"):
                cell = quote(entry.row[entry.field])
                entry.row.error(
                    entry.field, f"{cell} is a number, but other times are dates. Write it as a date."
                )

    def _refuse_date_serials(self) -> None:
        plain = [
            (entry, entry.value / self._values.unit)
            for entry in self._times
            if entry.attribute in ("release", "due") and isinstance(entry.value, Fraction) and entry.value
            if entry.row.columns[entry.field].unit is None
        ]
        if plain and all(int(number) in _DATE_SERIALS for _, number in plain):
            entry = plain[0][0]
            entry.row.error(
                entry.field,
                f"{quote(entry.row[entry.field])} and the numbers below it look like dates that lost their "
                "format. Format them as dates or, if they are lengths of time, "
                f"set {option('duration_unit')}.",
            )

    def _default_origin(self, instance: Instance, dated: list[_Entry]) -> datetime:
        zone = self._values.zone
        instants = [(entry.attribute, entry.value) for entry in dated if isinstance(entry.value, datetime)]
        releases = [instant for attribute, instant in instants if attribute == "release"]
        origin = datetime.now(zone).replace(minute=0, second=0, microsecond=0).astimezone(UTC) + timedelta(
            hours=1
        )
        reason = "the next full hour"
        if releases:
            first_day = datetime.combine(min(releases).astimezone(zone), time(), zone).astimezone(UTC)
            # A job without a release date must not be made late by another job's.
            in_time = all(instant > first_day for attribute, instant in instants if attribute == "due")
            if in_time or first_day < origin or len(releases) == len(instance.jobs):
                origin, reason = first_day, "on the day of the earliest release"
        self._findings.note(
            f"The plan starts at {origin.astimezone(zone):%Y-%m-%d %H:%M}, {reason}. "
            f"To change that, set {option('origin')}."
        )
        return origin

    def _choose_tick(self, seconds: list[Fraction], is_dated: bool) -> Fraction:
        """The longest unit, in seconds, in which every time is a whole number."""
        unit = Fraction(min(self._values.unit, MINUTE) if is_dated else self._values.unit)
        distinct = set(seconds)
        extent = max(map(abs, distinct), default=0) + sum(
            value for value, entry in zip(seconds, self._times, strict=True) if entry.attribute == "duration"
        )
        for tick in [unit, *(finer for finer in _FINER_UNITS if finer < unit)]:
            has_room = tick >= SECOND or extent / tick <= _LONGEST_FINE_PLAN
            if has_room and all(value % tick == 0 for value in distinct):
                break
        else:
            tick = Fraction(SECOND)
            inexact = [entry for value, entry in zip(seconds, self._times, strict=True) if value % tick]
            self._findings.note(
                f"Times were rounded up to whole seconds in {len(inexact):,} places, "
                f"first at {inexact[0].row.place(inexact[0].field)}."
            )
        if tick != unit:
            self._findings.note(
                f"The instance counts time in units of {float(tick):g} s, to keep fractions. "
                "Cost rates were converted to match."
            )
        return tick

    def _write_times(self, seconds: list[Fraction], tick: Fraction) -> None:
        whole = {value: math.ceil(value / tick) for value in set(seconds)}
        for value, entry in zip(seconds, self._times, strict=True):
            if abs(units := whole[value]) <= MAX_TIME:
                setattr(entry.message, entry.attribute, units)
            else:
                entry.row.error(
                    entry.field, f"The time is too large: over {MAX_TIME:,} units of {float(tick):g} s."
                )

    def _write_rates(self, instance: Instance, tick: Fraction) -> None:
        """Rates follow the time unit, so that a plan costs the same however finely time is counted."""
        if tick != self._values.unit:
            has_due_dates = any(entry.attribute == "due" for entry in self._times)
            for name, rate in (_DEFAULT_RATES if has_due_dates else {"makespan_cost": Fraction(1)}).items():
                setattr(instance.objective, name, float(rate * tick / self._values.unit))
        for message, attribute, per_second in self._rates:
            setattr(message, attribute, float(per_second * tick))


def _seconds_after(origin: datetime | None, entry: _Entry) -> Fraction:
    if isinstance(entry.value, datetime):
        assert origin is not None
        seconds = Fraction((entry.value - origin) // timedelta(seconds=1))
    else:
        seconds = entry.value
    # Whatever was released or stopped before the plan starts is so from its start.
    is_clipped = entry.field in ("release", "start", "end")
    return Fraction(0) if is_clipped and seconds < 0 else seconds
