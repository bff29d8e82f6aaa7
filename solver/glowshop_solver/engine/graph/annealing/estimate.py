"""Guesses what a move would cost before the plan is edited. Most moves are hopeless, and end here.

A guess retimes only the operations that change places. Prices stand for all that follows them.
"""

import math
from typing import NamedTuple

from glowshop_solver.engine.graph.annealing.prices import price_via
from glowshop_solver.engine.graph.decoding import run_after
from glowshop_solver.engine.graph.timing.plan import Plan, nobody, site_of
from glowshop_solver.engine.graph.timing.quick import Times, arrival_at, floor_of_end, job_ready
from glowshop_solver.engine.travel import has_travel, lag_between
from glowshop_solver.jit.kernels import inlined, widened
from glowshop_solver.model.arrays import Problem, Records


class Estimator(NamedTuple):
    times: Times
    prices: Records
    allowance: float  # a move that seems to add more is dropped
    speed_bias: float  # what each time unit counts that a move adds to the durations
    reach: float  # how far, in time, something early is hoped to slide
    changeover_cost: float


@inlined
def _cost_of_push(estimator: Estimator, operation: int, price: float, delay: int, earliest: int) -> float:
    """If what the operation waits for is delayed, so that it cannot start before `earliest`."""
    overshoot = earliest - estimator.times.start[operation]
    beyond_slack = estimator.prices[operation].beyond_slack * overshoot
    return float(max(price * delay, beyond_slack) if overshoot > 0 else price * delay)


@inlined
def _cost_to_job(
    problem: Problem, plan: Plan, estimator: Estimator, operation: int, end: int, lag: int
) -> float:
    """If the operation ends then, and this lag follows it."""
    slot, old_end = plan.slots[operation], estimator.times.early_end[operation]
    price = price_via(estimator.prices[slot.job_next], operation)
    cost = _cost_of_push(estimator, slot.job_next, price, end + lag - old_end - slot.lag_after, end + lag)
    if slot.has_dues:
        cost += floor_of_end(problem, plan, operation, end)
        cost -= floor_of_end(problem, plan, operation, old_end)
    return float(cost - estimator.prices[operation].relief * estimator.reach)


@inlined
def _cost_to_machine(plan: Plan, estimator: Estimator, following: int, free: int, row: int) -> float:
    """If the machine is free for `following` at this time, and set up as the row says."""
    if following >= nobody(plan):
        return 0.0
    slot, end, price = plan.slots[following], estimator.times.early_end, estimator.prices[following]
    setup = plan.setups[row + slot.setup_column]
    free += setup
    old_free = end[slot.machine_previous] + slot.setup
    delay = max(free, min(end[slot.job_previous] + slot.lag_before, old_free)) - old_free
    cost = _cost_of_push(estimator, following, price.via_machine, delay, free)
    return float(cost - price.relief * estimator.reach + estimator.changeover_cost * (setup - slot.setup))


@inlined
def cost_of_leaving(plan: Plan, estimator: Estimator, operation: int) -> float:
    """What the operation's machine gains without it, as a negative cost."""
    slot = plan.slots[operation]
    free, row = estimator.times.early_end[slot.machine_previous], plan.slots[slot.machine_previous].setup_row
    return _cost_to_machine(plan, estimator, slot.machine_next, free, row)


@inlined
def cost_of_joining(
    problem: Problem,
    plan: Plan,
    estimator: Estimator,
    operation: int,
    mode: int,
    previous: int,
    following: int,
) -> float:
    """If the operation ran between these two, in another mode."""
    slot, chosen, ends = plan.slots[operation], plan.modes[mode], estimator.times.early_end
    if chosen.duration == 0 or chosen.machine == slot.machine:
        # Too rare to be worth a guess.
        return -math.inf
    ready, lag = job_ready(problem, plan, operation, ends), widened(slot.lag_after)
    if has_travel(problem):
        ready = arrival_at(problem, plan, operation, chosen.machine, ends)
        if slot.job_next != nobody(plan):
            arc = problem.arcs[problem.outgoing[problem.operations[operation].outgoing_begin]]
            lag = lag_between(problem, arc, chosen.machine, site_of(plan, arc.after))
    _, end = run_after(problem, chosen, slot.pausable, ready, ends[previous], plan.slots[previous].setup_row)
    cost = estimator.speed_bias * (chosen.duration - slot.duration) + chosen.move_cost
    setup = plan.setups[plan.slots[previous].setup_row + chosen.setup_column]
    cost += estimator.changeover_cost * (setup - slot.setup)
    cost += _cost_to_job(problem, plan, estimator, operation, end, lag) - plan.modes[slot.mode].move_cost
    return float(cost + _cost_to_machine(plan, estimator, following, end, chosen.setup_row))


@inlined
def cost_of_jump(
    problem: Problem, plan: Plan, estimator: Estimator, operation: int, passed: int, trades: bool
) -> float:
    """If the operation went along its machine to the far side of `passed`, which perhaps `trades` places."""
    is_overtaking = plan.slots[passed].position < plan.slots[operation].position
    first, last = (passed, operation) if is_overtaking else (operation, passed)
    second = widened(plan.slots[first].machine_next) if trades or not is_overtaking else last
    third = last if trades or is_overtaking else second
    return cost_of_trading(problem, plan, estimator, first, second, third, last)


@inlined
def cost_of_trading(
    problem: Problem, plan: Plan, estimator: Estimator, first: int, second: int, third: int, last: int
) -> float:
    """If the outer of three stretches of a machine traded places. The middle one may be empty."""
    slots, ends = plan.slots, estimator.times.early_end
    previous, following = slots[first].machine_previous, slots[last].machine_next
    free, row, cost, current = int(ends[previous]), int(slots[previous].setup_row), 0.0, third
    while True:
        slot = slots[current]
        ready = job_ready(problem, plan, current, ends)
        _, free = run_after(problem, plan.modes[slot.mode], slot.pausable, ready, free, row)
        cost += estimator.changeover_cost * (plan.setups[row + slot.setup_column] - slot.setup)
        cost += _cost_to_job(problem, plan, estimator, current, free, slot.lag_after)
        row, waiting = slot.setup_row, widened(slot.machine_next)
        if waiting == second:
            return float(cost + _cost_to_machine(plan, estimator, following, free, row))
        waiting = second if current == last else waiting
        current = first if waiting == third else waiting
