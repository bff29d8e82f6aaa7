"""What a schedule states, read from the search's arrays or from anybody's message."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.instance_pb2 import Instance, Operation, Replan
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import NONE, Ints, Placement
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.model.columns import Column, column
from glowshop_solver.model.features import fold
from glowshop_solver.model.shop import Shop, operation_name
from glowshop_solver.model.violations import quoted, violation
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.places import Staffing

_NO_CHOICE = "started, frozen or pinned work leaves no choice, or no machine can do it so"


class Entries(NamedTuple):
    """By operation. Nothing here is verified yet."""

    machines: Column
    starts: Column
    ends: Column
    modes: Column  # an index into the operation's modes, or NONE if the schedule does not say
    resources: dict[int, tuple[int, ...]]
    setup_starts: Column
    setup_resources: dict[int, tuple[int, ...]]


def entries_of_placement(compiled: CompiledInstance, placement: Placement) -> Entries:
    shop, rows, crews = compiled.shop, compiled.mode_rows[placement.mode], placement.crews
    machines = compiled.problem.modes["machine"][placement.mode].astype(np.int64)
    starts, ends = placement.start.astype(np.int64), placement.end.astype(np.int64)
    modes = rows - shop.mode_begin[:-1]
    for operation, place in compiled.floor.started.items():
        # The search knows only the end of work that has started.
        machines[operation], starts[operation], ends[operation] = place
    ends = shop.closed_up(ends)
    starts = np.where(shop.is_join, ends, starts)
    entries = Entries(machines, starts, ends, modes, {}, starts.copy(), {})
    if crews is not None:
        entries = entries._replace(
            resources=_without_spares(crews.resources),
            setup_starts=np.where(crews.setup_start == NONE, starts, crews.setup_start),
            setup_resources=_without_spares(crews.setup_resources),
        )
    _take_from_floor(entries, compiled.floor)
    return entries


def _take_from_floor(entries: Entries, floor: Floor) -> None:
    """How and by whom started work was done is the floor's to say; its setup is taken to be as planned."""
    for operation, staffing in floor.staffing.items():
        entries.modes[operation] = staffing.mode
        if floor.ways.shop.needs.resource_ids:
            planned = floor.previous_staffing.get(operation, Staffing())
            entries.resources[operation] = staffing.resources
            entries.setup_resources[operation] = planned.setup_resources
            entries.setup_starts[operation] = (
                planned.setup_start if planned.setup_resources else entries.starts[operation]
            )


def _without_spares(table: Ints) -> dict[int, tuple[int, ...]]:
    used = np.flatnonzero((table != NONE).any(axis=1))
    return {
        operation: tuple([resource for resource in row if resource != NONE])
        for operation, row in zip(used.tolist(), table[used].tolist(), strict=True)
    }


def entries_of_message(compiled: CompiledInstance, schedule: Schedule) -> tuple[Entries, Column]:
    """The entries of a schedule without listing faults, and the position of each operation's row."""
    shop, listed = compiled.shop, schedule.operations[:]
    positions = np.zeros(len(shop.operations), np.int64)
    positions[shop.numbers_of(listed)] = np.arange(len(listed))
    rows = [listed[position] for position in positions.tolist()]
    ends = shop.closed_up(column([row.end for row in rows]))
    for join in np.flatnonzero(shop.is_join).tolist():
        machine = shop.operations[join].modes[0].machine
        rows[join] = ScheduledOperation(machine=machine, start=ends[join], end=ends[join], mode=0)
    staffed = list(enumerate(rows)) if _resources_named(schedule) else []
    numbers = shop.needs.numbers
    entries = Entries(
        machines=column([shop.machine_numbers[row.machine] for row in rows]),
        starts=column([row.start for row in rows]),
        ends=ends,
        modes=column([row.mode if row.HasField("mode") else NONE for row in rows]).clip(min=NONE),
        resources={op: numbers(row.resources) for op, row in staffed if row.resources},
        setup_starts=column([row.setup_start for row in rows]),
        setup_resources={op: numbers(row.setup_resources) for op, row in staffed if row.setup_resources},
    )
    for operation, planned in compiled.floor.previous_staffing.items():
        # What is left of a setup that is under way is done from now on.
        if planned.setup_resources and entries.setup_starts[operation] == planned.setup_start:
            entries.setup_starts[operation] = max(planned.setup_start, compiled.floor.now)
    _take_from_floor(entries, compiled.floor)
    return entries, positions


