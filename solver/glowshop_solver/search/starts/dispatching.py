"""Starting schedules by dispatching: whenever a machine is free, it takes its most urgent operation."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.decoding import ready_time, run_after
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Ints, Problem, Records, record

# So many jobs are in the queues before their release. In a long plan, all would make every decision slow.
_MOST_AWAITED = 64

# What the rule knows of an operation.
TICKET = record(
    urgency=np.float64,  # the logarithm of what a delay costs, per unit of work
    latest_start=np.int32,  # before this, the urgency is discounted
    least_duration=np.int32,
    waiting_for=np.int32,  # predecessors not yet dispatched
)
# A waiting operation, copied into the queue of each machine that can do it so that a scan stays in cache.
OFFER = record(
    urgency=np.float32, latest_start=np.int32, ready=np.int32, operation=np.uint32, setup_column=np.uint32
)
QUEUE = record(begin=np.int32, end=np.int32, free=np.int32, setup_row=np.int32, next_decision=np.int32)


class Weights(NamedTuple):
    """What one time unit of each thing takes off an operation's urgency."""

    slack: float
    idle: float
    setup: float
    slowness: float  # of a mode, against the operation's fastest
    # When a machine is chosen, one unit of its time counts as this many units of a later end.
    machine_time: float
    move_cost: float  # likewise for one unit of cost of leaving the previous plan's machine


class DispatchState(NamedTuple):
    tickets: Records
    queues: Records
    offers: Records
    prices: Floats  # by machine: how scarce its time is
    end: Ints
    mode: Ints
    order: Ints
    arrivals: Ints  # the operations without predecessors, by release
    arrived: Ints  # one entry: how many of those are in the queues, or were


def empty_floor(problem: Problem) -> DispatchState:
    count = len(problem.operations)
    room = np.bincount(problem.modes["machine"], minlength=len(problem.machines))
    queues = np.zeros(len(room), QUEUE)
    queues["begin"] = np.cumsum(room) - room
    end, mode, order = (np.zeros(count, np.int32) for _ in range(3))
    operations = problem.operations
    firsts = np.flatnonzero(operations["incoming_begin"] == operations["incoming_end"]).astype(np.int32)
    arrivals = firsts[np.argsort(operations["release"][firsts], kind="stable")]
    tickets, offers, arrived = np.zeros(count, TICKET), np.zeros(room.sum(), OFFER), np.zeros(1, np.int32)
    return DispatchState(tickets, queues, offers, np.ones(len(room)), end, mode, order, arrivals, arrived)


@inlined
def _enqueue(problem: Problem, floor: DispatchState, weights: Weights, index: int) -> None:
    operation, ticket = problem.operations[index], floor.tickets[index]
    for mode in problem.modes[operation.modes_begin : operation.modes_end]:
        ready = ready_time(problem, operation, mode.machine, floor.mode, floor.end)
        queue = floor.queues[mode.machine]
        offer = floor.offers[queue.end]
        offer.urgency = ticket.urgency - weights.slowness * (mode.duration - ticket.least_duration)
        offer.latest_start, offer.ready = ticket.latest_start, ready
        offer.operation, offer.setup_column = index, mode.setup_column
        queue.end += 1
        queue.next_decision = min(queue.next_decision, max(queue.free, ready))


@inlined
def _open_floor(problem: Problem, floor: DispatchState) -> None:
    for machine in range(len(floor.queues)):
        queue = floor.queues[machine]
        queue.end, queue.next_decision = queue.begin, FOREVER + 1
        queue.free, queue.setup_row = (
            problem.machines[machine].ready,
            problem.machines[machine].initial_setup_row,
        )
    for index in range(len(floor.tickets)):
        operation = problem.operations[index]
        floor.mode[index] = NONE
        floor.tickets[index].waiting_for = operation.incoming_end - operation.incoming_begin
    floor.arrived[0] = 0


@inlined
def _next_queue(floor: DispatchState) -> Records:
    soonest, time = 0, FOREVER + 1
    for machine in range(len(floor.queues)):
        if floor.queues[machine].next_decision < time:
            soonest, time = machine, floor.queues[machine].next_decision
    return floor.queues[soonest]


@inlined
def _is_arrival_due(problem: Problem, floor: DispatchState, now: int) -> bool:
    arrived = floor.arrived[0]
    if arrived == len(floor.arrivals) or arrived < _MOST_AWAITED:
        return bool(arrived < len(floor.arrivals))
    return bool(problem.operations[floor.arrivals[arrived - _MOST_AWAITED]].release <= now)


@inlined
def _most_urgent(problem: Problem, floor: DispatchState, weights: Weights, queue: Records) -> int:
    """The operation to dispatch now, or NONE if those that were ready have gone to other machines."""
    now, place = queue.next_decision, int(queue.begin)
    chosen, best, first_ready = NONE, -np.inf, FOREVER + 1
    while place < queue.end:
        offer = floor.offers[place]
        if floor.mode[offer.operation] != NONE:
            queue.end -= 1
            floor.offers[place] = floor.offers[queue.end]
            continue
        setup = problem.setups[queue.setup_row + offer.setup_column]
        score = offer.urgency - weights.slack * max(0, offer.latest_start - now)
        score -= weights.idle * max(0, offer.ready - now) + weights.setup * setup
        if score > best:
            chosen, best = offer.operation, score
        first_ready = min(first_ready, offer.ready)
        place += 1
    queue.next_decision = max(queue.free, first_ready)
    return chosen if queue.next_decision <= now else NONE


@inlined
def _assign(problem: Problem, floor: DispatchState, weights: Weights, index: int) -> None:
    """Put the operation where it ends soonest, counting the machine time that it uses up."""
    operation, best = problem.operations[index], np.inf
    for candidate in range(operation.modes_begin, operation.modes_end):
        mode = problem.modes[candidate]
        queue = floor.queues[mode.machine]
        ready = ready_time(problem, operation, mode.machine, floor.mode, floor.end)
        _, end = run_after(problem, mode, operation.pausable, ready, queue.free, queue.setup_row)
        used = mode.duration + problem.setups[queue.setup_row + mode.setup_column]
        score = end + weights.machine_time * floor.prices[mode.machine] * used
        score += weights.move_cost * mode.move_cost
        if score < best:
            best, floor.mode[index], floor.end[index] = score, candidate, min(end, FOREVER)
    mode = problem.modes[floor.mode[index]]
    if mode.duration > 0:
        queue = floor.queues[mode.machine]
        queue.free, queue.setup_row = floor.end[index], mode.setup_row
        queue.next_decision = max(queue.next_decision, queue.free)


@kernel
def dispatch(problem: Problem, floor: DispatchState, weights: Weights, first: int, last: int) -> None:
    """Fill this range of `floor.order`. Ranges must follow each other from 0."""
    if first == 0:
        _open_floor(problem, floor)
    for position in range(first, last):
        index = NONE
        while index == NONE:
            queue = _next_queue(floor)
            if _is_arrival_due(problem, floor, queue.next_decision):
                _enqueue(problem, floor, weights, floor.arrivals[floor.arrived[0]])
                floor.arrived[0] += 1
            else:
                index = _most_urgent(problem, floor, weights, queue)
        floor.order[position] = index
        _assign(problem, floor, weights, index)
        operation = problem.operations[index]
        for arc in problem.outgoing[operation.outgoing_begin : operation.outgoing_end]:
            successor = problem.arcs[arc].after
            floor.tickets[successor].waiting_for -= 1
            if floor.tickets[successor].waiting_for == 0:
                _enqueue(problem, floor, weights, successor)
