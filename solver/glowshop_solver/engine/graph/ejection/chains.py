"""Places unplaced operations until none is left. One that finds no free place ejects others.

This is the guided ejection search of vehicle routing (Nagata and Bräysy, 2009).
"""

import math

from glowshop_solver.engine.graph.ejection.loosening import loosen
from glowshop_solver.engine.graph.ejection.parameters import REACH, Tactics
from glowshop_solver.engine.graph.ejection.partial import PartialPlan, begin_chain, eject, insert
from glowshop_solver.engine.graph.ejection.places import best_place
from glowshop_solver.engine.graph.ejection.slack import retime
from glowshop_solver.engine.randomness import RandomState
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Problem

# In a very deep queue, a chain's tries could otherwise keep a search from being stopped.
_MOST_VISITS = 300_000


@inlined
def _take_hardest(partial: PartialPlan) -> int:
    """Of the pool's newest operations, take the one that has failed most. It needs the widest choice."""
    tally, pool, steps = partial.tally[0], partial.pool, partial.steps
    tally.unplaced -= 1
    hardest = tally.unplaced
    for index in range(max(tally.unplaced - REACH.most_compared, 0), tally.unplaced):
        if steps[pool[index]].failures > steps[pool[hardest]].failures:
            hardest = index
    operation, pool[hardest] = int(pool[hardest]), pool[tally.unplaced]
    return operation


@subroutine
def place_unplaced(
    problem: Problem,
    partial: PartialPlan,
    tactics: Tactics,
    tries: int,
    most_unplaced: int,
    random: RandomState,
) -> bool:
    """Whether all are placed within so many tries."""
    tally, slots = partial.tally[0], partial.plan.slots
    last_work = tally.work + _MOST_VISITS
    for _ in range(tries):
        if not 0 < tally.unplaced <= most_unplaced or tally.work > last_work:
            break
        operation = _take_hardest(partial)
        place = best_place(problem, partial, tactics.tariff, operation, random)
        if place.mode == NONE or slots[place.previous].machine_next != place.following:
            partial.steps[operation].failures += 1
            if loosen(problem, partial, tactics, operation, place.price, random):
                retime(problem, partial)
                place = best_place(problem, partial, tactics.tariff, operation, random)
        if place.mode == NONE:
            partial.pool[tally.unplaced] = operation
            tally.unplaced += 1
            continue
        while slots[place.previous].machine_next != place.following:
            eject(problem, partial, slots[place.previous].machine_next)
        insert(problem, partial, operation, place.mode, place.previous)
        retime(problem, partial)
    return bool(tally.unplaced == 0)


@kernel
def try_placing(
    problem: Problem, partial: PartialPlan, tactics: Tactics, work: int, random: RandomState
) -> int:
    """Place at any cost, for about `work` visits of operations. Returns the number of tries."""
    tally, tries = partial.tally[0], 0
    tally.work = 0
    begin_chain(partial, math.inf, NONE)
    while tally.unplaced > 0 and tally.work < work:
        place_unplaced(problem, partial, tactics, 1, FOREVER, random)
        tries, tally.work = tries + 1, tally.work + 1
    return tries
