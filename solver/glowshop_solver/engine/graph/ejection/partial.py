"""A plan in which some operations are unplaced: they keep their place in their job, but hold no machine.

Every operation has a limit on its end. The earliest and latest times keep all limits, so a place on a
machine can be judged by its two neighbours alone.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.ejection.unplaced import Gaps
from glowshop_solver.engine.graph.timing.plan import Plan, link, nobody, renew_lags, set_mode, unlink
from glowshop_solver.engine.graph.timing.quick import Times
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import Ints, Problem, Records, record

STEP = record(
    limit=np.int32,
    deadline=np.int32,  # no chain raises the limit beyond this
    failures=np.float32,  # how often it lately found no free place
    is_unplaced=np.bool_,
    is_touched=np.bool_,
    awaits_earliest=np.bool_,
    awaits_latest=np.bool_,
)
TALLY = record(
    unplaced=np.int64,  # this and the next three count the entries of the lists
    touched=np.int64,
    forwards=np.int64,
    backwards=np.int64,
    work=np.int64,  # in visits of operations
    budget=np.float64,  # what the present chain may spend on raising limits
    spent=np.float64,
    rescued=np.int64,  # the operation whose limit the chain is to meet, if any
)


class PartialPlan(NamedTuple):
    plan: Plan  # its list stays as it was loaded
    times: Times  # `start` and `end` are the latest; `early_start` is not kept up
    steps: Records  # by slot
    pool: Ints  # the unplaced operations
    touched: Ints  # the slots that may have changed since the last were accepted
    forwards: Ints  # a ring of the operations that await their earliest times
    backwards: Ints  # likewise for the latest
    bookmarks: Ints  # by mode: a slot near its last place on the machine
    lasts: Ints  # by machine: its last slot so far, while a plan is adopted
    tally: Records
    gaps: Gaps


def empty_partial_plan(problem: Problem, plan: Plan, times: Times, gaps: Gaps) -> PartialPlan:
    count = len(plan.slots)
    pool, touched = np.zeros((2, count + 1), np.int32)
    forwards, backwards = np.zeros((2, 1 << count.bit_length()), np.int32)
    steps, bookmarks = np.zeros(count, STEP), np.full(len(problem.modes), nobody(plan), np.int32)
    lasts, tally = np.zeros(len(problem.machines), np.int32), np.zeros(1, TALLY)
    return PartialPlan(plan, times, steps, pool, touched, forwards, backwards, bookmarks, lasts, tally, gaps)


@inlined
def begin_chain(partial: PartialPlan, budget: float, rescued: int) -> None:
    tally = partial.tally[0]
    tally.budget, tally.spent, tally.rescued = budget, 0, rescued


@inlined
def touch(partial: PartialPlan, slot: int) -> None:
    step, tally = partial.steps[slot], partial.tally[0]
    partial.touched[tally.touched] = slot
    tally.touched += not step.is_touched
    step.is_touched = True


@inlined
def await_earliest(partial: PartialPlan, slot: int, matters: bool) -> None:
    step, tally = partial.steps[slot], partial.tally[0]
    partial.forwards[tally.forwards & (len(partial.forwards) - 1)] = slot
    tally.forwards += (slot < nobody(partial.plan)) & matters & (not step.awaits_earliest)
    step.awaits_earliest |= matters


@inlined
def await_latest(partial: PartialPlan, slot: int, matters: bool) -> None:
    step, tally = partial.steps[slot], partial.tally[0]
    partial.backwards[tally.backwards & (len(partial.backwards) - 1)] = slot
    tally.backwards += (slot < nobody(partial.plan)) & matters & (not step.awaits_latest)
    step.awaits_latest |= matters


@inlined
def _note_neighbours(partial: PartialPlan, operation: int) -> None:
    slot = partial.plan.slots[operation]
    for changed in (operation, widened(slot.machine_previous), widened(slot.machine_next)):
        touch(partial, changed)
    await_earliest(partial, operation, True)
    await_earliest(partial, slot.machine_next, True)
    await_latest(partial, operation, True)
    await_latest(partial, slot.machine_previous, True)


@subroutine
def _note_trips(problem: Problem, partial: PartialPlan, operation: int) -> None:
    """After it has left or taken a machine. An unplaced operation has no trips."""
    renew_lags(problem, partial.plan, operation)
    routing = problem.operations[operation]
    for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
        touch(partial, arc.before)
        await_latest(partial, arc.before, True)
    for row in problem.outgoing[routing.outgoing_begin : routing.outgoing_end]:
        touch(partial, problem.arcs[row].after)
        await_earliest(partial, problem.arcs[row].after, True)


@inlined
def set_limit(partial: PartialPlan, operation: int, limit: int) -> None:
    partial.steps[operation].limit = limit
    touch(partial, operation)
    await_latest(partial, operation, True)


@inlined
def can_eject(problem: Problem, partial: PartialPlan, slot: int) -> bool:
    """Not if its neighbours would need more time for a setup than they gain."""
    plan = partial.plan
    if slot >= nobody(plan) or partial.steps[slot].is_unplaced or problem.operations[slot].pinned:
        return False
    own = plan.slots[slot]
    if own.machine_next >= nobody(plan):
        return True
    before, after = plan.slots[own.machine_previous], plan.slots[own.machine_next]
    return bool(plan.setups[before.setup_row + after.setup_column] <= own.setup + own.duration + after.setup)


@subroutine
def eject(problem: Problem, partial: PartialPlan, operation: int) -> None:
    """Take an operation off its machine, and add it to the pool."""
    plan, tally = partial.plan, partial.tally[0]
    slot, step = plan.slots[operation], partial.steps[operation]
    _note_neighbours(partial, operation)
    unlink(plan, operation)
    step.is_unplaced = True
    slot.machine_previous = slot.machine_next = nobody(plan)
    partial.pool[tally.unplaced] = operation
    tally.unplaced += 1
    if has_travel(problem):
        _note_trips(problem, partial, operation)


@inlined
def insert(problem: Problem, partial: PartialPlan, operation: int, mode: int, previous: int) -> None:
    """Put an operation that has left the pool behind `previous`."""
    set_mode(partial.plan, operation, mode)
    link(partial.plan, operation, previous)
    partial.steps[operation].is_unplaced = False
    _note_neighbours(partial, operation)
    if has_travel(problem):
        _note_trips(problem, partial, operation)
