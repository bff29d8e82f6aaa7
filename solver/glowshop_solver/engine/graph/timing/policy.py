"""Where to put work that can move without raising the cost."""

from glowshop_solver.engine.costs import cheapest_end
from glowshop_solver.engine.graph.timing.plan import Plan
from glowshop_solver.engine.graph.timing.quick import (
    Times,
    job_ready,
    latest_end,
    makespan_of,
    run_from,
    run_until,
)
from glowshop_solver.jit.kernels import kernel
from glowshop_solver.model.arrays import Problem


@kernel
def pull_early(problem: Problem, plan: Plan, times: Times) -> None:
    """Start each operation as early as it can without costing more."""
    for operation in plan.order:
        slot = plan.slots[operation]
        least_end = min(times.end[operation], cheapest_end(problem.dues, problem.operations[operation], -1))
        free = times.end[slot.machine_previous]
        start, end = run_from(problem, slot, job_ready(problem, plan, operation, times.end), free)
        if end < least_end:
            too_early, _ = run_until(problem, slot, least_end - 1)
            start, end = run_from(problem, slot, too_early + 1, free)
        times.start[operation], times.end[operation] = start, end


@kernel
def push_late(problem: Problem, plan: Plan, times: Times) -> None:
    """Start each operation as late as it can without costing more or passing the makespan."""
    makespan = makespan_of(times, times.end)
    for operation in plan.order[::-1]:
        slot = plan.slots[operation]
        deadline = min(makespan, slot.ideal_end, latest_end(problem, plan, operation, times.start))
        if deadline > times.end[operation]:
            times.start[operation], times.end[operation] = run_until(problem, slot, deadline)
