"""Which operations are worth moving: those that make something late, and those that keep something early."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.kernels import subroutine
from glowshop_solver.problem.arrays import Problem
from glowshop_solver.timing.costs import marginal_cost
from glowshop_solver.timing.plan import Indices, Plan
from glowshop_solver.timing.quick import Times, job_ready, makespan_of


class Focus(NamedTuple):
    operations: Indices
    is_critical: NDArray[np.bool_]  # by slot
    is_blocking: NDArray[np.bool_]


def empty_focus(plan: Plan) -> Focus:
    flags = np.zeros(len(plan.slots), np.bool_)
    return Focus(np.zeros_like(plan.order), flags, flags.copy())


@subroutine
def find_focus(problem: Problem, plan: Plan, times: Times, focus: Focus, movable: int) -> int:
    """List the operations in focus, and return how many there are."""
    end = times.early_end
    makespan = makespan_of(times, end) if problem.makespan_cost > 0 else -1
    for operation in times.costly:
        is_late = end[operation] > plan.slots[operation].ideal_end
        focus.is_critical[operation] = is_late or end[operation] == makespan
        gain = -marginal_cost(problem.dues, problem.operations[operation], int(times.end[operation]), 1)
        focus.is_blocking[operation] = gain > 0

    for operation in plan.order[::-1]:
        if focus.is_critical[operation]:
            slot = plan.slots[operation]
            ready, free = job_ready(problem, operation, slot, end), end[slot.machine_previous] + slot.setup
            focus.is_critical[slot.machine_previous] |= free >= ready
            routing = problem.operations[operation]
            for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
                focus.is_critical[arc.before] |= end[arc.before] + arc.lag >= max(ready, free)

    size = 0
    for operation in plan.order:
        slot = plan.slots[operation]
        if focus.is_blocking[operation]:
            held_by_job = times.start[slot.job_next] - slot.lag_after < times.start[slot.machine_next]
            focus.is_blocking[slot.job_next if held_by_job else slot.machine_next] |= (
                times.end[operation] < slot.ideal_end
            )
        focus.operations[size] = operation
        size += operation < movable and (focus.is_critical[operation] or focus.is_blocking[operation])
        focus.is_critical[operation] = focus.is_blocking[operation] = False
    return size
