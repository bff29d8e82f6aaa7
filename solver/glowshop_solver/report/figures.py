"""A feasible timetable as a Schedule message, with its costs and figures."""

import numpy as np

from glowshop.v1.schedule_pb2 import Peg, Schedule
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.report.costs import costs_of
from glowshop_solver.report.explanations import add_explanations
from glowshop_solver.report.moves import describe_replan
from glowshop_solver.report.pieces import pieces_of
from glowshop_solver.report.stretches import Stretches, totals
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage
from glowshop_solver.stopping import end_if_stopped


def describe(table: Timetable, usage: Usage) -> Schedule:
    end_if_stopped()
    schedule, instance = Schedule(makespan=table.makespan, rates=table.shop.rates), table.shop.instance
    _add_operations(table, schedule)
    _add_jobs_and_costs(table, schedule)
    _add_pegs(table, schedule)
    _add_machines(table, schedule)
    _add_resources(table, usage, schedule)
    add_explanations(table, usage, schedule)
    clock = Clock(instance)
    schedule.time_unit.FromNanoseconds(clock.unit)
    if instance.HasField("origin"):
        schedule.origin.CopyFrom(instance.origin)
        _add_timestamps(clock, schedule)
    if instance.HasField("replan"):
        describe_replan(table, schedule.replan)
    return schedule


def _add_operations(table: Timetable, schedule: Schedule) -> None:
    shop, add, rows = table.shop, schedule.operations.add, table.work.modes
    machine_ids = shop.machine_ids
    modes = np.where(rows == NONE, NONE, rows - shop.mode_begin[:-1])
    numbers = table.machines, table.starts, table.ends, table.setups, table.setup_starts, modes
    columns = zip(shop.operation_job_ids, shop.operation_ids, *(c.tolist() for c in numbers), strict=True)
    for job, operation, machine, start, end, setup_duration, setup_start, mode in columns:
        # Setting fields one by one is quicker than keywords, which counts with 50,000 rows.
        row = add()
        row.job, row.operation, row.machine = job, operation, machine_ids[machine]
        row.start, row.end, row.setup_start = start, end, setup_start
        if setup_duration:
            row.setup_duration = setup_duration
        if mode != NONE:
            row.mode = mode
    name = shop.needs.resource_ids.__getitem__
    for number, resources in table.entries.resources.items():
        schedule.operations[number].resources.extend(map(name, resources))
    for number in np.flatnonzero(table.has_staffed_setup).tolist():
        schedule.operations[number].setup_resources.extend(
            map(name, table.setup_assignments.resources_of(number))
        )
    for number in np.flatnonzero(shop.steps["part"]).tolist():
        schedule.operations[number].part = shop.steps["part"][number]
    for number, pieces in pieces_of(shop):
        schedule.operations[number].quantity = pieces
    if shop.is_join.any():
        work = [row for row, is_join in zip(schedule.operations, shop.is_join, strict=True) if not is_join]
        del schedule.operations[:]
        schedule.operations.extend(work)


def _add_pegs(table: Timetable, schedule: Schedule) -> None:
    """The parts of a step count as one."""
    shop, jobs, steps = table.shop, table.shop.operation_job_ids, table.shop.operation_ids
    pegs: dict[tuple[object, ...], Peg] = {}
    for material, quantity, taker, maker, time in shop.pegs[shop.pegs["quantity"] > 0].tolist():
        job, step = ("", "") if maker == NONE else (jobs[maker], steps[maker])
        if (key := (material, jobs[taker], steps[taker], job, step, time)) not in pegs:
            name = shop.rules.material_ids[material]
            pegs[key] = schedule.pegs.add(
                material=name, job=jobs[taker], operation=steps[taker], source_job=job, source_operation=step
            )
        pegs[key].quantity += quantity
        made = time if maker == NONE else table.ends[maker] + shop.lags[maker]
        pegs[key].available = max(pegs[key].available, made)


def _add_jobs_and_costs(table: Timetable, schedule: Schedule) -> None:
    shop = table.shop
    costs, job_costs = costs_of(table)
    schedule.costs.CopyFrom(costs)
    schedule.objective = sum(cost for _, cost in costs.ListFields())
    completions = table.ends[shop.last_operations].tolist()
    for job, completion, cost in zip(shop.jobs, completions, job_costs.tolist(), strict=True):
        result = schedule.jobs.add(job=job.id, completion=completion, cost=cost)
        if job.HasField("due"):
            result.earliness = max((job.due_from if job.HasField("due_from") else job.due) - completion, 0)
            result.tardiness = max(completion - job.due, 0)
    for number, (routing, *_) in shop.options.routings.items() if shop.options else ():
        schedule.jobs[number].routing = routing


def _add_machines(table: Timetable, schedule: Schedule) -> None:
    """A replan may have dropped finished orders, so only what lies ahead can be counted."""
    shop, count, now = table.shop, len(table.shop.machine_ids), table.compiled.floor.now
    every, ahead = np.arange(count), table.work.parts.after(now)
    until, since = (table.hours.worked(every, np.full(count, time)) for time in (table.makespan, now))
    available = np.maximum(until - since, 0)
    worked = ahead.where(table.leaders[ahead.owners] == ahead.owners).given_to(table.machines).totals(count)
    # Reports from the floor may overlap, but a machine is never more than fully used.
    processing = np.minimum(-(-worked // shop.rules.machine_capacities), available)
    setups = totals(table.machines, table.setups * ~table.started, count)
    for number, machine in enumerate(shop.machine_ids):
        schedule.machines.add(
            machine=machine,
            processing=processing[number],
            setups=setups[number],
            available=available[number],
            utilization=min(1.0, (processing[number] + setups[number]) / max(available[number], 1)),
        )


def _add_resources(table: Timetable, usage: Usage, schedule: Schedule) -> None:
    names = table.shop.needs.resource_ids
    count, now = len(names), min(table.compiled.floor.now, table.makespan)
    every, starts, ends = Stretches.whole(count, table.makespan)
    available = table.availability.capacities.area(every, starts + now, ends).tolist()
    processing, setups = (
        totals(resources, (np.maximum(ends, now) - np.maximum(starts, now)) * amounts, count).tolist()
        for (resources, starts, ends), amounts, _ in (usage.for_work, usage.for_setups)
    )
    for number, resource in enumerate(names):
        shares = max(table.shop.instance.resources[number].shares, 1)
        schedule.resources.add(
            resource=resource,
            processing=round(processing[number] / shares),
            setups=round(setups[number] / shares),
            available=round(available[number] / shares),
            utilization=min(1.0, (processing[number] + setups[number]) / max(available[number], 1)),
        )


def _add_timestamps(clock: Clock, schedule: Schedule) -> None:
    for row in schedule.operations:
        start, end = row.start_time, row.end_time
        start.seconds, start.nanos = clock.instant(row.start)
        end.seconds, end.nanos = clock.instant(row.end)
    for job in schedule.jobs:
        job.completion_time.seconds, job.completion_time.nanos = clock.instant(job.completion)
