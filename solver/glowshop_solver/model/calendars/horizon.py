"""How far in time a plan can reach, and how far its calendars are therefore expanded."""

from collections import defaultdict

import numpy as np

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.model.arrays import Floats
from glowshop_solver.model.calendars.capacities import usual_capacity
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.model.calendars.weekly import WorkingWeek
from glowshop_solver.model.calendars.working_time import Calendars, PlantHours
from glowshop_solver.model.columns import Column, column
from glowshop_solver.model.needs import Need
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import violation

_SAFETY_FACTOR = 4
_SPARE_DAYS = 28


def plant_hours(shop: Shop, calendars: Calendars, horizon: int | None) -> PlantHours:
    """Expand the calendars, refusing an instance in which some order of the work would overflow."""
    setups = column([table.longest for table in shop.setups])
    spans = shop.mode_durations + setups[shop.mode_machines] + int(shop.travel.cells.max())
    in_series = int(np.maximum.reduceat(spans, shop.mode_begin[:-1]).sum() + shop.lags.sum())
    awaited = _last_awaited_time(shop)
    stated = max(
        awaited,
        int(shop.due_dates["time"].max(initial=0)),
        calendars.last_dated_change,
    )
    limit = Clock(shop.instance).limit
    if calendars.weeks and horizon is None:
        likely = _likely_length(shop, calendars, spans)
        generous = awaited + _SAFETY_FACTOR * likely + Clock(shop.instance).units(_SPARE_DAYS)
        horizon = max(awaited + 1, min(generous, calendars.reach, limit - in_series))
    latest = max(stated, horizon or 0) if calendars.weeks else stated
    if latest + in_series > limit:
        description = (
            f"the work could run until time {latest + in_series}, but the limit is {limit}: times reach "
            f"{latest}, and the durations, setups and lags add up to {in_series}"
        )
        raise InvalidInputError([violation("jobs", description)])
    return PlantHours(calendars, (horizon or 0) if calendars.weeks else latest + in_series)


def _last_awaited_time(shop: Shop) -> int:
    """The last time for which work must wait, or gains by waiting."""
    dues, replan = shop.due_dates, shop.instance.replan
    return max(
        int(shop.operation_releases.max()),
        *(int(supplies.times.max(initial=0)) for supplies in shop.rules.supplies),
        int(dues["due_from"][dues["earliness_cost"] > 0].max(initial=0)),
        replan.now + max((actual.remaining for actual in replan.actuals), default=0),
        *(start for _, start in shop.pins.values()),
        *(row.end for row in on_clock_of(shop.instance, replan.previous).operations),
    )


def _likely_length(shop: Shop, calendars: Calendars, spans: Column) -> int:
    """The largest load plus the longest job, when operations spread evenly over their modes and people."""
    shares = _open_shares(calendars.week_of)
    elapsed = spans / shares[shop.mode_machines] / shop.mode_counts[shop.mode_operations]
    loads = np.bincount(shop.mode_machines, elapsed)
    jobs = np.bincount(shop.job_of[shop.mode_operations], elapsed) + np.bincount(shop.job_of, shop.lags)
    return int(max(loads.max(), _largest_resource_load(shop, calendars, spans)) + jobs.max())


def _largest_resource_load(shop: Shop, calendars: Calendars, spans: Column) -> float:
    if not shop.features.needs:
        return 0
    work: dict[Need, float] = defaultdict(float)
    expected = spans / shop.mode_counts[shop.mode_operations]
    for needs, span in zip(shop.needs.of_mode, expected.tolist(), strict=True):
        for need in needs:
            work[need] += span
    capacities = column([usual_capacity(resource) for resource in shop.instance.resources])
    loads = np.zeros(len(capacities))
    for need, time in work.items():
        able = list(need.any_of)
        loads[able] += time / len(able) * need.amount / np.maximum(capacities[able], need.amount)
    return float((loads / _open_shares(calendars.resource_weeks)).max())


def _open_shares(weeks: list[WorkingWeek | None]) -> Floats:
    return np.array([week.open_share or 1 if week else 1 for week in weeks], dtype=np.float64)
