"""What the daily replans do to the ends of orders, which a play of today's plan does not show."""

from dataclasses import dataclass

import numpy as np

from glowshop_solver.model.arrays import FOREVER, Floats, Ints, Records
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.report.timetable import Timetable


@dataclass(frozen=True)
class ReplanParameters:
    patience_days: float = 0.38
    """Replans undo most waiting for late work. What is left is like a wait of this times the spread."""
    advance: float = 0.05
    """To rescue an order, they release work sooner by this share of its time from tomorrow."""
    reshuffling: float = 1.4
    """They move an order's end by so many deviations of the earlier days' work on its machines,"""
    crowded_share: float = 0.2
    """where this share of the orders is late and competes for rescue. With fewer, they move it less."""


REPLANS = ReplanParameters()


def patience_of(table: Timetable) -> int:
    return int(REPLANS.patience_days * table.shop.spreads[table.machines].mean() * _day(table))


def next_replan(table: Timetable) -> int:
    return table.compiled.floor.now + _day(table)


def released_sooner(table: Timetable, order: Column, steps: Records, may_advance: Mask) -> Records:
    """The steps, if replans used the room that padding and planned waits leave."""
    tomorrow, sooner = next_replan(table), steps.copy()
    advances = (REPLANS.advance * (steps["planned_start"].astype(np.int64) - tomorrow).clip(min=0)).astype(
        int
    )
    earliest = np.minimum(table.compiled.earliest[0][order], steps["not_before"])
    sooner["not_before"] = np.maximum(steps["not_before"] - advances * may_advance, earliest)
    sooner["planned_start"] -= advances
    return sooner


def shifts_of(table: Timetable, late_share: float, deviations: Floats) -> Column:
    """In working time, by play and job. Rescuing some orders delays others, so either may happen to each."""
    is_free = ~table.compiled.problem.operations["pinned"][table.shop.last_operations]
    crowding = min(late_share / REPLANS.crowded_share, 1)
    shifts: Floats = REPLANS.reshuffling * crowding * is_free * _unsettled_work(table) * deviations
    return shifts.astype(np.int64)


def shifted(table: Timetable, completions: Ints, shifts: Column) -> Column:
    """No replan gets an order through sooner than an empty plant would."""
    lasts, ends = table.shop.last_operations, completions.astype(np.int64)
    plays, jobs = np.nonzero(shifts * (completions < FOREVER))
    machines, own = table.machines[lasts][jobs], ends[plays, jobs]
    worked = (table.hours.worked(machines, own) + shifts[plays, jobs]).clip(min=0)
    soonest = np.minimum(table.compiled.earliest_ends[lasts][jobs], own)
    ends[plays, jobs] = np.maximum(table.hours.resumption(machines, worked), soonest)
    return ends


def _unsettled_work(table: Timetable) -> Floats:
    """By job, the deviation of all that one of its machines does up to a day before the job's step."""
    shop, waiting = table.shop, np.flatnonzero(table.takes_machine & ~table.started)
    keys = table.machines[waiting] * FOREVER + table.starts[waiting]
    waiting, keys = waiting[np.argsort(keys)], np.sort(keys)
    machines, jobs, count = table.machines[waiting], shop.job_of[waiting], len(shop.jobs)
    work = table.hours.worked(machines, table.ends[waiting]) - table.open_at_start[waiting]
    work = work * (table.leaders[waiting] == waiting) / shop.rules.machine_capacities[machines]
    sums = np.append(0, np.cumsum((shop.spreads[machines] * work) ** 2))
    firsts = np.searchsorted(keys, machines * FOREVER)
    variances = sums[np.maximum(np.searchsorted(keys, keys - _day(table)), firsts)] - sums[firsts]
    steps = np.bincount(jobs, minlength=count).clip(min=1)
    deviations: Floats = np.sqrt(np.bincount(jobs, variances, count) / steps)
    return deviations


def _day(table: Timetable) -> int:
    return Clock(table.shop.instance).units(1)
