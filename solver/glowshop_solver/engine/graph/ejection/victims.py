"""Makes a place for an unplaced operation by ejecting one further along the queue. Those between slide up."""

from typing import NamedTuple

from glowshop_solver.engine.graph.decoding import run_after
from glowshop_solver.engine.graph.ejection.parameters import REACH, Tariff
from glowshop_solver.engine.graph.ejection.partial import PartialPlan, can_eject
from glowshop_solver.engine.graph.ejection.queues import (
    earliest_end_behind,
    last_ending_by,
    latest_end_before,
    price_of_ejecting,
)
from glowshop_solver.engine.graph.ejection.slack import deadline_of, window_on
from glowshop_solver.engine.graph.ejection.unplaced import latest_handover, latest_mode_run
from glowshop_solver.engine.graph.timing.plan import nobody
from glowshop_solver.engine.graph.timing.quick import job_ready, run_until
from glowshop_solver.engine.randomness import RandomState, uniform
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import NONE, Problem, Records


class Victim(NamedTuple):
    operation: int  # NONE if there is none
    price: float


@inlined
def _cheaper(
    problem: Problem, partial: PartialPlan, tariff: Tariff, best: Victim, operation: int, price: float
) -> Victim:
    """`price` is what counts besides the ejection itself."""
    price += price_of_ejecting(partial, tariff, operation)
    return Victim(operation, price) if price < best.price and can_eject(problem, partial, operation) else best


@inlined
def _best_after(
    problem: Problem,
    partial: PartialPlan,
    tariff: Tariff,
    best: Victim,
    price: float,
    mode: Records,
    end: int,
    sliding: int,
) -> Victim:
    """For a mode that ends at this time, right before `sliding`."""
    plan, times = partial.plan, partial.times
    for _ in range(REACH.most_sliding):
        slot = plan.slots[sliding]
        if sliding >= nobody(plan) or slot.machine_next >= nobody(plan):
            break
        row, mode = mode.setup_row, plan.modes[slot.mode]
        ready = job_ready(problem, plan, sliding, times.early_end)
        _, end = run_after(problem, mode, slot.pausable, ready, end, row)
        if end > min(partial.steps[sliding].limit, times.start[slot.job_next] - slot.lag_after):
            break
        sliding, price = widened(slot.machine_next), price + REACH.price_of_sliding
        if end <= latest_end_before(problem, partial, mode, plan.slots[sliding].machine_next):
            best = _cheaper(problem, partial, tariff, best, sliding, price)
    return best


@inlined
def _best_before(
    problem: Problem,
    partial: PartialPlan,
    tariff: Tariff,
    best: Victim,
    price: float,
    mode: Records,
    start: int,
    sliding: int,
) -> Victim:
    """For a mode that starts at this time, right behind `sliding`."""
    plan, times, column = partial.plan, partial.times, mode.setup_column
    for _ in range(REACH.most_sliding):
        slot = plan.slots[sliding]
        if sliding >= nobody(plan) or slot.machine_previous >= nobody(plan):
            break
        handover = latest_handover(problem, mode.machine, start, plan.setups[slot.setup_row + column])
        end, ready = min(handover, times.end[sliding]), job_ready(problem, plan, sliding, times.early_end)
        start = min(run_until(problem, slot, end)[0], end - slot.duration)
        if start < ready:
            break
        sliding, column, price = (
            widened(slot.machine_previous),
            slot.setup_column,
            price + REACH.price_of_sliding,
        )
        staying = plan.slots[sliding].machine_previous
        setup = plan.setups[plan.slots[staying].setup_row + column]
        if times.early_end[staying] <= latest_handover(problem, mode.machine, start, setup):
            best = _cheaper(problem, partial, tariff, best, sliding, price)
    return best


@subroutine
def easiest_victim(
    problem: Problem, partial: PartialPlan, tariff: Tariff, operation: int, bound: float, random: RandomState
) -> Victim:
    """The cheapest below this price. It is a guess: those that slide may hold each other up."""
    plan, routing, best = partial.plan, problem.operations[operation], Victim(widened(NONE), bound)
    ready = job_ready(problem, plan, operation, partial.times.early_end)
    deadline, pausable = deadline_of(problem, partial, operation), routing.pausable
    for index in range(widened(routing.modes_begin), routing.modes_end):
        mode, previous = problem.modes[index], last_ending_by(partial, operation, index, ready)
        arrival, departure = window_on(problem, partial, operation, mode.machine, ready, deadline)
        while True:
            partial.tally[0].work += 1
            following = widened(plan.slots[previous].machine_next)
            taken = mode.duration + plan.setups[plan.slots[previous].setup_row + mode.setup_column]
            price = tariff.machine_time * taken + tariff.noise * uniform(random)
            end = earliest_end_behind(problem, partial, mode, pausable, arrival, previous)
            if end <= departure:
                best = _best_after(problem, partial, tariff, best, price, mode, end, following)
            end = min(departure, latest_end_before(problem, partial, mode, following))
            start = min(latest_mode_run(problem, mode, pausable, end)[0], end - mode.duration)
            if start >= arrival:
                best = _best_before(problem, partial, tariff, best, price, mode, start, previous)
            previous = following
            if previous >= nobody(plan):
                break
            if min(partial.times.start[previous], partial.times.early_end[previous]) >= deadline:
                break
    return best
