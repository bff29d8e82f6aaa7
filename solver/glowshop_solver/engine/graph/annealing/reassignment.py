"""The moves that send an operation to another machine."""

import math

from glowshop_solver.engine.graph.annealing.edits import Draft, edit, free_range, machine_predecessor
from glowshop_solver.engine.graph.annealing.estimate import Estimator, cost_of_joining, cost_of_leaving
from glowshop_solver.engine.graph.timing.plan import Plan, nobody
from glowshop_solver.engine.graph.timing.quick import job_ready
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Problem


@inlined
def other_mode(problem: Problem, plan: Plan, operation: int, random: RandomState) -> int:
    """The fastest of a few other modes drawn at random; the more there are, the more are drawn."""
    routing, chosen = problem.operations[operation], NONE
    for _ in range((routing.modes_end - routing.modes_begin + 2) // 4):
        mode = routing.modes_begin + below(random, routing.modes_end - routing.modes_begin - 1)
        mode += mode >= plan.slots[operation].mode
        if chosen == NONE or plan.modes[mode].duration < plan.modes[chosen].duration:
            chosen = mode
    return chosen


@inlined
def mode_on(problem: Problem, operation: int, machine: int) -> int:
    for mode in range(problem.operations[operation].modes_begin, problem.operations[operation].modes_end):
        if problem.modes[mode].machine == machine:
            return mode
    return NONE


@inlined
def _any_place(problem: Problem, draft: Draft, operation: int, random: RandomState) -> int:
    # About as many operations start during one of them as there are machines.
    reach = (1 + len(problem.machines)) << below(random, 3)
    position = draft.plan.slots[operation].position
    first, last = free_range(problem, draft, operation)
    first, last = max(first, position - reach), min(last, position + reach)
    return int(first + below(random, last - first + 1))


@inlined
def _snug_place(
    problem: Problem, draft: Draft, end: Ints, operation: int, mode: int, random: RandomState
) -> int:
    """The position at which a mode on another machine delays least, give or take some noise."""
    plan, slot, duration = draft.plan, draft.plan.slots[operation], draft.plan.modes[mode].duration
    first, last = free_range(problem, draft, operation)
    reach = 4 * len(problem.machines)
    first, last = max(first, slot.position - reach), min(last, slot.position + reach)
    ready = job_ready(problem, plan, operation, end)
    wanted = end[slot.job_next] - plan.slots[slot.job_next].duration - slot.lag_after
    if slot.job_next == nobody(plan):
        wanted = max(slot.ideal_end, end[operation])

    previous = machine_predecessor(plan, slot.position, plan.modes[mode].machine)
    while previous < nobody(plan) and plan.slots[previous].position >= first:
        previous = plan.slots[previous].machine_previous
    chosen, least_delay = int(slot.position), 4 * FOREVER
    while first <= last:
        following = plan.slots[previous].machine_next
        new_end = max(ready, end[previous]) + duration
        delay, gap_last = max(0, new_end - wanted) + below(random, duration + 1), last
        if following < nobody(plan):
            neighbour = plan.slots[following]
            delay += max(0, new_end - end[following] + neighbour.duration)
            gap_last = min(last, neighbour.position - (neighbour.position > slot.position))
        if delay < least_delay:
            chosen, least_delay = min(max(slot.position, first), gap_last), delay
        previous, first = following, gap_last + 1
    return chosen


@inlined
def _previous_at(plan: Plan, operation: int, position: int, mode: int) -> int:
    """The slot that the operation would follow, if it went to this position in this mode."""
    machine, occupant = plan.modes[mode].machine, plan.slots[plan.order[position]]
    if occupant.machine != machine or occupant.duration == 0:
        return machine_predecessor(plan, position, machine)
    is_passed = position > plan.slots[operation].position
    return int(plan.order[position] if is_passed else occupant.machine_previous)


@inlined
def _eviction(
    problem: Problem, plan: Plan, estimator: Estimator, operation: int, evicted: int, random: RandomState
) -> tuple[int, int, float]:
    """A mode and position for the one whose place the operation takes, and a guess at the cost."""
    slot = plan.slots[operation]
    mode, position = mode_on(problem, evicted, slot.machine), int(slot.position)
    if mode == NONE or below(random, 4) == 0:
        mode, position = other_mode(problem, plan, evicted, random), int(plan.slots[evicted].position)
    if mode == NONE:
        return NONE, position, math.inf
    previous, following, cost = int(slot.machine_previous), int(slot.machine_next), 0.0
    if plan.modes[mode].machine != slot.machine:
        previous = _previous_at(plan, evicted, position, mode)
        following, cost = int(plan.slots[previous].machine_next), cost_of_leaving(plan, estimator, operation)
    return (
        mode,
        position,
        cost + cost_of_joining(problem, plan, estimator, evicted, mode, previous, following),
    )


@inlined
def reassign(
    problem: Problem, draft: Draft, estimator: Estimator, operation: int, evicts: bool, random: RandomState
) -> None:
    """Change the operation's machine. If it `evicts`, a new neighbour goes to its old one, or elsewhere."""
    plan, mode = draft.plan, other_mode(problem, draft.plan, operation, random)
    if mode == NONE:
        return
    if plan.modes[mode].machine != plan.slots[operation].machine and below(random, 2):
        position = _snug_place(problem, draft, estimator.times.early_end, operation, mode, random)
    else:
        position = _any_place(problem, draft, operation, random)
    previous = _previous_at(plan, operation, position, mode)
    following = int(plan.slots[previous].machine_next)
    evicted = following if below(random, 2) else previous
    if evicts and evicted < nobody(plan) and evicted != operation:
        evicted_mode, wanted, cost = _eviction(problem, plan, estimator, operation, evicted, random)
        previous, following = int(plan.slots[evicted].machine_previous), int(plan.slots[evicted].machine_next)
    else:
        evicted_mode, wanted, cost = NONE, 0, cost_of_leaving(plan, estimator, operation)
    if (
        cost + cost_of_joining(problem, plan, estimator, operation, mode, previous, following)
        > estimator.allowance
    ):
        return
    edit(draft, operation, position, mode)
    if evicted_mode != NONE:
        first, last = free_range(problem, draft, evicted)
        edit(draft, evicted, min(max(wanted, first), last), evicted_mode)
