"""A plan: a machine for each operation and an order on each machine, without times.

All operations stand in one list that respects every job's routing. The machine orders follow from that
list, so no change to it can make a cycle.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.costs import cheapest_end
from glowshop_solver.engine.travel import has_travel, lag_between
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import NONE, Ints, Problem, Records, aligned_zeros, record

# Numbers of slots.
Indices: TypeAlias = NDArray[np.uint32]

# A slot for each operation. After them come one for "nobody" and one for each machine, which opens and
# closes that machine's ring of operations; with these, no loop has to test for a missing neighbour.
# A slot fills one line of the cache exactly.
SLOT = record(
    job_previous=np.uint32,
    job_next=np.uint32,
    machine_previous=np.uint32,
    machine_next=np.uint32,
    lag_before=np.int32,  # both lags include the trips between the present machines
    lag_after=np.int32,
    not_before=np.int32,  # the release, or later where the search holds the operation back
    ideal_end=np.int32,  # the latest end that costs least
    position=np.int32,
    mode=np.int32,
    machine=np.int32,
    duration=np.int32,
    setup=np.int32,
    setup_row=np.int32,
    setup_column=np.int32,
    has_more_predecessors=np.bool_,
    has_more_successors=np.bool_,
    has_dues=np.bool_,
    pausable=np.bool_,
)


class Plan(NamedTuple):
    order: Indices
    slots: Records
    modes: Records
    setups: Ints


def empty_plan(problem: Problem) -> Plan:
    count = len(problem.operations)
    slots = aligned_zeros(count + 1 + len(problem.machines), SLOT)
    plan = Plan(np.zeros(count, np.uint32), slots, problem.modes, problem.setups)
    _fill_routings(problem, plan)
    return plan


@inlined
def nobody(plan: Plan) -> int:
    return len(plan.order)


@inlined
def machine_slot(plan: Plan, machine: int) -> int:
    return len(plan.order) + 1 + machine


@kernel
def _fill_routings(problem: Problem, plan: Plan) -> None:
    for index in range(len(plan.order)):
        operation, slot = problem.operations[index], plan.slots[index]
        slot.job_previous = slot.job_next = nobody(plan)
        if operation.incoming_begin < operation.incoming_end:
            arc = problem.arcs[operation.incoming_begin]
            slot.job_previous, slot.lag_before = arc.before, arc.lag
        if operation.outgoing_begin < operation.outgoing_end:
            arc = problem.arcs[problem.outgoing[operation.outgoing_begin]]
            slot.job_next, slot.lag_after = arc.after, arc.lag
        slot.has_more_predecessors = operation.incoming_end - operation.incoming_begin > 1
        slot.has_more_successors = operation.outgoing_end - operation.outgoing_begin > 1
        slot.has_dues = operation.dues_end > operation.dues_begin
        slot.not_before = operation.release
        slot.pausable = operation.pausable
        slot.ideal_end = cheapest_end(problem.dues, operation, 1)
    for machine in range(len(problem.machines)):
        plan.slots[machine_slot(plan, machine)].setup_row = problem.machines[machine].initial_setup_row


@subroutine
def load(problem: Problem, plan: Plan, order: Ints, mode: Ints) -> None:
    """Make the plan follow this list of operations, each in the mode given for it."""
    for ring in range(nobody(plan), len(plan.slots)):
        plan.slots[ring].machine_previous = plan.slots[ring].machine_next = ring
    for position in range(len(order)):
        operation = order[position]
        slot = plan.slots[operation]
        plan.order[position] = operation
        slot.position = position
        set_mode(plan, operation, mode[operation])
        link(plan, operation, plan.slots[machine_slot(plan, slot.machine)].machine_previous)
    if has_travel(problem):
        for operation in order:
            renew_lags(problem, plan, operation)


@inlined
def site_of(plan: Plan, operation: int) -> int:
    """The machine to and from which its trips count; NONE while it is unplaced."""
    slot = plan.slots[operation]
    return NONE if slot.duration > 0 and slot.machine_previous == nobody(plan) else int(slot.machine)


@inlined
def lag_of(problem: Problem, plan: Plan, arc: Records) -> int:
    return lag_between(problem, arc, site_of(plan, arc.before), site_of(plan, arc.after))


@subroutine
def renew_lags(problem: Problem, plan: Plan, operation: int) -> None:
    """After a change of machine: the operation's own, and those of its neighbours."""
    routing, slots = problem.operations[operation], plan.slots
    for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
        _renew_lag(slots, arc, lag_of(problem, plan, arc))
    for row in problem.outgoing[routing.outgoing_begin : routing.outgoing_end]:
        _renew_lag(slots, problem.arcs[row], lag_of(problem, plan, problem.arcs[row]))


@inlined
def _renew_lag(slots: Records, arc: Records, lag: int) -> None:
    if slots[arc.after].job_previous == arc.before:
        slots[arc.after].lag_before = lag
    if slots[arc.before].job_next == arc.after:
        slots[arc.before].lag_after = lag


@inlined
def set_mode(plan: Plan, operation: int, mode: int) -> None:
    """Only for an operation that is not linked."""
    slot, chosen = plan.slots[operation], plan.modes[mode]
    slot.mode, slot.machine, slot.duration = mode, chosen.machine, chosen.duration
    slot.setup_row, slot.setup_column = chosen.setup_row, chosen.setup_column


@inlined
def _join(plan: Plan, earlier: int, later: int) -> None:
    first, second = plan.slots[earlier], plan.slots[later]
    first.machine_next, second.machine_previous = later, earlier
    if later < nobody(plan):
        second.setup = plan.setups[first.setup_row + second.setup_column]


@inlined
def link(plan: Plan, operation: int, previous: int) -> None:
    """Put the operation on its machine behind `previous`, unless it takes no machine time."""
    slot = plan.slots[operation]
    if slot.duration == 0:
        slot.machine_previous = slot.machine_next = nobody(plan)
        slot.setup = 0
    else:
        _join(plan, operation, plan.slots[previous].machine_next)
        _join(plan, previous, operation)


@inlined
def unlink(plan: Plan, operation: int) -> None:
    slot = plan.slots[operation]
    _join(plan, slot.machine_previous, slot.machine_next)
