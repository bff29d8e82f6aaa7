"""Changes to a plan that can be taken back."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Problem, Records, record
from glowshop_solver.timing.plan import Plan, link, machine_slot, nobody, set_mode, unlink

# An operation as it was before an edit.
EDIT = record(operation=np.uint32, position=np.int32, mode=np.int32, not_before=np.int32)
TALLY = record(
    edits=np.int32,
    first_position=np.int32,  # times before this position of the list are not affected
    movable=np.int32,  # operations from this number on keep their places at the end of the list
    overflowed=np.bool_,
)
_MOST_EDITS = 64


class Draft(NamedTuple):
    """A plan, with a journal of its edits since it was last accepted."""

    plan: Plan
    journal: Records
    tally: Records  # one row


def empty_draft(plan: Plan, movable: int) -> Draft:
    tally = np.zeros(1, TALLY)
    tally["movable"] = movable
    return Draft(plan, np.zeros(_MOST_EDITS, EDIT), tally)


@inlined
def begin_edits(draft: Draft) -> None:
    tally = draft.tally[0]
    tally.edits, tally.first_position, tally.overflowed = 0, nobody(draft.plan), False


@inlined
def _machine_predecessor(plan: Plan, position: int, machine: int) -> int:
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


@subroutine
def _put(plan: Plan, operation: int, position: int, mode: int) -> None:
    slot = plan.slots[operation]
    unlink(plan, operation)
    direction = 1 if position > slot.position else -1
    for place in range(slot.position, position, direction):
        neighbour = plan.order[place + direction]
        plan.order[place], plan.slots[neighbour].position = neighbour, place
    plan.order[position], slot.position = operation, position
    set_mode(plan, operation, mode)
    link(plan, operation, _machine_predecessor(plan, position, slot.machine))


@subroutine
def edit(draft: Draft, operation: int, position: int, mode: int) -> None:
    """Give the operation another position in the list, or another mode. Routings are checked later."""
    tally, slot = draft.tally[0], draft.plan.slots[operation]
    if tally.edits == len(draft.journal) or max(operation, position) >= tally.movable:
        tally.overflowed = True
        return
    old = draft.journal[tally.edits]
    old.operation, old.position, old.mode, old.not_before = operation, slot.position, slot.mode, slot.not_before
    tally.edits += 1
    tally.first_position = min(tally.first_position, slot.position, position)
    _put(draft.plan, operation, position, mode)


@inlined
def undo_edits(draft: Draft) -> None:
    for index in range(draft.tally[0].edits - 1, -1, -1):
        old = draft.journal[index]
        _put(draft.plan, int(old.operation), int(old.position), int(old.mode))
        draft.plan.slots[old.operation].not_before = old.not_before


@inlined
def free_range(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """The first and last position that lie between the operation's predecessors and successors."""
    routing = problem.operations[operation]
    first, last = 0, len(plan.order) - 1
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
        first, last = free_range(problem, draft.plan, old.operation)
        if not first <= draft.plan.slots[old.operation].position <= last:
            return False
    return bool(tally.edits > 0 and not tally.overflowed)


@inlined
def added_move_cost(draft: Draft) -> float:
    """What the edits add to the cost of changed machines."""
    added = 0.0
    for index in range(draft.tally[0].edits):
        old = draft.journal[index]
        mode = draft.plan.slots[old.operation].mode
        for later in range(draft.tally[0].edits - 1, index, -1):
            if draft.journal[later].operation == old.operation:
                mode = draft.journal[later].mode
        added += draft.plan.modes[mode].move_cost - draft.plan.modes[old.mode].move_cost
    return added
