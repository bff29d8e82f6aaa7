"""Everything that can make a schedule infeasible.

Work that a replan reports as started is a matter of fact: it must be where the floor says, and no more.
"""

from collections.abc import Iterator

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.hours.clock import Clock
from glowshop_solver.problem.shop import Mask, Shop, operation_name
from glowshop_solver.problem.violations import quoted, violation
from glowshop_solver.report.timetable import Timetable

# An operation, and what is wrong with it.
Fault = tuple[int, str]


def listing_faults(shop: Shop, schedule: Schedule) -> Iterator[Violation]:
    """Why a schedule does not give each operation one machine and one stretch of time."""
    seen, limit = set(), Clock(shop.instance).limit
    for number, row in enumerate(schedule.operations):
        key, fault = (row.job, row.operation), ""
        if key not in shop.operation_numbers:
            fault = "is not in the instance"
        elif key in seen:
            fault = "is scheduled twice"
        elif row.machine not in shop.machine_numbers:
            fault = f"is on the unknown machine {quoted(row.machine)}"
        elif not 0 <= row.start <= row.end <= limit:
            fault = f"runs from {row.start} to {row.end}, but must run forwards, between 0 and {limit}"
        if fault:
            yield violation(f"schedule.operations[{number}]", f"{operation_name(*key)} {fault}")
        seen.add(key)
    for key in shop.operation_numbers:
        if key not in seen:
            yield violation("schedule.operations", f"{operation_name(*key)} is missing")


def timing_faults(table: Timetable) -> Iterator[Fault]:
    yield from _work_faults(table)
    yield from _readiness_faults(table)
    yield from _machine_faults(table)
    yield from _fixed_place_faults(table)


def _planned(table: Timetable, faulty: Mask) -> list[int]:
    operations: list[int] = np.flatnonzero(faulty & ~table.started).tolist()
    return operations


def _work_faults(table: Timetable) -> Iterator[Fault]:
    shop, machines, starts, ends = table.shop, table.machines, table.starts, table.ends
    owners = shop.mode_operations
    matches = (shop.mode_machines == machines[owners]) & (shop.mode_durations == table.worked[owners])
    has_mode = np.logical_or.reduceat(matches, shop.mode_begin[:-1])
    for operation in _planned(table, ~has_mode):
        machine = shop.machine_name(machines[operation])
        if needs := " or ".join(map(str, shop.durations_on(operation, machines[operation]))):
            yield operation, f"gets {table.worked[operation]} of working time on {machine}, but needs {needs}"
        else:
            yield operation, f"cannot run on {machine}"

    opens = table.hours.worked(machines, starts + 1) > table.worked_at_start
    closes = table.hours.worked(machines, ends - 1) < table.worked_at_start + table.worked
    may_pause = shop.pausable & opens & closes
    for operation in _planned(table, has_mode & (table.worked != ends - starts) & ~may_pause):
        yield operation, f"runs into a downtime of {shop.machine_name(machines[operation])}"


def _readiness_faults(table: Timetable) -> Iterator[Fault]:
    shop, starts, now = table.shop, table.starts, table.compiled.floor.now
    releases = np.zeros_like(starts)
    releases[shop.job_begin[:-1]] = shop.releases
    for operation in _planned(table, starts < releases):
        yield operation, f"starts at {starts[operation]}, before its release at {releases[operation]}"
    for operation in _planned(table, (releases <= starts) & (starts < now)):
        yield operation, f"starts at {starts[operation]}, in the past: the time is now {now}"
    before, after = shop.precedences
    handovers = table.ends[before] + shop.lags[before]
    for arc in np.flatnonzero((starts[after] < handovers) & ~table.started[after]).tolist():
        handover = f"{shop.name(before[arc])} lets it at {handovers[arc]}"
        yield int(after[arc]), f"starts at {starts[after[arc]]}, before {handover}"


def _machine_faults(table: Timetable) -> Iterator[Fault]:
    shop, working = table.shop, table.worked > 0
    overlaps = working & (table.starts < table.free)
    for operation in _planned(table, overlaps & (table.starts >= table.compiled.floor.now)):
        earlier = table.earlier[operation]
        other = "running work" if earlier == NONE else shop.name(earlier)
        yield operation, f"overlaps {other} on {shop.machine_name(table.machines[operation])}"
    for operation in _planned(table, working & ~overlaps & (table.gaps < table.setups)):
        setup = f"its setup of {table.setups[operation]} on {shop.machine_name(table.machines[operation])}"
        yield operation, f"leaves {table.gaps[operation]} of working time for {setup}"


def _fixed_place_faults(table: Timetable) -> Iterator[Fault]:
    shop, floor = table.shop, table.compiled.floor
    places = list(zip(table.machines.tolist(), table.starts.tolist(), table.ends.tolist(), strict=True))
    for state, fixed in (("is pinned", floor.pins), ("is frozen", table.compiled.frozen)):
        for operation, (machine, start, *_) in fixed.items():
            if places[operation][:2] != (machine, start):
                yield operation, f"{state} to {shop.machine_name(machine)} at {start}, but left that place"
    for operation, (machine, start, end) in floor.started.items():
        if places[operation] != (machine, start, end):
            yield operation, f"has started, and must be on {shop.machine_name(machine)} from {start} to {end}"
