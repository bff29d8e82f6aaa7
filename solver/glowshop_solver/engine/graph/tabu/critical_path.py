"""Walking one critical path. Only a move of one of its operations can shorten the schedule."""

import numpy as np

from glowshop_solver.engine.graph.tabu.graph import (
    Graph,
    in_slot,
    incoming,
    is_operation,
    job_ready,
    job_tail,
    lag_of,
    start_of,
)
from glowshop_solver.engine.graph.tabu.memory import Memory
from glowshop_solver.engine.graph.tabu.parameters import SEARCH
from glowshop_solver.engine.graph.tabu.shifts import offer_shifts
from glowshop_solver.engine.graph.tabu.transfers import offer_transfers
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import NONE, Floats


@inlined
def last_to_end(graph: Graph, random: RandomState) -> int:
    """A random one of the operations at which a longest path ends."""
    longest, final, ties = -1, 0, 0
    for operation in graph.finals:
        length = graph.end[operation] + graph.nodes[operation].delivery
        if length >= longest:
            ties = ties + 1 if length == longest else 1
            if ties == 1 or below(random, ties) == 0:
                longest, final = length, operation
    return final


@subroutine
def choose_move(graph: Graph, memory: Memory, price: Floats, final: int) -> int:
    """Offer the moves on a random critical path, block by block back from `final`. Returns its length."""
    # The compiler gives each call its own loops, and drops from the second what only the first needs.
    if not graph.is_plain or graph.problem.has_setups or has_travel(graph.problem):
        return _walk(graph, memory, price, final, graph.problem.has_setups)
    return _walk(graph, memory, price, final, False)


@inlined
def _walk(graph: Graph, memory: Memory, price: Floats, final: int, has_setups: bool) -> int:
    memory.choice[0].score = np.inf
    length = 0
    node = graph.nodes[final]
    while True:
        first = last = int(node.slot)
        while _waits_for_machine(graph, memory.random, in_slot(graph, first)):
            first -= 1
        if len(graph.modes) > len(graph.order):
            for slot in range(first, last + 1):
                offer_transfers(graph, memory, price, in_slot(graph, slot))

        start = start_of(graph, in_slot(graph, first))
        machine_ready = graph.end[in_slot(graph, graph.lanes[node.machine].head)]
        # Nothing can start a block before its machine is ready, or end the last block with less to follow.
        # There, and inside a block, only a shift that saves setups can help.
        anything, shorter = np.inf, float(memory.status[0].makespan)
        opens, closes = start > machine_ready, job_tail(graph, in_slot(graph, last)) > 0
        if first < last and (opens or has_setups):
            offer_shifts(graph, memory, first, last, 1, anything if opens else shorter)
        if first < last and (closes or has_setups):
            offer_shifts(graph, memory, last, first, -1, anything if closes else shorter)
        if has_setups:
            for slot in range(first + 1, last - 1):
                _offer_inner_shifts(graph, memory, slot, min(slot + SEARCH.inner_reach, last - 1))

        length += last - first + 1
        previous = _awaited_step(graph, memory.random, in_slot(graph, first), start)
        if previous == NONE:
            return length
        node = graph.nodes[previous]


@subroutine
def _offer_inner_shifts(graph: Graph, memory: Memory, first: int, last: int) -> None:
    offer_shifts(graph, memory, first, last, 1, float(memory.status[0].makespan))


@inlined
def _awaited_step(graph: Graph, random: RandomState, operation: int, start: int) -> int:
    """A random one of the earlier steps that let the operation start no sooner, or NONE."""
    node, awaited, ties = graph.nodes[operation], NONE, 0
    if not node.has_more_predecessors:
        previous = node.job_predecessor
        waits = is_operation(graph, previous) and graph.end[previous] + node.lag_before >= start
        return widened(previous) if waits else NONE
    for arc in graph.problem.arcs[incoming(graph, operation)]:
        if graph.end[arc.before] + lag_of(graph, arc) >= start:
            ties += 1
            if below(random, ties) == 0:
                awaited = arc.before
    return awaited


@inlined
def _waits_for_machine(graph: Graph, random: RandomState, operation: int) -> bool:
    """Whether the path goes on along the machine. Where the job is critical too, a coin decides."""
    previous = graph.nodes[operation].machine_predecessor
    wait = graph.end[previous] - job_ready(graph, operation)
    if graph.problem.has_setups:
        wait += graph.ties[operation].setup
    if wait < 0 or not is_operation(graph, previous):
        return False
    return bool(wait > 0 or below(random, 2) == 0)
