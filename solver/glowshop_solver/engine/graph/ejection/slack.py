"""Keeps a partial plan's earliest and latest times true, at the cost of what a change reaches."""

from glowshop_solver.engine.graph.ejection.partial import PartialPlan, await_earliest, await_latest, touch
from glowshop_solver.engine.graph.ejection.unplaced import earliest_unplaced_end, latest_unplaced_start
from glowshop_solver.engine.graph.timing.quick import (
    arrival_at,
    departure_from,
    job_ready,
    latest_end,
    run_from,
    run_until,
)
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import Problem


@inlined
def deadline_of(problem: Problem, partial: PartialPlan, operation: int) -> int:
    """The latest end that the operation's limit and successors allow."""
    handover = latest_end(problem, partial.plan, operation, partial.times.start)
    deadline: int = min(partial.steps[operation].limit, handover)
    return deadline


@inlined
def window_on(
    problem: Problem, partial: PartialPlan, operation: int, machine: int, ready: int, deadline: int
) -> tuple[int, int]:
    """An unplaced operation's ready time and deadline, narrowed by the trips to and from a machine."""
    if has_travel(problem):
        ready = arrival_at(problem, partial.plan, operation, machine, partial.times.early_end)
        deadline = min(
            deadline, departure_from(problem, partial.plan, operation, machine, partial.times.start)
        )
    return ready, deadline


@inlined
def earliest_end(problem: Problem, partial: PartialPlan, operation: int) -> int:
    slot, ends = partial.plan.slots[operation], partial.times.early_end
    ready = job_ready(problem, partial.plan, operation, ends)
    if partial.steps[operation].is_unplaced:
        return earliest_unplaced_end(problem, partial.gaps, problem.operations[operation], ready)
    return run_from(problem, slot, ready, ends[slot.machine_previous])[1]


@inlined
def latest_times(problem: Problem, partial: PartialPlan, operation: int) -> tuple[int, int]:
    """Start and end. Even where no place exists, the start is no later than the deadline."""
    slot, deadline = partial.plan.slots[operation], deadline_of(problem, partial, operation)
    if partial.steps[operation].is_unplaced:
        start = latest_unplaced_start(problem, partial.gaps, problem.operations[operation], deadline)
        return min(start, deadline), deadline
    start, end = run_until(problem, slot, deadline)
    return min(start, deadline - slot.duration), end


@inlined
def _renew_earliest(problem: Problem, partial: PartialPlan) -> None:
    tally, ring, ends, done = partial.tally[0], partial.forwards, partial.times.early_end, 0
    slots = partial.plan.slots
    while done < tally.forwards:
        operation, done = ring[done & (len(ring) - 1)], done + 1
        partial.steps[operation].awaits_earliest = False
        end = earliest_end(problem, partial, operation)
        if end != ends[operation]:
            slot, later, ends[operation] = slots[operation], max(end, ends[operation]), end
            touch(partial, operation)
            await_earliest(partial, slot.machine_next, True)
            may_bind = later + slot.lag_after > ends[slots[slot.job_next].machine_previous]
            await_earliest(partial, slot.job_next, may_bind)
            if slot.has_more_successors:
                routing = problem.operations[operation]
                for index in range(routing.outgoing_begin + 1, routing.outgoing_end):
                    await_earliest(partial, problem.arcs[problem.outgoing[index]].after, True)
    tally.forwards, tally.work = 0, tally.work + done


@inlined
def _renew_latest(problem: Problem, partial: PartialPlan) -> None:
    tally, ring, times, done = partial.tally[0], partial.backwards, partial.times, 0
    slots = partial.plan.slots
    while done < tally.backwards:
        operation, done = ring[done & (len(ring) - 1)], done + 1
        partial.steps[operation].awaits_latest = False
        start, end = latest_times(problem, partial, operation)
        if start != times.start[operation] or end != times.end[operation]:
            slot, sooner = slots[operation], min(start, times.start[operation])
            times.start[operation], times.end[operation] = start, end
            touch(partial, operation)
            await_latest(partial, slot.machine_previous, True)
            may_bind = sooner - slot.lag_before < times.start[slots[slot.job_previous].machine_next]
            await_latest(partial, slot.job_previous, may_bind)
            if slot.has_more_predecessors:
                routing = problem.operations[operation]
                for index in range(routing.incoming_begin + 1, routing.incoming_end):
                    await_latest(partial, problem.arcs[index].before, True)
    tally.backwards, tally.work = 0, tally.work + done


@subroutine
def retime(problem: Problem, partial: PartialPlan) -> None:
    """Spread the changes since the last call."""
    _renew_earliest(problem, partial)
    _renew_latest(problem, partial)
