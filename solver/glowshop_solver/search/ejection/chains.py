"""Places floating operations until none is left. One that finds no free place ejects others.

This is the guided ejection search of vehicle routing (Nagata and Bräysy, 2009).
"""

import math
from typing import NamedTuple

from glowshop_solver.kernels import inlined, kernel, subroutine
from glowshop_solver.problem.arrays import FOREVER, NONE, Problem
from glowshop_solver.search.ejection.partial import PartialPlan, can_eject, eject, insert, set_limit
from glowshop_solver.search.ejection.places import Tariff, best_place
from glowshop_solver.search.ejection.slack import retime
from glowshop_solver.search.randomness import RandomState, below, exponential, uniform
from glowshop_solver.timing.costs import marginal_cost
from glowshop_solver.timing.plan import nobody


class Tactics(NamedTuple):
    tariff: Tariff
    widening: float  # the chance that an operation without a free place first ejects a step of its job
    conceding: float  # the chance that it first lets its job end later
    concession: float  # what that costs on average, for each failure
    most_floating: int  # with more, the chain is given up


@inlined
def _concede(problem: Problem, partial: PartialPlan, operation: int, cost: float) -> bool:
    """Raise the limits from here to the job's end, or its next pin, for about this cost."""
    slots, rate, beyond = partial.plan.slots, 0.0, operation
    while beyond < nobody(partial.plan) and not problem.operations[beyond].pinned:
        rate += max(
            marginal_cost(problem.dues, problem.operations[beyond], partial.steps[beyond].limit, 1), 0
        )
        beyond = int(slots[beyond].job_next)
    if rate == 0:
        return False
    while operation != beyond:
        if slots[operation].has_dues:
            limit = partial.steps[operation].limit + 1 + int(min(cost / rate, FOREVER))
            set_limit(partial, operation, min(limit, problem.horizon - 1))
        operation = int(slots[operation].job_next)
    return True


@inlined
def _widen(problem: Problem, partial: PartialPlan, operation: int, backwards: bool) -> bool:
    """Eject the job's nearest step on one side that still holds a machine."""
    slots = partial.plan.slots
    while partial.steps[operation].is_floating:
        operation = int(slots[operation].job_previous if backwards else slots[operation].job_next)
    if can_eject(problem, partial, operation):
        eject(partial, operation)
        return True
    return False


@subroutine
def place_floating(
    problem: Problem, partial: PartialPlan, tactics: Tactics, tries: int, budget: float, random: RandomState
) -> bool:
    """Whether all are placed within so many tries. Limits are raised at a cost of no more than the budget."""
    tally, pool, slots = partial.tally[0], partial.pool, partial.plan.slots
    for _ in range(tries):
        if not 0 < tally.floating <= tactics.most_floating:
            break
        tally.floating -= 1
        operation = int(pool[tally.floating])
        step = partial.steps[operation]
        place = best_place(problem, partial, tactics.tariff, operation, random)
        if place.mode == NONE or slots[place.previous].machine_next != place.following:
            step.failures += 1
            has_more_room = False
            cost = tactics.concession * step.failures * exponential(random)
            if (
                uniform(random) < tactics.conceding
                and cost < budget
                and _concede(problem, partial, operation, cost)
            ):
                budget, has_more_room = budget - cost, True
            if place.mode == NONE or uniform(random) < tactics.widening:
                has_more_room |= _widen(problem, partial, operation, below(random, 2) == 0)
            if has_more_room:
                retime(problem, partial)
                place = best_place(problem, partial, tactics.tariff, operation, random)
        if place.mode == NONE:
            pool[tally.floating] = operation
            tally.floating += 1
            continue
        while slots[place.previous].machine_next != place.following:
            eject(partial, slots[place.previous].machine_next)
        insert(partial, operation, place.mode, place.previous)
        retime(problem, partial)
    return bool(tally.floating == 0)


@kernel
def try_placing(
    problem: Problem, partial: PartialPlan, tactics: Tactics, work: int, random: RandomState
) -> int:
    """Place at any cost, for about `work` visits of operations. Returns the number of tries."""
    tally, tries = partial.tally[0], 0
    tally.work = 0
    while tally.floating > 0 and tally.work < work:
        place_floating(problem, partial, tactics, 1, math.inf, random)
        tries, tally.work = tries + 1, tally.work + 1
    return tries
