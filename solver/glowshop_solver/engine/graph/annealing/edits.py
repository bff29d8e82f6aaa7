"""Changes to a plan that can be taken back."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.timing.plan import (
    Plan,
    link,
    machine_slot,
    nobody,
    renew_lags,
    set_mode,
    unlink,
)
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import Problem, Records, record

# An operation as it was before an edit.
EDIT = record(
    operation=np.uint32,
    machine_previous=np.uint32,
    machine_next=np.uint32,
    position=np.int32,
    mode=np.int32,
    new_mode=np.int32,
    not_before=np.int32,
)
TALLY = record(
    edits=np.int32,
    first_position=np.int32,  # edits stay within this part of the list
    last_position=np.int32,
    is_void=np.bool_,
    added_setup=np.int64,
)
_MOST_EDITS = 64


class Draft(NamedTuple):
    """A plan, with a journal of its edits since it was last accepted."""

    plan: Plan
    journal: Records
    tally: Records  # one row


def empty_draft(plan: Plan) -> Draft:
    return Draft(plan, np.zeros(_MOST_EDITS, EDIT), np.zeros(1, TALLY))


@inlined
def begin_edits(draft: Draft) -> None:
    tally = draft.tally[0]
    tally.edits, tally.is_void, tally.added_setup = 0, False, 0


@inlined
def machine_predecessor(plan: Plan, position: int, machine: int) -> int:
    """The slot that an unlinked operation at this position follows; the nearest on the machine tells."""
    ring = machine_slot(plan, machine)
    if plan.slots[ring].machine_next != ring:
        for distance in range(1, len(plan.order)):
            if distance <= position:
                earlier = plan.order[position - distance]
                if plan.slots[earlier].machine == machine and plan.slots[earlier].duration > 0:
                    return int(earlier)
            if position + distance < len(plan.order):
                later = plan.slots[plan.order[position + distance]]
                if later.machine == machine and later.duration > 0:
                    return int(later.machine_previous)
    return ring


@inlined
def _put_unlinked(plan: Plan, operation: int, position: int, mode: int) -> None:
    slot = plan.slots[operation]
    unlink(plan, operation)
    direction = 1 if position > slot.position else -1
    for place in range(slot.position, position, direction):
        neighbour = plan.order[place + direction]
        plan.order[place], plan.slots[neighbour].position = neighbour, place
    plan.order[position], slot.position = operation, position
    set_mode(plan, operation, mode)


@subroutine
def edit(draft: Draft, operation: int, position: int, mode: int) -> None:
    """Give the operation another position in the list, or another mode. Routings are checked later."""
    tally, slot = draft.tally[0], draft.plan.slots[operation]
    low, high = min(slot.position, position), max(slot.position, position)
    if tally.edits == len(draft.journal) or low < tally.first_position or high > tally.last_position:
        tally.is_void = True
        return
    old = draft.journal[tally.edits]
    old.operation, old.position, old.mode, old.not_before = (
        operation,
        slot.position,
        slot.mode,
        slot.not_before,
    )
    old.machine_previous, old.machine_next = slot.machine_previous, slot.machine_next
    old.new_mode = mode
    tally.edits += 1
    slots, follower = draft.plan.slots, slot.machine_next
    before = slot.setup + slots[follower].setup
    _put_unlinked(draft.plan, operation, position, mode)
    previous = machine_predecessor(draft.plan, position, slot.machine)
    before += slots[slots[previous].machine_next].setup * (slot.duration > 0) - slots[follower].setup
    link(draft.plan, operation, previous)
    tally.added_setup += slot.setup + slots[slot.machine_next].setup - before


@subroutine
def carry(draft: Draft, operation: int, position: int) -> None:
    """Move an operation in the list, taking along the steps of its job that it would otherwise pass."""
    slots = draft.plan.slots
    is_earlier = position < slots[operation].position
    while operation != nobody(draft.plan):
        slot = slots[operation]
        if slot.position < position if is_earlier else slot.position > position:
            return
        edit(draft, operation, position, slot.mode)
        operation = slot.job_previous if is_earlier else slot.job_next


@inlined
def undo_edits(draft: Draft) -> None:
    for index in range(draft.tally[0].edits - 1, -1, -1):
        old = draft.journal[index]
        _put_unlinked(draft.plan, old.operation, old.position, old.mode)
        link(draft.plan, old.operation, old.machine_previous)
        draft.plan.slots[old.operation].not_before = old.not_before


@inlined
def renew_trips(problem: Problem, draft: Draft) -> None:
    """Once the edits are made, and again once they are undone."""
    if has_travel(problem):
        for old in draft.journal[: draft.tally[0].edits]:
            if old.mode != old.new_mode:
                renew_lags(problem, draft.plan, old.operation)


@inlined
def free_range(problem: Problem, draft: Draft, operation: int) -> tuple[int, int]:
    """The first and last position that lie between the operation's predecessors and successors."""
    plan, routing = draft.plan, problem.operations[operation]
    first, last = int(draft.tally[0].first_position), int(draft.tally[0].last_position)
    for index in range(routing.incoming_begin, routing.incoming_end):
        first = max(first, plan.slots[problem.arcs[index].before].position + 1)
    for index in range(routing.outgoing_begin, routing.outgoing_end):
        last = min(last, plan.slots[problem.arcs[problem.outgoing[index]].after].position - 1)
    return first, last


@inlined
def is_worth_timing(problem: Problem, draft: Draft) -> bool:
    """Whether there are edits, and they respect the routings."""
    tally = draft.tally[0]
    for old in draft.journal[: tally.edits]:
        first, last = free_range(problem, draft, old.operation)
        if not first <= draft.plan.slots[old.operation].position <= last:
            return False
    return bool(tally.edits > 0 and not tally.is_void)


@inlined
def mode_changes(draft: Draft) -> tuple[float, int]:
    """What the edits add to the cost of changed machines, and to the total duration."""
    move_cost, duration = 0.0, 0
    for old in draft.journal[: draft.tally[0].edits]:
        before, after = draft.plan.modes[old.mode], draft.plan.modes[old.new_mode]
        move_cost += after.move_cost - before.move_cost
        duration += after.duration - before.duration
    return move_cost, duration
