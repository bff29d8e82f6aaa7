"""Quick timing after an edit, at the cost of what the edit touches and not of the whole plan.

A change ripples forwards through the earliest times and then backwards through the slid ones. The
operations still to visit are bits in a set over list positions, which yields them in a valid order.
"""

import copy
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.annealing.edits import Draft
from glowshop_solver.engine.graph.timing.plan import Indices, Plan, nobody
from glowshop_solver.engine.graph.timing.quick import Times, floor_of_end, job_ready, run_from, slid_run
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import Problem, Records

# In a huge plant, the time that one move would take to ripple further is better spent on many others.
_LONGEST_RIPPLE = 2500
# Few moves that ripple further are accepted.
_SHORT_RIPPLE = 50


class Ripple(NamedTuple):
    trial: Times
    accepted: Times
    pending: NDArray[np.uint64]
    touched: Indices  # the operations whose trial times differ from the accepted ones


def empty_ripple(times: Times, count: int) -> Ripple:
    accepted = copy.deepcopy(times)
    return Ripple(times, accepted, np.zeros(count // 64 + 1, np.uint64), np.zeros(2 * count, np.uint32))


@inlined
def _mark(plan: Plan, ripple: Ripple, operation: int, first: int, last: int) -> tuple[int, int]:
    """Queue an operation, and widen the range of pending positions to hold it."""
    if operation >= nobody(plan):
        return first, last
    position = plan.slots[operation].position
    ripple.pending[position >> 6] |= np.uint64(1) << np.uint64(position & 63)
    return min(first, position), max(last, position)


@inlined
def _take(ripple: Ripple, word: int, bit: int) -> int:
    """Take a bit out of the pending set, and return its position."""
    ripple.pending[word] ^= np.uint64(1) << np.uint64(bit)
    return int(64 * word + np.int64(bit))


@inlined
def ripple_forwards(
    problem: Problem, draft: Draft, ripple: Ripple, prices: Records, allowance: float, long_allowance: float
) -> tuple[int, float]:
    """Renew the earliest times. Returns how many changed, and what that adds to `cost_floor`'s due dates.

    Once past the edits, the prices of the operations reached so far bound that cost from below. When the
    bound exceeds the allowance the ripple stops, and the cost is infinite. A long ripple has its own.
    """
    plan, end, old_end = draft.plan, ripple.trial.early_end, ripple.accepted.early_end
    first, last = len(plan.order), 0
    for old in draft.journal[: draft.tally[0].edits]:
        first, last = _mark(plan, ripple, old.operation, first, last)
        first, last = _mark(plan, ripple, old.machine_next, first, last)
        first, last = _mark(plan, ripple, plan.slots[old.operation].machine_next, first, last)
        if has_travel(problem) and old.mode != old.new_mode:
            routing = problem.operations[old.operation]
            for row in problem.outgoing[routing.outgoing_begin : routing.outgoing_end]:
                first, last = _mark(plan, ripple, problem.arcs[row].after, first, last)
    last_edited, word, changed = last, first >> 6, 0
    added = downstream = 0.0
    while word <= last >> 6:
        bits = ripple.pending[word]
        if bits == 0:
            word += 1
            continue
        position = _take(ripple, word, trailing_zeros(bits))
        operation = plan.order[position]
        slot, price = plan.slots[operation], prices[operation]
        _, new_end = run_from(
            problem, slot, job_ready(problem, plan, operation, end), end[slot.machine_previous]
        )
        downstream -= price.via_machine * (end[slot.machine_previous] - old_end[slot.machine_previous])
        downstream -= price.via_job * (end[slot.job_previous] - old_end[slot.job_previous])
        delay = new_end - old_end[operation]
        if delay != 0:
            downstream += delay * (prices[slot.machine_next].via_machine + prices[slot.job_next].via_job)
            end[operation], ripple.touched[changed] = new_end, operation
            changed += 1
            if slot.has_dues:
                added += floor_of_end(problem, plan, operation, new_end)
                added -= floor_of_end(problem, plan, operation, old_end[operation])
            _, last = _mark(plan, ripple, slot.machine_next, first, last)
            _, last = _mark(plan, ripple, slot.job_next, first, last)
            if slot.has_more_successors:
                routing = problem.operations[operation]
                for index in range(routing.outgoing_begin + 1, routing.outgoing_end):
                    successor = problem.arcs[problem.outgoing[index]].after
                    downstream += delay * prices[successor].via_job
                    _, last = _mark(plan, ripple, successor, first, last)
        is_too_dear = added + downstream > (allowance if changed <= _SHORT_RIPPLE else long_allowance)
        if (is_too_dear and position >= last_edited) or changed > _LONGEST_RIPPLE:
            for rest in range(word, (last >> 6) + 1):
                ripple.pending[rest] = 0
            return changed, np.inf
    return changed, added


@inlined
def ripple_backwards(
    problem: Problem, draft: Draft, ripple: Ripple, changed: int, limit: int, has_new_limit: bool
) -> tuple[int, float]:
    """Renew the slid times. Returns the new number of changes, and what they add to the due dates' cost."""
    plan, times = draft.plan, ripple.trial
    first, last = len(plan.order), 0
    for old in draft.journal[: draft.tally[0].edits]:
        first, last = _mark(plan, ripple, old.operation, first, last)
        first, last = _mark(plan, ripple, old.machine_previous, first, last)
        first, last = _mark(plan, ripple, plan.slots[old.operation].machine_previous, first, last)
        if has_travel(problem) and old.mode != old.new_mode:
            routing = problem.operations[old.operation]
            for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
                first, last = _mark(plan, ripple, arc.before, first, last)
    for operation in ripple.touched[:changed]:
        first, last = _mark(plan, ripple, operation, first, last)
    if has_new_limit:
        for operation in times.costly:
            first, last = _mark(plan, ripple, operation, first, last)
    word, added = last >> 6, 0.0
    while word >= first >> 6:
        bits = ripple.pending[word]
        if bits == 0:
            word -= 1
            continue
        operation = plan.order[_take(ripple, word, np.uint64(63) - leading_zeros(bits))]
        slot = plan.slots[operation]
        start, end = slid_run(problem, plan, times, operation, limit)
        if start == times.start[operation] and end == times.end[operation]:
            continue
        if slot.has_dues:
            routing = problem.operations[operation]
            added += cost_of_end(problem.dues, routing, end)
            added -= cost_of_end(problem.dues, routing, times.end[operation])
        times.start[operation], times.end[operation], ripple.touched[changed] = start, end, operation
        changed += 1
        first, _ = _mark(plan, ripple, slot.machine_previous, first, last)
        first, _ = _mark(plan, ripple, slot.job_previous, first, last)
        if slot.has_more_predecessors:
            routing = problem.operations[operation]
            for index in range(routing.incoming_begin, routing.incoming_end):
                first, _ = _mark(plan, ripple, problem.arcs[index].before, first, last)
    return changed, added


@inlined
def copy_times(operations: Indices, source: Times, target: Times) -> None:
    for operation in operations:
        target.early_end[operation] = source.early_end[operation]
        target.start[operation], target.end[operation] = source.start[operation], source.end[operation]
