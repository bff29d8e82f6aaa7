"""The rules for an operation on its own: its mode, its pauses and its fixed place."""

from collections.abc import Iterator

import numpy as np

from glowshop_solver.model.arrays import NONE
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification.faults import Fault, planned, unmet_needs


def mode_faults(table: Timetable) -> Iterator[Fault]:
    for operation in planned(table, ~table.work.fits):
        yield operation, _why_no_mode_fits(table, operation)


def _why_no_mode_fits(table: Timetable, operation: int) -> str:
    shop, work, stated = table.shop, table.work, table.entries.modes[operation]
    machine, rows = table.machines[operation], shop.mode_rows(operation)
    where = shop.machine_name(machine)
    on_machine = [row for row in rows if shop.mode_machines[row] == machine]
    if not on_machine:
        return f"cannot run on {where}"
    if work.modes[operation] != NONE:
        durations = [work.durations[operation]]
        if not shop.uses_resources_or_rules:
            durations = shop.durations_on(operation, machine)
        crew = "".join(
            f" with {shop.needs.resource_name(r)}" for r in work.assignments.resources_of(operation)[:1]
        )
        needed = " or ".join(map(str, durations))
        return f"gets {work.worked[operation]} of working time on {where}{crew}, but needs {needed}"
    if stated != NONE and rows.start + stated not in on_machine:
        return f"has no mode {stated} on {where}"
    needs = shop.needs.of_mode[on_machine[0] if stated == NONE else rows[stated]]
    return f"on {where} {unmet_needs(shop, needs, table.entries.resources.get(operation, ()))}"


def pause_faults(table: Timetable) -> Iterator[Fault]:
    shop, work, starts, ends = table.shop, table.work, table.starts, table.ends
    owners, first_starts, last_ends = work.parts.spans()
    may_pause = np.zeros_like(shop.pausable)
    may_pause[owners] = shop.pausable[owners] & (first_starts == starts[owners]) & (last_ends == ends[owners])
    for operation in planned(table, work.fits & (work.worked != ends - starts) & ~may_pause):
        yield operation, f"runs into {_interruption(table, operation)}"


def _interruption(table: Timetable, operation: int) -> str:
    shop, assignments = table.shop, table.work.assignments
    start, end = table.starts[operation], table.ends[operation]
    for resource, amount in zip(
        assignments.resources_of(operation), assignments.amounts[operation], strict=False
    ):
        begins, ends = table.hours.capacities[resource].below(amount)
        if ((begins < end) & (start < ends)).any():
            return f"a time without {amount} of {shop.needs.resource_name(resource)}"
    return f"a downtime of {shop.machine_name(table.machines[operation])}"


def fixed_place_faults(table: Timetable) -> Iterator[Fault]:
    shop, floor = table.shop, table.compiled.floor
    machines, starts, ends = table.machines, table.starts, table.ends
    for state, fixed in (("is pinned", floor.pins), ("is frozen", table.compiled.frozen)):
        for operation, (machine, start, *_) in fixed.items():
            if (machines[operation], starts[operation]) != (machine, start):
                yield operation, f"{state} to {shop.machine_name(machine)} at {start}, but left that place"
    for operation, staffing in table.compiled.frozen_staffing.items():
        if table.entries.resources.get(operation, ()) != staffing.resources:
            kept = " and ".join(map(shop.needs.resource_name, staffing.resources)) or "no resource"
            yield operation, f"is frozen with {kept}, but has others"
    for operation, (machine, start, end) in floor.started.items():
        place = machines[operation], starts[operation], ends[operation]
        if place != (machine, start, end) and not shop.is_join[operation]:
            yield operation, f"has started, and must be on {shop.machine_name(machine)} from {start} to {end}"