def _resources_named(schedule: Schedule) -> set[str]:
    rows = fold(Instance(replan=Replan(previous=schedule))).replan.previous.operations
    return {*rows.resources, *rows.setup_resources}


def listing_faults(shop: Shop, schedule: Schedule) -> Iterator[Violation]:
    """Why a schedule does not give each operation one machine, known resources and one stretch of time."""
    seen, limit, known = set(), Clock(shop.instance).limit, shop.needs.resource_numbers
    has_strangers = not _resources_named(schedule) <= known.keys()
    rows = schedule.operations[:]
    counts = Counter((row.job, row.operation) for row in rows)
    for number, (row, operation) in enumerate(zip(rows, shop.numbers_of(rows), strict=True)):
        fault = ""
        if operation == NONE:
            fault = _why_unknown(shop, row, counts)
        elif operation in seen:
            fault = "is scheduled twice"
        elif row.machine not in shop.machine_numbers:
            fault = f"is on the unknown machine {quoted(row.machine)}"
        elif not 0 <= row.start <= row.end <= limit:
            fault = f"runs from {row.start} to {row.end}, but must run forwards, between 0 and {limit}"
        elif has_strangers:
            unknown = [name for name in (*row.resources, *row.setup_resources) if name not in known]
            fault = f"uses the unknown resource {quoted(unknown[0])}" if unknown else ""
        if fault:
            yield violation(
                f"schedule.operations[{number}]", f"{operation_name(row.job, row.operation)} {fault}"
            )
        seen.add(operation)
    for job, step, part, _ in shop.operation_numbers:
        if (job, step) not in counts and part <= 1:
            yield violation("schedule.operations", f"{operation_name(job, step)} is missing")


def _why_unknown(shop: Shop, row: ScheduledOperation, counts: Counter[tuple[str, str]]) -> str:
    """`counts` has the number of rows of each step."""
    job, step = shop.job_numbers.get(row.job, NONE), listed_step(shop, row)
    if step is None:
        return "is not in the instance"
    own = range(shop.job_begin[job], shop.job_begin[job + 1])
    same = [operation for operation in own if shop.operation_ids[operation] == step.id]
    if not same:
        taken = next(shop.operations[one] for one in own if shop.operations[one].routing)
        fault = f"is of routing {quoted(step.routing)}, but its job takes routing {quoted(taken.routing)}"
        is_mixed = any(
            one.routing == taken.routing and counts[row.job, one.id] for one in shop.jobs[job].operations
        )
        return fault if is_mixed else f"{fault}: {_NO_CHOICE}"
    count, most = counts[row.job, step.id], 1 if step.HasField("pinned") else max(step.max_parts, 1)
    if count > most and step.max_parts <= 1:
        return f"is scheduled {'twice' if count == 2 else f'{count} times'}, but may not be split"
    if count > most:
        limit = "a pinned step is not split" if most == 1 else f"may run in at most {most}"
        return f"is scheduled in {count} parts, but {limit}"
    kept = shop.steps["parts"][same[0]]
    return f"is scheduled in {count} part{'s' * (count > 1)}, not in {kept}: {_NO_CHOICE}"


def listed_step(shop: Shop, row: ScheduledOperation) -> Operation | None:
    """The instance's step, of whichever routing, that a row names."""
    job = shop.job_numbers.get(row.job)
    steps = () if job is None else shop.jobs[job].operations
    return next((step for step in steps if step.id == row.operation), None)
