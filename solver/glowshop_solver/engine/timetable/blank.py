"""The timetable in which nothing is inserted yet, apart from what running work still holds."""

import numpy as np

from glowshop_solver.engine.timetable import arrays
from glowshop_solver.engine.timetable.arrays import Timetable, TimetableProblem
from glowshop_solver.engine.timetable.compile import capacities_of
from glowshop_solver.engine.timetable.materials import periods_of
from glowshop_solver.model.arrays import FOREVER, NONE, Records
from glowshop_solver.model.calendars.capacities import Capacity
from glowshop_solver.model.columns import Column, column, offsets
from glowshop_solver.presolve.compile import CompiledInstance


def blank_timetable(compiled: CompiledInstance, problem: TimetableProblem) -> Timetable:
    count = len(problem.operations)
    bookings, hints = np.zeros(count, arrays.BOOKING), np.zeros(count, arrays.HINT)
    bookings["setup_start"], hints["mode"], hints["latest_end"] = NONE, NONE, FOREVER - 1
    # A hint may ask for the last mode of work that has never had one.
    bookings["mode"] = problem.operations["modes_begin"]
    bookings["is_absent"] = bookings["is_inserted"] = ~compiled.shop.steps["is_selected"]
    crews = np.full((count + 2) * problem.crew_width, NONE, np.int32)
    queues, queue_ranges = _queues(compiled, problem)
    levels, level_ranges = _levels(compiled, problem)
    return Timetable(
        problem=problem,
        bookings=bookings,
        crews=crews,
        hints=hints,
        queues=queues,
        queue_ranges=queue_ranges,
        levels=levels,
        level_ranges=level_ranges,
        periods=periods_of(compiled),
        tasks=np.zeros(3, arrays.TASK),
        choice=np.zeros(1, arrays.CHOICE),
        totals=np.zeros(2, arrays.TOTALS),
        journal=np.zeros(1, arrays.JOURNAL),
        changed=np.zeros(count, np.int32),
        is_changed=np.zeros(count, np.bool_),
        old_bookings=bookings.copy(),
        old_crews=crews.copy(),
        budget=np.zeros(1, arrays.BUDGET),
        stack=np.zeros(4 * count + 2, np.int32),
        moves=np.zeros(len(problem.lots), np.int64),
    )


def _ranges(room: Column, used: Column | int) -> Records:
    ranges = np.zeros(len(room), arrays.RANGE)
    ranges["begin"] = offsets(room)[:-1]
    ranges["end"] = ranges["begin"] + used
    return ranges


def _queues(compiled: CompiledInstance, problem: TimetableProblem) -> tuple[Records, Records]:
    machines = problem.machines
    room = np.bincount(problem.modes["machine"], minlength=len(machines)) + 2
    queues, ranges = np.zeros(room.sum(), arrays.QUEUE_ENTRY), _ranges(room, 2)
    opening, closing = ranges["begin"], ranges["begin"] + 1
    queues["operation"] = NONE
    queues["start"][opening], queues["end"][opening] = NONE, machines["ready"]
    queues["worked_at_end"][opening] = compiled.hours.worked(np.arange(len(machines)), machines["ready"])
    queues["setup_row"][opening] = machines["initial_setup_row"]
    for field in ("start", "end", "worked_at_start"):
        queues[field][closing] = FOREVER
    return queues, ranges


def _levels(compiled: CompiledInstance, problem: TimetableProblem) -> tuple[Records, Records]:
    capacities, floor = capacities_of(compiled), compiled.floor
    holdings: list[list[tuple[int, int, int]]] = [[] for _ in compiled.hours.capacities]
    for resource, amount, start, end in floor.holdings:
        holdings[resource].append((amount, start, end))
    holdings += [
        [(1, floor.now, end) for end in floor.places_taken[machine]] for machine in range(len(floor.ready))
    ]
    profiles = [_profile(*pair) for pair in zip(capacities, holdings, strict=True)]

    # Use changes where a task starts or ends, and where it pauses, which is at the edge of some window.
    edges = len(np.union1d(problem.windows["start"], problem.windows["end"]))
    tasks = _most_tasks(problem, len(capacities))
    lengths = column([len(profile) for profile in profiles])
    room = lengths + np.where(tasks > 0, 2 * tasks + edges + 4, 0)
    levels, ranges = np.zeros(room.sum(), arrays.LEVEL), _ranges(room, lengths)
    for profile, (begin, end) in zip(profiles, ranges.tolist(), strict=True):
        levels[begin:end] = profile
    return levels, ranges


def _profile(capacity: Capacity, holdings: list[tuple[int, int, int]]) -> Records:
    times = np.union1d(capacity.times, [FOREVER, *(time for _, *span in holdings for time in span)])
    times = times[times <= FOREVER]
    levels = np.zeros(len(times), arrays.LEVEL)
    levels["time"], levels["capacity"] = times, capacity.at(times)
    used = np.zeros(len(times), np.int64)
    for amount, start, end in holdings:
        used[(start <= times) & (times < end)] += amount
    levels["used"] = np.minimum(used, levels["capacity"])
    return levels


def _most_tasks(problem: TimetableProblem, resource_count: int) -> Column:
    """How many operations and setups could use each resource."""
    modes, users = problem.modes, np.zeros(len(problem.needs) + 1, np.int64)
    for owners in (modes, problem.machines[modes["machine"]]):
        np.add.at(users, owners["needs_begin"], 1)
        np.add.at(users, owners["needs_begin"] + owners["need_count"], -1)
    serving = np.zeros(len(problem.candidates) + 1, np.int64)
    for edge, sign in (("candidates_begin", 1), ("candidates_end", -1)):
        np.add.at(serving, problem.needs[edge], sign * np.cumsum(users)[:-1])
    tasks = np.bincount(problem.candidates["resource"], np.cumsum(serving)[:-1], resource_count)
    return np.minimum(tasks.astype(np.int64), 2 * len(problem.operations))
