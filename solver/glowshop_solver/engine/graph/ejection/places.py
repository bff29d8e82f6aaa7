"""Finds an unplaced operation's best place: a free one, or one whose holders have been easy to place."""

import math
from typing import NamedTuple

from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.ejection.parameters import REACH, Tariff
from glowshop_solver.engine.graph.ejection.partial import PartialPlan
from glowshop_solver.engine.graph.ejection.queues import (
    earliest_end_behind,
    last_ending_by,
    latest_end_before,
    price_of_ejecting,
)
from glowshop_solver.engine.graph.ejection.slack import deadline_of, window_on
from glowshop_solver.engine.graph.ejection.unplaced import latest_handover, latest_mode_run
from glowshop_solver.engine.graph.timing.plan import nobody
from glowshop_solver.engine.graph.timing.quick import job_ready
from glowshop_solver.engine.randomness import RandomState, uniform
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import FOREVER, NONE, Problem, Records


class Insertion(NamedTuple):
    mode: int  # NONE if there is no place
    previous: int
    following: int  # all between these two must go
    price: float


@inlined
def _cost_of_pushing(problem: Problem, partial: PartialPlan, pushed: int, start: int, setup: int) -> float:
    """The earliness of a slot and those before it, if its successor starts by this time after this setup."""
    plan, ends, cost = partial.plan, partial.times.end, 0.0
    for _ in range(REACH.most_pushed):
        if pushed >= nobody(plan):
            break
        slot = plan.slots[pushed]
        deadline = latest_handover(problem, slot.machine, start, setup)
        if deadline >= ends[pushed]:
            break
        start, end = latest_mode_run(problem, plan.modes[slot.mode], slot.pausable, deadline)
        if slot.has_dues:
            routing = problem.operations[pushed]
            cost += max(
                cost_of_end(problem.dues, routing, end) - cost_of_end(problem.dues, routing, ends[pushed]), 0
            )
        pushed, setup = int(slot.machine_previous), int(slot.setup)
    return cost


@inlined
def _cost_at(
    problem: Problem, partial: PartialPlan, operation: int, mode: Records, previous: int, deadline: int
) -> float:
    """The earliness and move costs of running behind `previous` and ending by the deadline."""
    plan = partial.plan
    slot = plan.slots[operation]
    start, end = latest_mode_run(problem, mode, slot.pausable, deadline)
    setup = plan.setups[plan.slots[previous].setup_row + mode.setup_column]
    cost: float = mode.move_cost + _cost_of_pushing(problem, partial, previous, start, setup)
    if slot.has_dues:
        cost += cost_of_end(problem.dues, problem.operations[operation], min(end, slot.ideal_end))
    return cost


@inlined
def _make_room(
    problem: Problem,
    partial: PartialPlan,
    tariff: Tariff,
    mode: Records,
    previous: int,
    ready: int,
    end: int,
    bound: float,
) -> tuple[float, int, int]:
    """For work behind `previous`: its price, the first slot that can stay, and when that needs the machine.

    Whatever can end before the work is ready must go too: it may be a predecessor, and would close a cycle.
    """
    plan, times, before = partial.plan, partial.times, partial.plan.slots[previous]
    following, price = widened(before.machine_next), 0.0
    taken = mode.duration + plan.setups[before.setup_row + mode.setup_column]
    while following < nobody(plan):
        after = plan.slots[following]
        setup = plan.setups[mode.setup_row + after.setup_column]
        handover = latest_end_before(problem, partial, mode, following)
        taken -= after.setup
        if times.early_end[following] > ready and end <= handover:
            price += tariff.cost * problem.changeover_cost * max(taken + setup - mode.duration, 0)
            return price + tariff.machine_time * (taken + setup), following, handover
        price += price_of_ejecting(partial, tariff, following)
        if problem.operations[following].pinned or price + tariff.machine_time * taken > bound:
            return math.inf, following, FOREVER
        following = widened(after.machine_next)
    return price + tariff.machine_time * taken, following, FOREVER


@subroutine
def best_place(
    problem: Problem, partial: PartialPlan, tariff: Tariff, operation: int, random: RandomState
) -> Insertion:
    plan, ends, routing = partial.plan, partial.times.early_end, problem.operations[operation]
    slot, deadline = plan.slots[operation], deadline_of(problem, partial, operation)
    ready, best = job_ready(problem, plan, operation, ends), Insertion(NONE, NONE, NONE, math.inf)
    for index in range(widened(routing.modes_begin), routing.modes_end):
        mode = problem.modes[index]
        # Only the window without trips tells which operations may be predecessors or successors.
        arrival, departure = window_on(problem, partial, operation, mode.machine, ready, deadline)
        if has_travel(problem) and arrival + mode.duration > departure:
            continue
        if mode.duration == 0:
            return Insertion(index, nobody(plan), nobody(plan), 0.0)
        previous = last_ending_by(partial, operation, index, ready)
        if previous < nobody(plan):
            previous = int(plan.slots[previous].machine_previous)
        while True:
            partial.tally[0].work += 1
            end = earliest_end_behind(problem, partial, mode, slot.pausable, arrival, previous)
            if end <= departure:
                price = tariff.noise * uniform(random)
                room = _make_room(problem, partial, tariff, mode, previous, ready, end, best.price - price)
                price, following, last_end = price + room[0], room[1], min(departure, room[2])
                if price < best.price:
                    price += tariff.cost * _cost_at(problem, partial, operation, mode, previous, last_end)
                if price < best.price:
                    best = Insertion(index, widened(previous), following, price)
            previous = int(plan.slots[previous].machine_next)
            if previous >= nobody(plan) or ends[previous] >= deadline:
                break
            # It may be a successor.
            if partial.times.start[previous] >= deadline and ends[previous] > ready:
                break
    return best
