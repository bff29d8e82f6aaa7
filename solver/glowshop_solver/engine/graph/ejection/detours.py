"""Free places outside an unplaced operation's window. To reach one, other steps of its job must move too.

Each detour is first only priced. With `takes`, the steps in its way are ejected and the limits are raised.
"""

import math

from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.ejection.parameters import REACH, Tariff
from glowshop_solver.engine.graph.ejection.partial import PartialPlan, can_eject, eject, set_limit
from glowshop_solver.engine.graph.ejection.queues import (
    earliest_end_behind,
    last_ending_by,
    latest_end_before,
    price_of_ejecting,
)
from glowshop_solver.engine.graph.ejection.slack import deadline_of, window_on
from glowshop_solver.engine.graph.ejection.unplaced import (
    earliest_unplaced_end,
    latest_mode_run,
    latest_unplaced_start,
)
from glowshop_solver.engine.graph.timing.plan import nobody
from glowshop_solver.engine.graph.timing.quick import job_ready, run_until
from glowshop_solver.jit.kernels import subroutine, widened
from glowshop_solver.model.arrays import FOREVER, Problem


@subroutine
def first_free_end(problem: Problem, partial: PartialPlan, operation: int) -> int:
    """Whatever its deadline, and with the trip that follows. FOREVER if there is no free place nearby."""
    slots, routing, soonest = partial.plan.slots, problem.operations[operation], FOREVER
    ready = job_ready(problem, partial.plan, operation, partial.times.early_end)
    deadline = deadline_of(problem, partial, operation)
    for index in range(widened(routing.modes_begin), routing.modes_end):
        mode, previous = problem.modes[index], last_ending_by(partial, operation, index, ready)
        arrival, departure = window_on(problem, partial, operation, mode.machine, ready, deadline)
        for _ in range(REACH.most_passed):
            partial.tally[0].work += 1
            end = earliest_end_behind(problem, partial, mode, routing.pausable, arrival, previous)
            previous = widened(slots[previous].machine_next)
            if end >= soonest or end <= latest_end_before(problem, partial, mode, previous):
                soonest = min(soonest, end + deadline - departure)
                break
    return soonest


@subroutine
def last_free_start(problem: Problem, partial: PartialPlan, operation: int) -> int:
    """Whenever its job is ready, less the trip there. Negative if there is no free place nearby."""
    slots, routing, latest = partial.plan.slots, problem.operations[operation], -1
    ready = job_ready(problem, partial.plan, operation, partial.times.early_end)
    deadline = deadline_of(problem, partial, operation)
    for index in range(widened(routing.modes_begin), routing.modes_end):
        mode = problem.modes[index]
        arrival, departure = window_on(problem, partial, operation, mode.machine, ready, deadline)
        previous = last_ending_by(partial, operation, index, departure - mode.duration)
        for _ in range(REACH.most_passed):
            partial.tally[0].work += 1
            end = min(departure, latest_end_before(problem, partial, mode, slots[previous].machine_next))
            soonest = earliest_end_behind(problem, partial, mode, routing.pausable, routing.release, previous)
            if soonest <= end:
                latest = max(
                    latest, latest_mode_run(problem, mode, routing.pausable, end)[0] + ready - arrival
                )
            if end - mode.duration <= latest or previous >= nobody(partial.plan):
                break
            previous = widened(slots[previous].machine_previous)
    return latest


@subroutine
def _leave(problem: Problem, partial: PartialPlan, tariff: Tariff, operation: int, takes: bool) -> float:
    """The price of a step's leaving its place, if it has one."""
    if partial.steps[operation].is_unplaced:
        return 0.0
    if not can_eject(problem, partial, operation):
        return math.inf
    price = price_of_ejecting(partial, tariff, operation)
    if takes:
        eject(problem, partial, operation)
    return price


@subroutine
def postpone(
    problem: Problem, partial: PartialPlan, tariff: Tariff, operation: int, end: int, takes: bool
) -> tuple[float, float]:
    """If the operation ends then: the price of the later steps that must leave, and the least added cost."""
    plan, price, cost = partial.plan, 0.0, 0.0
    while end < problem.horizon and price < math.inf:
        step, routing = partial.steps[operation], problem.operations[operation]
        if end > step.limit:
            if end > step.deadline or operation == partial.tally[0].rescued:
                break
            cost += cost_of_end(problem.dues, routing, end) - cost_of_end(problem.dues, routing, step.limit)
            if takes:
                set_limit(partial, operation, end)
        operation, ready = widened(plan.slots[operation].job_next), end + plan.slots[operation].lag_after
        if operation == nobody(plan) or ready <= partial.times.start[operation]:
            return price, cost
        slot, mode = plan.slots[operation], plan.modes[plan.slots[operation].mode]
        end = earliest_end_behind(problem, partial, mode, slot.pausable, ready, slot.machine_previous)
        if partial.steps[operation].is_unplaced or end > latest_end_before(
            problem, partial, mode, slot.machine_next
        ):
            price += _leave(problem, partial, tariff, operation, takes)
            end = earliest_unplaced_end(problem, partial.gaps, problem.operations[operation], ready)
    return math.inf, math.inf


@subroutine
def advance(
    problem: Problem, partial: PartialPlan, tariff: Tariff, operation: int, start: int, takes: bool
) -> float:
    """If the operation starts then: the price of the earlier steps that must leave."""
    plan, price = partial.plan, 0.0
    while start >= plan.slots[operation].not_before and price < math.inf:
        operation, end = widened(plan.slots[operation].job_previous), start - plan.slots[operation].lag_before
        if operation == nobody(plan) or partial.times.early_end[operation] <= end:
            return price
        slot, mode = plan.slots[operation], plan.modes[plan.slots[operation].mode]
        soonest = earliest_end_behind(problem, partial, mode, slot.pausable, 0, slot.machine_previous)
        if partial.steps[operation].is_unplaced or soonest > end:
            price += _leave(problem, partial, tariff, operation, takes)
            start = latest_unplaced_start(problem, partial.gaps, problem.operations[operation], end)
        else:
            start, _ = run_until(problem, slot, end)
    return math.inf
