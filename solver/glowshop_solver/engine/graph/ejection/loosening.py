"""Ways to give an operation without a free place more room, other than ejecting those that hold one.

They only eject work and raise limits. So none can break a plan, however rough its guesses.
"""

import math

from glowshop_solver.engine.costs import marginal_cost
from glowshop_solver.engine.graph.ejection.detours import advance, first_free_end, last_free_start, postpone
from glowshop_solver.engine.graph.ejection.parameters import Tactics
from glowshop_solver.engine.graph.ejection.partial import PartialPlan, can_eject, eject, set_limit
from glowshop_solver.engine.graph.ejection.victims import easiest_victim
from glowshop_solver.engine.graph.timing.plan import nobody
from glowshop_solver.engine.randomness import RandomState, below, exponential, uniform
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Problem


@inlined
def _loosen_by_price(
    problem: Problem,
    partial: PartialPlan,
    tactics: Tactics,
    operation: int,
    bound: float,
    random: RandomState,
) -> bool:
    """Take the cheapest way to a free place, if one is below this price."""
    tariff, tally = tactics.tariff, partial.tally[0]
    later = earlier = math.inf
    end = start = 0
    if uniform(random) < tactics.postponing:
        end = first_free_end(problem, partial, operation)
        price, cost = postpone(problem, partial, tariff, operation, end, False)
        if cost < tactics.bite * (tally.budget - tally.spent):
            share = cost / min(tally.budget, tactics.largest_budget)
            later = tactics.detour_weight * price + tactics.price_of_budget * share
    if uniform(random) < tactics.advancing:
        start = last_free_start(problem, partial, operation)
        earlier = tactics.detour_weight * advance(problem, partial, tariff, operation, start, False)
    least = min(bound, later, earlier)
    if uniform(random) < tactics.sliding:
        victim = easiest_victim(problem, partial, tariff, operation, least, random).operation
        if victim != NONE:
            eject(problem, partial, victim)
            return True
    if least == bound:
        return False
    if least == later:
        tally.spent += postpone(problem, partial, tariff, operation, end, True)[1]
    else:
        advance(problem, partial, tariff, operation, start, True)
    return True


@inlined
def _concede(problem: Problem, partial: PartialPlan, operation: int, cost: float) -> bool:
    """Raise the limits from here to the job's end, or its next pin, for about this cost."""
    slots, tally, rate, beyond = partial.plan.slots, partial.tally[0], 0.0, operation
    while beyond < nobody(partial.plan) and not problem.operations[beyond].pinned:
        limit = partial.steps[beyond].limit
        rate += max(marginal_cost(problem.dues, problem.operations[beyond], limit, 1), 0)
        beyond = int(slots[beyond].job_next)
    if rate == 0 or tally.spent + cost >= tally.budget:
        return False
    tally.spent += cost
    while operation != beyond:
        if slots[operation].has_dues:
            limit = partial.steps[operation].limit + 1 + int(min(cost / rate, FOREVER))
            set_limit(partial, operation, min(limit, partial.steps[operation].deadline))
        operation = int(slots[operation].job_next)
    return True


@inlined
def _widen(problem: Problem, partial: PartialPlan, operation: int, backwards: bool) -> bool:
    """Eject the job's nearest step on one side that still holds a machine."""
    slots = partial.plan.slots
    while partial.steps[operation].is_unplaced:
        operation = int(slots[operation].job_previous if backwards else slots[operation].job_next)
    if can_eject(problem, partial, operation):
        eject(problem, partial, operation)
        return True
    return False


@subroutine
def loosen(
    problem: Problem,
    partial: PartialPlan,
    tactics: Tactics,
    operation: int,
    price: float,
    random: RandomState,
) -> bool:
    """Whether anything changed. `price` is that of the operation's best place: infinite if it has none."""
    if _loosen_by_price(problem, partial, tactics, operation, price, random):
        return True
    has_changed = False
    if uniform(random) < tactics.conceding:
        cost = tactics.concession * partial.steps[operation].failures * exponential(random)
        has_changed = _concede(problem, partial, operation, cost)
    if price == math.inf or uniform(random) < tactics.widening:
        has_changed |= _widen(problem, partial, operation, below(random, 2) == 0)
    return has_changed
