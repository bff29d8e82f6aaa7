"""Turns a whole plan into a partial one that keeps its limits."""

from glowshop_solver.engine.graph.ejection.partial import PartialPlan, eject
from glowshop_solver.engine.graph.ejection.queues import earliest_end_behind, latest_end_before
from glowshop_solver.engine.graph.ejection.slack import deadline_of, earliest_end, latest_times, window_on
from glowshop_solver.engine.graph.timing.plan import link, machine_slot, renew_lags
from glowshop_solver.engine.graph.timing.quick import job_ready
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import Problem


@subroutine
def _time_latest(problem: Problem, partial: PartialPlan) -> None:
    for operation in partial.plan.order[::-1]:
        partial.times.start[operation], partial.times.end[operation] = latest_times(
            problem, partial, operation
        )


@inlined
def _fits_behind(problem: Problem, partial: PartialPlan, operation: int, previous: int) -> bool:
    plan, slot = partial.plan, partial.plan.slots[operation]
    mode, ready = plan.modes[slot.mode], job_ready(problem, plan, operation, partial.times.early_end)
    deadline = deadline_of(problem, partial, operation)
    ready, deadline = window_on(problem, partial, operation, mode.machine, ready, deadline)
    if mode.duration > 0:
        deadline = min(deadline, latest_end_before(problem, partial, mode, plan.slots[previous].machine_next))
    return earliest_end_behind(problem, partial, mode, slot.pausable, ready, previous) <= deadline


@kernel
def eject_misfits(problem: Problem, partial: PartialPlan, ejects_all: bool) -> None:
    """Follow the plan's list, but eject each operation that would put a limit or a pin out of reach."""
    plan, tally, lasts = partial.plan, partial.tally[0], partial.lasts
    for operation in plan.order:
        if not problem.operations[operation].pinned:
            eject(problem, partial, operation)
    _time_latest(problem, partial)
    for machine in range(len(lasts)):
        lasts[machine] = machine_slot(plan, machine)
    tally.unplaced = 0
    for operation in plan.order:
        slot, step = plan.slots[operation], partial.steps[operation]
        if (
            step.is_unplaced
            and not ejects_all
            and _fits_behind(problem, partial, operation, lasts[slot.machine])
        ):
            link(plan, operation, lasts[slot.machine])
            renew_lags(problem, plan, operation)
            step.is_unplaced = False
        if step.is_unplaced:
            partial.pool[tally.unplaced] = operation
            tally.unplaced += 1
        elif slot.duration > 0:
            lasts[slot.machine] = operation
        partial.times.early_end[operation] = earliest_end(problem, partial, operation)


@kernel
def adopt(problem: Problem, partial: PartialPlan) -> None:
    """Take up a plan that has its earliest times and its limits."""
    _time_latest(problem, partial)
    for step in partial.steps:
        step.is_touched = step.awaits_earliest = step.awaits_latest = False
    tally = partial.tally[0]
    tally.touched = tally.forwards = tally.backwards = 0
