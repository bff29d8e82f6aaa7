"""A feasible timetable as a Schedule message, with its costs and figures."""

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.hours.clock import Clock
from glowshop_solver.problem.shop import Mask
from glowshop_solver.report.lateness import Delays
from glowshop_solver.report.moves import describe_moves
from glowshop_solver.report.timetable import Timetable


def describe(table: Timetable) -> Schedule:
    schedule = Schedule(makespan=table.makespan)
    _add_operations(table, schedule)
    late = _add_jobs_and_costs(table, schedule)
    _add_machines(table, schedule)
    delays = Delays(table)
    for job, result in enumerate(schedule.jobs):
        if result.tardiness:
            delays.explain(job, result.lateness)
    schedule.bottlenecks.extend(delays.bottlenecks(late))
    clock = Clock(table.shop.instance)
    schedule.time_unit.FromNanoseconds(clock.unit)
    if table.shop.instance.HasField("origin"):
        schedule.origin.CopyFrom(table.shop.instance.origin)
        _add_timestamps(clock, schedule)
    if table.shop.instance.HasField("replan"):
        describe_moves(table, schedule.replan)
    return schedule


def _add_operations(table: Timetable, schedule: Schedule) -> None:
    shop, add = table.shop, schedule.operations.add
    numbers = table.machines, table.starts, table.ends, table.setups, table.setup_starts(), table.modes()
    rows = zip(shop.operation_job_ids, shop.operation_ids, *(c.tolist() for c in numbers), strict=True)
    for job, operation, machine, start, end, setup_duration, setup_start, mode in rows:
        add(
            job=job,
            operation=operation,
            machine=shop.machine_ids[machine],
            start=start,
            end=end,
            setup_duration=setup_duration,
            setup_start=setup_start,
            mode=None if mode == NONE else mode,
        )


def _add_jobs_and_costs(table: Timetable, schedule: Schedule) -> Mask:
    """Returns which jobs miss a due date, their own or an operation's."""
    shop, dues = table.shop, table.shop.due_dates
    overdue = table.ends[dues["operation"]] - dues["time"]
    earliness = dues["earliness_cost"] * np.maximum(-overdue, 0)
    tardiness = dues["tardiness_cost"] * np.maximum(overdue, 0)
    costs = schedule.costs
    costs.makespan = shop.makespan_cost * table.makespan
    costs.earliness, costs.tardiness = earliness.sum(), tardiness.sum()
    schedule.objective = costs.makespan + costs.earliness + costs.tardiness

    owners = shop.job_of[dues["operation"]]
    job_costs = np.bincount(owners, earliness + tardiness, len(shop.jobs)).tolist()
    completions = table.ends[shop.last_operations].tolist()
    for job, completion, cost in zip(shop.jobs, completions, job_costs, strict=True):
        late_by = completion - job.due if job.HasField("due") else 0
        schedule.jobs.add(
            job=job.id,
            completion=completion,
            earliness=max(-late_by, 0),
            tardiness=max(late_by, 0),
            cost=cost,
        )
    return np.bincount(owners[overdue > 0], minlength=len(shop.jobs)) > 0


def _add_machines(table: Timetable, schedule: Schedule) -> None:
    count = len(table.shop.machine_ids)
    available = table.hours.worked(np.arange(count), np.full(count, table.makespan))
    # Reports from the floor may overlap, but a machine is never more than fully used.
    processing = np.minimum(np.bincount(table.machines, table.worked, count), available).astype(np.int64)
    setups = np.bincount(table.machines, table.setups, count).astype(np.int64)
    for number, machine in enumerate(table.shop.machine_ids):
        schedule.machines.add(
            machine=machine,
            processing=processing[number],
            setups=setups[number],
            available=available[number],
            utilization=min(1.0, (processing[number] + setups[number]) / max(available[number], 1)),
        )


def _add_timestamps(clock: Clock, schedule: Schedule) -> None:
    for row in schedule.operations:
        start, end = row.start_time, row.end_time
        start.seconds, start.nanos = clock.instant(row.start)
        end.seconds, end.nanos = clock.instant(row.end)
    for job in schedule.jobs:
        job.completion_time.seconds, job.completion_time.nanos = clock.instant(job.completion)
