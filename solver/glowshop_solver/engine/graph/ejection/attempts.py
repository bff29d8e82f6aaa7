"""Improves a whole plan. Each attempt ejects some work and places it again; it is accepted as in annealing.

Between attempts, the limit of an operation with due dates is its ideal end, or its earliest if that is later.
So its latest end is the one at which it would run, and no chain makes it later unless it concedes that.
"""

import math
from typing import NamedTuple

from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.ejection.chains import place_unplaced
from glowshop_solver.engine.graph.ejection.parameters import Habits, Tactics
from glowshop_solver.engine.graph.ejection.partial import (
    PartialPlan,
    begin_chain,
    can_eject,
    eject,
    set_limit,
)
from glowshop_solver.engine.graph.ejection.slack import latest_times, retime
from glowshop_solver.engine.graph.timing.plan import nobody
from glowshop_solver.engine.graph.timing.quick import floor_of_end
from glowshop_solver.engine.randomness import RandomState, below, exponential, uniform
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Problem


class Targets(NamedTuple):
    late: Ints  # to draw rescues from
    soonest: Ints  # by operation: the end below which a rescue gains nothing
    shaken: Ints  # to draw shakes from


@inlined
def _copy_touched(partial: PartialPlan, source: PartialPlan, target: PartialPlan, memory: float) -> None:
    tally = partial.tally[0]
    for slot in partial.touched[: tally.touched]:
        target.plan.slots[slot] = source.plan.slots[slot]
        target.times.early_end[slot] = source.times.early_end[slot]
        target.times.start[slot], target.times.end[slot] = source.times.start[slot], source.times.end[slot]
        target.steps[slot].limit = source.steps[slot].limit
        step = partial.steps[slot]
        step.is_touched = step.is_unplaced = False
        step.failures *= memory
    tally.work += tally.touched // 4
    tally.touched = tally.unplaced = 0


@inlined
def _lower_limit(problem: Problem, partial: PartialPlan, operation: int, limit: int) -> None:
    """Lower a limit, and eject the work of the job and its components that is now too late."""
    times, tally, done = partial.times, partial.tally[0], 0
    set_limit(partial, operation, limit)
    if can_eject(problem, partial, operation):
        eject(problem, partial, operation)
    while done < tally.unplaced:
        unplaced, done = partial.pool[done], done + 1
        routing = problem.operations[unplaced]
        times.start[unplaced], _ = latest_times(problem, partial, unplaced)
        for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
            is_late = times.early_end[arc.before] + arc.lag > times.start[unplaced]
            if is_late and can_eject(problem, partial, arc.before):
                eject(problem, partial, arc.before)
    # So that the change spreads.
    for unplaced in partial.pool[:done]:
        times.start[unplaced] = FOREVER


@inlined
def _shake(problem: Problem, partial: PartialPlan, operation: int, count: int, random: RandomState) -> None:
    """Eject up to so many operations, along a random walk over jobs and machines."""
    for _ in range(count):
        if not can_eject(problem, partial, operation):
            return
        slot = partial.plan.slots[operation]
        neighbours = slot.job_previous, slot.job_next, slot.machine_previous, slot.machine_next
        eject(problem, partial, operation)
        operation = int(neighbours[below(random, 4)])


@inlined
def _tighten_limits(problem: Problem, partial: PartialPlan) -> None:
    for operation in partial.touched[: partial.tally[0].touched]:
        slot = partial.plan.slots[operation]
        if slot.has_dues and not problem.operations[operation].pinned:
            limit = max(slot.ideal_end, partial.times.early_end[operation])
            if limit != partial.steps[operation].limit:
                set_limit(partial, operation, limit)
    retime(problem, partial)


@inlined
def _cost_of(problem: Problem, partial: PartialPlan, operation: int) -> float:
    slot, times = partial.plan.slots[operation], partial.times
    cost: float = problem.modes[slot.mode].move_cost + problem.changeover_cost * slot.setup
    if slot.has_dues:
        end = max(times.end[operation], times.early_end[operation])
        cost += cost_of_end(problem.dues, problem.operations[operation], end)
    return cost


@inlined
def _added_cost(problem: Problem, trial: PartialPlan, accepted: PartialPlan) -> float:
    added = 0.0
    for slot in trial.touched[: trial.tally[0].touched]:
        if slot < nobody(trial.plan):
            added += _cost_of(problem, trial, slot) - _cost_of(problem, accepted, slot)
    return added


@inlined
def _begin_rescue(
    problem: Problem,
    trial: PartialPlan,
    targets: Targets,
    habits: Habits,
    tolerated: float,
    random: RandomState,
) -> float:
    """What it stands to gain; negative if the lower limit cannot be met at all."""
    late, ends = targets.late[below(random, len(targets.late))], trial.times.early_end
    stride, end = 1 + int(habits.stride * exponential(random) * exponential(random)), int(ends[late])
    if uniform(random) < habits.daring:
        stride = 1 + int(uniform(random) * (end - targets.soonest[late]))
    limit, routing = max(end - stride, targets.soonest[late]), problem.operations[late]
    if limit >= end:
        return -1.0
    _lower_limit(problem, trial, late, limit)
    retime(problem, trial)
    gain = cost_of_end(problem.dues, routing, end) - floor_of_end(problem, trial.plan, late, ends[late])
    begin_chain(trial, tolerated + habits.stake * gain, late)
    return max(gain, 0.0) if ends[late] <= limit else -1.0


@kernel
def attempt(
    problem: Problem,
    trial: PartialPlan,
    accepted: PartialPlan,
    targets: Targets,
    tactics: Tactics,
    habits: Habits,
    temperature: float,
    work: int,
    random: RandomState,
) -> int:
    """Make attempts for about `work` visits of operations. Returns their number."""
    tally, count = trial.tally[0], 0
    tally.work = 0
    while tally.work < work:
        tolerated, count, tally.work = temperature * exponential(random), count + 1, tally.work + 1
        if len(targets.late) > 0 and uniform(random) < habits.rescuing:
            gain = _begin_rescue(problem, trial, targets, habits, tolerated, random)
            patience = min(1 + gain / habits.worth, habits.most_patience)
            is_possible, tries = gain >= 0, int(patience * habits.rescue_tries)
        else:
            shaken = targets.shaken[below(random, len(targets.shaken))]
            _shake(problem, trial, shaken, 1 + below(random, habits.most_shaken), random)
            retime(problem, trial)
            begin_chain(trial, tolerated, NONE)
            is_possible, tries, patience = True, habits.shake_tries, 1.0
        most_unplaced = int(habits.most_unplaced * math.sqrt(max(patience, 1.0)))
        is_accepted = is_possible and place_unplaced(problem, trial, tactics, tries, most_unplaced, random)
        if is_accepted:
            _tighten_limits(problem, trial)
            is_accepted = _added_cost(problem, trial, accepted) <= tolerated
        if is_accepted:
            _copy_touched(trial, trial, accepted, habits.memory)
        else:
            _copy_touched(trial, accepted, trial, habits.memory)
    return count
