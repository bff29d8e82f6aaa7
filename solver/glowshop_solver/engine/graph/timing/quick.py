"""Times for a plan in two passes: everything as early as possible, then slid towards its due date.

This never makes one operation late to save several from being early; `exact` does.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.calendars import earliest_run, latest_run, latest_setup_start
from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.timing.plan import Indices, Plan, lag_of, site_of
from glowshop_solver.engine.travel import lag_between
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, Ints, Problem, Records


class Times(NamedTuple):
    """By slot: the earliest times, and the times after sliding."""

    early_start: Ints
    early_end: Ints
    start: Ints
    end: Ints
    costly: Indices  # the operations whose end can cost something: with a due date, or last of their job


def empty_times(problem: Problem) -> Times:
    operations = problem.operations
    count = len(operations)
    early_end = np.concatenate([np.zeros(count + 1, np.int32), problem.machines["ready"]])
    costly = operations["dues_end"] > operations["dues_begin"]
    costly |= operations["outgoing_end"] == operations["outgoing_begin"]
    start = np.full_like(early_end, FOREVER)
    return Times(
        early_end.copy(), early_end, start, early_end.copy(), np.flatnonzero(costly).astype(np.uint32)
    )


@inlined
def job_ready(problem: Problem, plan: Plan, operation: int, end: Ints) -> int:
    """When the operation's job and components let it start."""
    slot = plan.slots[operation]
    ready: int = max(slot.not_before, end[slot.job_previous] + slot.lag_before)
    if slot.has_more_predecessors:
        routing = problem.operations[operation]
        for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
            ready = max(ready, end[arc.before] + lag_of(problem, plan, arc))
    return ready


@subroutine
def arrival_at(problem: Problem, plan: Plan, operation: int, machine: int, end: Ints) -> int:
    """What `job_ready` would be on this machine."""
    routing = problem.operations[operation]
    ready: int = plan.slots[operation].not_before
    for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
        ready = max(ready, end[arc.before] + lag_between(problem, arc, site_of(plan, arc.before), machine))
    return ready


@subroutine
def departure_from(problem: Problem, plan: Plan, operation: int, machine: int, start: Ints) -> int:
    """By when the operation would have to end on this machine, to delay none of the later steps."""
    routing, latest = problem.operations[operation], FOREVER
    for row in problem.outgoing[routing.outgoing_begin : routing.outgoing_end]:
        arc = problem.arcs[row]
        latest = min(latest, start[arc.after] - lag_between(problem, arc, machine, site_of(plan, arc.after)))
    return latest


@inlined
def latest_end(problem: Problem, plan: Plan, operation: int, start: Ints) -> int:
    """The latest end that delays none of the operation's successors."""
    slot = plan.slots[operation]
    handover: int = start[slot.machine_next]
    setup = plan.slots[slot.machine_next].setup
    if problem.has_downtimes:
        handover = latest_setup_start(problem, problem.machines[slot.machine], handover, setup)
    else:
        handover -= setup
    handover = min(handover, start[slot.job_next] - slot.lag_after)
    if slot.has_more_successors:
        routing = problem.operations[operation]
        for index in range(routing.outgoing_begin, routing.outgoing_end):
            arc = problem.arcs[problem.outgoing[index]]
            handover = min(handover, start[arc.after] - lag_of(problem, plan, arc))
    return handover


@inlined
def run_from(problem: Problem, slot: Records, ready: int, free: int) -> tuple[int, int]:
    """The slot's earliest start and end."""
    if problem.has_downtimes:
        machine = problem.machines[slot.machine]
        return earliest_run(problem, machine, ready, free, slot.setup, slot.duration, slot.pausable)
    start = max(ready, free + slot.setup)
    return start, start + slot.duration


@inlined
def run_until(problem: Problem, slot: Records, deadline: int) -> tuple[int, int]:
    """The slot's latest start and end."""
    if problem.has_downtimes:
        machine = problem.machines[slot.machine]
        return latest_run(problem, machine, deadline, slot.duration, slot.pausable)
    return deadline - slot.duration, deadline


@subroutine
def time_early(problem: Problem, plan: Plan, times: Times, part: Indices) -> None:
    """Renew the earliest times of a part of the list."""
    end = times.early_end
    for operation in part:
        slot = plan.slots[operation]
        ready = job_ready(problem, plan, operation, end)
        times.early_start[operation], end[operation] = run_from(
            problem, slot, ready, end[slot.machine_previous]
        )


@inlined
def makespan_of(times: Times, end: Ints) -> int:
    makespan = 0
    for operation in times.costly:
        makespan = max(makespan, end[operation])
    return makespan


@inlined
def floor_of_end(problem: Problem, plan: Plan, operation: int, end: int) -> float:
    """What this end would cost if the operation could wait for its due date."""
    return cost_of_end(problem.dues, problem.operations[operation], max(end, plan.slots[operation].ideal_end))


@inlined
def cost_floor(problem: Problem, plan: Plan, times: Times) -> float:
    """What the earliest times would cost if everything early could wait for its due date."""
    cost = problem.makespan_cost * makespan_of(times, times.early_end)
    for operation in times.costly:
        cost += floor_of_end(problem, plan, operation, times.early_end[operation])
    return cost


@inlined
def slide_limit(problem: Problem, times: Times) -> int:
    """The time past which nothing slides."""
    makespan = limit = makespan_of(times, times.early_end)
    if problem.makespan_cost > 0:
        return makespan
    for due in problem.dues:
        limit = max(limit, due.time)
    # Work that may be late for free needs room to get out of the way.
    return min(limit + makespan, problem.horizon - 1)


@inlined
def slid_run(problem: Problem, plan: Plan, times: Times, operation: int, limit: int) -> tuple[int, int]:
    """Start and end of the operation, slid from its earliest place up to its ideal end or a successor."""
    slot = plan.slots[operation]
    deadline = min(limit, slot.ideal_end, latest_end(problem, plan, operation, times.start))
    return run_until(problem, slot, max(deadline, times.early_end[operation]))


@subroutine
def slide(problem: Problem, plan: Plan, times: Times) -> None:
    limit = slide_limit(problem, times)
    for operation in plan.order[::-1]:
        times.start[operation], times.end[operation] = slid_run(problem, plan, times, operation, limit)


@inlined
def cost_of(problem: Problem, times: Times) -> float:
    """What `times.end` costs."""
    cost = problem.makespan_cost * makespan_of(times, times.end)
    for operation in times.costly:
        cost += cost_of_end(problem.dues, problem.operations[operation], times.end[operation])
    return cost


@inlined
def untimed_cost(problem: Problem, plan: Plan) -> float:
    """What the plan's changes of machine and its setups cost."""
    cost = 0.0
    for operation in plan.order:
        slot = plan.slots[operation]
        cost += plan.modes[slot.mode].move_cost + problem.changeover_cost * slot.setup
    return cost
