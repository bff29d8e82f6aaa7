"""Short ways to write weekly calendars in tests."""

from datetime import datetime
from zoneinfo import ZoneInfo

from glowshop.v1.instance_pb2 import Calendar
from tests.support.instances import shop

WEEKDAYS = range(1, 6)
EVERY_DAY = range(1, 8)
DAY = 1440


def calendar(*shifts, holidays=(), extras=()):
    """The calendar "week", from shifts as (ISO weekdays, start, end) and extra ones as (date, start, end)."""
    return Calendar(
        id="week",
        shifts=[{"days": days, "start": start, "end": end} for days, start, end in shifts],
        holidays=holidays,
        extra_shifts=[{"date": date, "start": start, "end": end} for date, start, end in extras],
    )


def on_calendar(week, *jobs, origin="2027-03-01T00:00", zone="Europe/Berlin", **fields):
    """An instance whose machines all keep one calendar. The origin is local time; by default a Monday."""
    instant = datetime.fromisoformat(origin).replace(tzinfo=ZoneInfo(zone))
    instance = shop(*jobs, calendars=[week], origin=instant, time_zone=zone, **fields)
    for machine in instance.machines:
        machine.calendar = week.id
    return instance
