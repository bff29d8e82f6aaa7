"""Proofs that a well-formed instance has no schedule."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem.arrays import FOREVER, Problem
from glowshop_solver.problem.hours.clock import Clock
from glowshop_solver.problem.hours.working_time import Calendars, Hours, PlantHours
from glowshop_solver.problem.paths import earliest_times, machine_hours
from glowshop_solver.problem.shop import Column, Mask, Shop
from glowshop_solver.problem.violations import quoted, violation

# After this long, a regular week has met every clock change.
_FULL_CYCLE_DAYS = 400
_MOST_NAMED = 20


def assembly_cycles(shop: Shop) -> Iterator[Violation]:
    try:
        TopologicalSorter(shop.components).prepare()
    except CycleError as error:
        cycle: list[int] = error.args[1][::-1]
        names = [quoted(shop.job_ids[job]) for job in cycle]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 : -1] = ["…"]
        yield violation(f"jobs[{cycle[0]}].after", f"assemblies form a cycle: job {' after '.join(names)}")


def modes_that_fit(shop: Shop, calendars: Calendars, hours: PlantHours, releases: Column) -> Mask:
    """Whether each mode finds enough working time on its machine at some time after its release."""
    fits = np.array([week is None for week in calendars.week_of])[shop.mode_machines]
    fits |= shop.mode_durations == 0
    if not fits.all():
        _mark_fitting(shop, calendars, hours, releases, fits)
    if not fits.all():
        # An extra shift or a night that a clock change lengthens may lie beyond the horizon.
        clock = Clock(shop.instance)
        last_exception = max(week.last_exception for week in calendars.weeks.values())
        regular_from = max(
            hours.horizon,
            int(releases.max()),
            clock.units(last_exception - clock.origin_in_utc.toordinal()),
            *(end for _, downtimes in calendars.patterns for _, end in downtimes),
        )
        far = regular_from + clock.units(_FULL_CYCLE_DAYS) + int(shop.mode_durations.max())
        _mark_fitting(shop, calendars, PlantHours(calendars, min(far, calendars.reach)), releases, fits)
    return fits


def _mark_fitting(shop: Shop, calendars: Calendars, hours: PlantHours, releases: Column, fits: Mask) -> None:
    for machine in np.unique(shop.mode_machines[~fits]).tolist():
        rows = np.flatnonzero(~fits & (shop.mode_machines == machine))
        operations, durations = shop.mode_operations[rows], shop.mode_durations[rows]
        windows = hours.windows_of(machine)
        starts, ends = (np.minimum(windows[edge], hours.horizon) for edge in ("start", "end"))
        current = np.searchsorted(windows["end"], releases[operations], side="right")
        rest = np.maximum(ends[current] - np.maximum(starts[current], releases[operations]), 0)
        backwards = np.append(ends - starts, 0)[::-1]
        longest_later = np.maximum.accumulate(backwards)[::-1][current + 1]
        total = rest + np.cumsum(backwards)[::-1][current + 1]
        week = calendars.week_of[machine]
        never_runs_out = bool(week and week.shifts) & (total > 0)
        fits[rows] = np.where(
            shop.pausable[operations],
            never_runs_out | (total >= durations),
            np.maximum(rest, longest_later) >= durations,
        )


def operations_without_shift(shop: Shop, usable: Mask) -> Iterator[Violation]:
    for operation in np.flatnonzero(~np.logical_or.reduceat(usable, shop.mode_begin[:-1])).tolist():
        pinned_to = shop.pins[operation][0] if operation in shop.pins else None
        needs = " or ".join(
            f"{duration} on {shop.machine_name(machine)}"
            for machine, duration in shop.modes_of(operation)[:_MOST_NAMED]
            if pinned_to in (None, machine)
        )
        manner = "in all" if shop.pausable[operation] else "without a pause"
        description = f"{shop.name(operation)} fits no shift after it is ready: it needs {needs} {manner}"
        yield violation(f"{shop.path(operation)}.modes", description)


def pin_conflicts(shop: Shop, problem: Problem, pins: list[int]) -> Iterator[Violation]:
    """Why these pinned operations cannot all keep their places."""
    if not pins:
        return
    yield from _unreachable_pins(shop, problem, pins)
    queues = defaultdict(list)
    for operation in sorted(pins, key=lambda operation: shop.pins[operation][1]):
        if problem.modes[problem.operations[operation]["modes_begin"]]["duration"]:
            queues[shop.pins[operation][0]].append(operation)
    hours = machine_hours(problem)
    for machine, queue in queues.items():
        yield from _clashes(shop, problem, machine, hours[machine], queue)


def _pin_fault(shop: Shop, operation: int, cause: str) -> Violation:
    machine, start = shop.pins[operation]
    description = f"{shop.name(operation)} is pinned to {shop.machine_name(machine)} at {start}, but {cause}"
    return violation(f"{shop.path(operation)}.pinned", description)


def _unreachable_pins(shop: Shop, problem: Problem, pins: list[int]) -> Iterator[Violation]:
    _, ends = earliest_times(problem)
    now = shop.instance.replan.now
    for operation in pins:
        start, job = shop.pins[operation][1], shop.job_of[operation]
        if start < now:
            yield _pin_fault(shop, operation, f"it has not started and the time is now {now}")
        elif operation == shop.job_begin[job] and start < shop.releases[job]:
            yield _pin_fault(shop, operation, f"its job is released only at {shop.releases[job]}")
        for before in shop.predecessors[operation]:
            if ends[before] + shop.lags[before] > start:
                lag = f" and is followed by a lag of {shop.lags[before]}" if shop.lags[before] else ""
                yield _pin_fault(
                    shop, operation, f"{shop.name(before)} cannot end before {ends[before]}{lag}"
                )


def _clashes(
    shop: Shop, problem: Problem, machine: int, hours: Hours, queue: list[int]
) -> Iterator[Violation]:
    quickest_changes = cache(lambda row: _quickest_changes(problem, machine, row))
    free, row = (int(problem.machines[machine][name]) for name in ("ready", "initial_setup_row"))
    earlier = None
    for operation in queue:
        start = shop.pins[operation][1]
        mode = problem.modes[problem.operations[operation]["modes_begin"]]
        opening, end = hours.earliest(start, int(mode["duration"]), shop.pausable[operation])
        if opening != start:
            closed = "is closed then" if not hours.worked(start, start + 1) else "closes before it would end"
            yield _pin_fault(shop, operation, f"the machine {closed}")
            continue
        gap = hours.worked(free, start)
        if start < free and start >= shop.instance.replan.now:
            other = "running work" if earlier is None else f"the pinned {shop.name(earlier)}"
            yield _pin_fault(shop, operation, f"{other} holds the machine until {free}")
        elif 0 <= gap < problem.setups[row + mode["setup_column"]]:
            needed = quickest_changes(row)[mode["setup_column"]]
            if gap < needed:
                since = "" if earlier is None else f" after the pinned {shop.name(earlier)}"
                yield _pin_fault(shop, operation, f"its setup{since} needs {needed} and only {gap} is left")
        if end > free:
            free, row, earlier = end, int(mode["setup_row"]), operation


def _quickest_changes(problem: Problem, machine: int, row: int) -> Column:
    """The least working time from a setup row to each column of a machine's table.

    Setups may break the triangle inequality, so running other work in between can beat the direct setup.
    """
    counts = problem.operations["modes_end"] - problem.operations["modes_begin"]
    here = (problem.modes["machine"] == machine) & (problem.modes["duration"] > 0)
    width = int(problem.modes["setup_column"][here].max()) + 1
    bridges = np.unique(problem.modes[here & ~np.repeat(problem.operations["pinned"], counts)])
    quickest = problem.setups[row : row + width].astype(np.int64)
    pending = np.ones(len(bridges), dtype=np.bool_)
    while pending.any():
        ends = np.where(pending, quickest[bridges["setup_column"]] + bridges["duration"], 2 * FOREVER)
        nearest = ends.argmin()
        if ends[nearest] >= quickest.max():
            break
        row = bridges["setup_row"][nearest]
        quickest = np.minimum(quickest, ends[nearest] + problem.setups[row : row + width].astype(np.int64))
        pending &= bridges["setup_row"] != row
    return quickest
