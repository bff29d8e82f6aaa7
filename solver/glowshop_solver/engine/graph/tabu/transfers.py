"""Moves to another machine: alone (after Mastrolilli and Gambardella), or in exchange for a partner.

A move is scored by the longest path through what it touches, plus the price of the capacity that it uses.
"""

import numpy as np

from glowshop_solver.engine.graph.tabu.graph import (
    Graph,
    in_slot,
    is_operation,
    job_ready,
    job_tail,
    outgoing,
    ready_on,
    setup_before,
    setup_behind,
    start_of,
    tail_on,
)
from glowshop_solver.engine.graph.tabu.memory import NO_SWAP, TABU, Memory, mode_is_tabu, offer
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import Floats, Records


@inlined
def offer_transfers(graph: Graph, memory: Memory, price: Floats, operation: int) -> None:
    """Offer the operation's best place, and its swaps, on each of its other machines."""
    node, status = graph.nodes[operation], memory.status[0]
    left_behind = graph.end[node.machine_predecessor] + graph.tail[node.machine_successor]
    left_behind += setup_before(graph, graph.ties[node.machine_predecessor].setup_row, node.machine_successor)
    for mode in range(node.modes_begin, node.modes_end):
        option = graph.modes[np.uint32(mode)]
        ready, remaining = _job_paths(graph, operation, option.machine)
        through_job = ready + option.duration + remaining
        surcharge = status.pressure * (price[np.uint32(mode)] - price[node.mode])
        # Moves that leave the path as long as it is would keep the search on a plateau.
        if mode == node.mode or through_job + surcharge >= status.makespan:
            continue
        surcharge += memory.fatigue[operation] + TABU * mode_is_tabu(memory, mode)
        if through_job + surcharge > memory.choice[0].score:
            continue
        # After a longer trip, the operation's own successors may have ended by `ready`.
        slot = _last_slot_ending_by(graph, option.machine, min(ready, job_ready(graph, operation)))
        around, behind = _best_place(graph, option, slot, ready, remaining)
        status.evaluated += 1
        score = max(around + option.duration, left_behind) + surcharge
        offer(memory, score, operation, mode, behind, NO_SWAP)

        partner = in_slot(graph, slot + 1)
        while is_operation(graph, partner) and _cannot_lead_to(graph, operation, partner):
            _offer_swap(graph, memory, price, operation, mode, partner, surcharge)
            partner = graph.nodes[partner].machine_successor


@inlined
def _job_paths(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    """The longest paths through its job to the operation and from it, if it ran on this machine."""
    if has_travel(graph.problem):
        return _paths_with_trips(graph, operation, machine)
    return widened(job_ready(graph, operation)), widened(job_tail(graph, operation))


@subroutine
def _paths_with_trips(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    return widened(ready_on(graph, operation, machine)), widened(tail_on(graph, operation, machine))


@inlined
def _around(graph: Graph, option: Records, previous: int, following: int, ready: int, remaining: int) -> int:
    """The start of a mode between these two nodes, plus what would follow its end."""
    free = graph.end[previous] + setup_behind(graph, previous, option.setup_column)
    queue = graph.tail[following] + setup_before(graph, option.setup_row, following)
    around: int = max(ready, free) + max(remaining, queue)
    return around


@inlined
def _last_slot_ending_by(graph: Graph, machine: int, time: int) -> int:
    """Binary search without branches. It gives the machine's head if no operation ends that early."""
    slot: int = graph.lanes[machine].head
    width = graph.lanes[machine].sink - slot
    while width > 1:
        half = width >> 1
        slot += half * (graph.end[in_slot(graph, slot + half)] <= time)
        width -= half
    return slot


@inlined
def _best_place(graph: Graph, option: Records, slot: int, ready: int, remaining: int) -> tuple[int, int]:
    """The least start plus tail for a newcomer behind this slot or a later one, and the node to follow.

    The places tried close no cycle: what ends after `ready` cannot lead to the newcomer, and what has a
    longer tail than `remaining` cannot follow from it.
    """
    behind, following = in_slot(graph, slot), in_slot(graph, slot + 1)
    least = _around(graph, option, behind, following, ready, remaining)
    while graph.tail[following] > remaining:
        slot += 1
        previous, following = following, in_slot(graph, slot + 1)
        around = _around(graph, option, previous, following, ready, remaining)
        if around < least:
            least, behind = around, previous
    return least, behind


@inlined
def _offer_swap(
    graph: Graph, memory: Memory, price: Floats, operation: int, mode: int, partner: int, surcharge: float
) -> None:
    """Offer that the two trade places. Where every machine is full, no single transfer can help."""
    node, other = graph.nodes[operation], graph.nodes[partner]
    there = _path_in_place_of(graph, operation, graph.modes[np.uint32(mode)], partner)
    if there + surcharge > memory.choice[0].score:
        return
    if partner == node.job_predecessor or not _cannot_lead_to(graph, partner, operation):
        return
    for partner_mode in range(other.modes_begin, other.modes_end):
        option = graph.modes[np.uint32(partner_mode)]
        if option.machine == node.machine and not mode_is_tabu(memory, partner_mode):
            here = _path_in_place_of(graph, partner, option, operation)
            expense = memory.status[0].pressure * (price[np.uint32(partner_mode)] - price[other.mode])
            score = max(here, there) + surcharge + expense + memory.fatigue[partner]
            memory.status[0].evaluated += 1
            offer(memory, score, operation, mode, other.machine_predecessor, partner_mode)


@inlined
def _cannot_lead_to(graph: Graph, operation: int, other: int) -> bool:
    """Whether the other starts too early for a path to reach it through a successor of the operation."""
    node = graph.nodes[operation]
    soonest = min(graph.end[node.job_successor], graph.end[node.machine_successor])
    if not graph.is_plain and node.has_more_successors:
        for row in graph.problem.outgoing[outgoing(graph, operation)]:
            soonest = min(soonest, graph.end[graph.problem.arcs[row].after])
    return bool(start_of(graph, other) < soonest)


@inlined
def _path_in_place_of(graph: Graph, operation: int, option: Records, other: int) -> int:
    """The longest path through the operation, in this mode between the other's machine neighbours."""
    place, (ready, remaining) = graph.nodes[other], _job_paths(graph, operation, option.machine)
    around = _around(graph, option, place.machine_predecessor, place.machine_successor, ready, remaining)
    return int(around + option.duration)
