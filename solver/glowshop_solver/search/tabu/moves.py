"""The moves that could shorten one critical path, each scored in constant time.

A move's estimate is the longest path through the operations that it touches, from the present ends and
tails of all others. Shifts within a block follow Balas and Vazacopoulos; transfers to another machine
follow Mastrolilli and Gambardella.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined
from glowshop_solver.search.randomness import below
from glowshop_solver.search.tabu.graph import Graph, job_ready, job_tail
from glowshop_solver.search.tabu.memory import TABU, Memory, offer, shift_is_tabu


class Run(NamedTuple):
    """The longest paths through consecutive operations of a machine, by how they enter and leave."""

    work: int  # in by the machine, out by the machine
    end: int  # in by a job, out by the machine
    tail: int  # in by the machine, out by a job
    span: int  # in by a job, out by a job


@inlined
def choose_move(graph: Graph, memory: Memory, final: int) -> int:
    """Offer every move on a random critical path that ends with `final`. Returns the path's length."""
    memory.status[0].score = np.inf
    length = 0
    operation = np.uint32(final)
    while True:
        last = np.int64(graph.nodes[operation].slot)
        first = last
        while _waits_for_machine(graph, memory, graph.sequences[np.uint32(first)]):
            first -= 1
        for slot in range(first, last + 1):
            _offer_transfers(graph, memory, graph.sequences[np.uint32(slot)])
        operation = graph.sequences[first]
        node = graph.nodes[operation]
        start = graph.end[operation] - node.duration
        # No other operation could start the block earlier, or end it with less left to do.
        if first < last and start > graph.end[graph.sequences[graph.lanes[node.machine].head]]:
            _offer_shifts(graph, memory, first, last, 1)
        if first < last and length > 0:
            _offer_shifts(graph, memory, last, first, -1)
        length += last - first + 1
        operation = node.job_predecessor
        if operation >= len(graph.order) or graph.end[operation] < start:
            return length


@inlined
def _waits_for_machine(graph: Graph, memory: Memory, operation: int) -> bool:
    """Whether the path goes on along the machine. Where the job is critical too, a coin decides."""
    before = graph.nodes[operation].machine_predecessor
    wait = graph.end[before] - job_ready(graph, operation)
    if wait < 0 or before >= len(graph.order):
        return False
    return bool(wait > 0 or below(memory.random, 2) == 0)


@inlined
def _offer_transfers(graph: Graph, memory: Memory, operation: int) -> None:
    """Offer the operation's best place on each of its other machines."""
    node, status = graph.nodes[operation], memory.status[0]
    ready, remaining = job_ready(graph, operation), job_tail(graph, operation)
    if graph.end[node.job_successor] <= ready:
        return  # Among operations that take no time, times cannot tell which places close a cycle.
    closed_gap = graph.end[node.machine_predecessor] + graph.tail[node.machine_successor]
    for mode in range(node.modes_begin, node.modes_end):
        option = graph.modes[np.uint32(mode)]
        surcharge = memory.price[np.uint32(mode)] - memory.price[node.mode]
        if memory.mode_tabu[np.uint32(mode)] > status.iteration:
            surcharge += TABU
        if (
            mode == node.mode
            or max(closed_gap, ready + option.duration + remaining) + surcharge > status.score
        ):
            continue
        around, behind = _best_place(graph, option.machine, ready, remaining)
        status.evaluated += 1
        offer(memory, max(around + option.duration, closed_gap) + surcharge, operation, mode, behind)


@inlined
def _best_place(graph: Graph, machine: int, ready: int, remaining: int) -> tuple[int, int]:
    """The least sum of start and tail for a newcomer to this machine, and the node to follow for it.

    The places tried close no cycle: what ends after `ready` cannot lead to the newcomer, and what has a
    longer tail than `remaining` cannot follow from it.
    """
    sequences, end, tail = graph.sequences, graph.end, graph.tail
    slot = np.int64(graph.lanes[machine].head)
    width = graph.lanes[machine].sink - slot
    while width > 1:
        half = width >> 1
        slot += half * (end[sequences[np.uint32(slot + half)]] <= ready)
        width -= half
    behind, following = sequences[np.uint32(slot)], sequences[np.uint32(slot + 1)]
    least = max(ready, end[behind]) + max(remaining, tail[following])
    while tail[following] > remaining:
        slot += 1
        previous, following = following, sequences[np.uint32(slot + 1)]
        around = end[previous] + max(remaining, tail[following])
        if around < least:
            least, behind = around, previous
    return least, behind


@inlined
def _offer_shifts(graph: Graph, memory: Memory, edge: int, far_edge: int, step: int) -> None:
    """Offer the shifts that change one edge of a block: its operation goes inside, or another takes over."""
    outer = _run_of(graph, edge)
    with_outer = outer
    without_outer = _run_of(graph, edge + step)
    _offer_shift(graph, memory, edge, edge + step, without_outer)
    for slot in range(edge + 2 * step, far_edge + step, step):
        previous, inner = _run_of(graph, slot - step), _run_of(graph, slot)
        with_outer = _join(with_outer, previous) if step > 0 else _join(previous, with_outer)
        without_outer = _join(without_outer, inner) if step > 0 else _join(inner, without_outer)
        _offer_shift(graph, memory, edge, slot, without_outer)
        _offer_shift(graph, memory, slot, edge, with_outer)


@inlined
def _offer_shift(graph: Graph, memory: Memory, origin: int, target: int, passed: Run) -> None:
    """Offer to shift the operation in slot `origin` past a run of others, to slot `target`."""
    status = memory.status[0]
    operation, farthest = graph.sequences[np.uint32(origin)], graph.sequences[np.uint32(target)]
    node = graph.nodes[operation]
    if origin < target:
        behind = farthest
        run = _join(passed, _run_of(graph, origin))
        before, after = node.machine_predecessor, graph.nodes[farthest].machine_successor
        neighbour, path = node.job_successor, graph.tail
    else:
        behind = graph.nodes[farthest].machine_predecessor
        run = _join(_run_of(graph, origin), passed)
        before, after = behind, node.machine_successor
        neighbour, path = node.job_predecessor, graph.end
    start, remaining = graph.end[before], graph.tail[after]
    estimate = max(run.span, start + run.tail, max(run.end, start + run.work) + remaining)
    status.evaluated += 1
    if estimate > status.score:
        return
    # A cycle needs a path between the job neighbour and the farthest operation passed.
    if neighbour == farthest or path[neighbour] - graph.nodes[neighbour].duration >= path[farthest]:
        return
    if estimate >= status.best_makespan and shift_is_tabu(graph, memory, origin, target):
        offer(memory, TABU, operation, node.mode, behind)
    else:
        offer(memory, float(estimate), operation, node.mode, behind)


@inlined
def _run_of(graph: Graph, slot: int) -> Run:
    operation = graph.sequences[np.uint32(slot)]
    work = np.int64(graph.nodes[operation].duration)
    end, remaining = job_ready(graph, operation) + work, job_tail(graph, operation)
    return Run(work, end, work + remaining, end + remaining)


@inlined
def _join(first: Run, second: Run) -> Run:
    return Run(
        first.work + second.work,
        max(first.end + second.work, second.end),
        max(first.tail, first.work + second.tail),
        max(first.span, second.span, first.end + second.tail),
    )
