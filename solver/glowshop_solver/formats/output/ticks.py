"""Where a chart of a dated plan has its ticks: on round hours and days of the plant's clocks."""

from datetime import datetime, time, timedelta

from glowshop_solver.formats.output.view import PlanView

_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
_STEPS = [
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 7, 14, 28)),
]


def date_ticks(plan: PlanView, start: int, end: int, most: int) -> dict[float, str]:
    """Labels by position in time units."""
    first, last = plan.local_time(start), plan.local_time(end)
    span = last - first
    step = next((step for step in _STEPS if span / step <= most), (span // most // _DAY + 1) * _DAY)
    tick = datetime.combine(first.date(), time(), plan.zone)
    if step >= 7 * _DAY:
        tick += (-tick.weekday() % 7) * _DAY
    ticks: dict[float, str] = {}
    while True:
        if tick >= first:
            day = f"{tick:%a} {tick.day} {tick:%b}"
            if step >= _DAY:
                label = day if ticks and step < 28 * _DAY else f"{day}\n{tick.year}"
            else:
                label = f"{tick:%H:%M}" if ticks and tick.time() != time() else f"{tick:%H:%M}\n{day}"
            # Timestamps, because subtracting local times would ignore a change of the clocks.
            ticks[start + (tick.timestamp() - first.timestamp()) / plan.unit_seconds] = label
        if last - tick < step:
            return ticks
        tick += step
