"""Moves within a block of critical operations on one machine.

A shift is scored by the longest path through the operations that it reorders, given the present ends and
tails of all others (Balas and Vazacopoulos). Paths through a run of operations are summed up once and
extended step by step, so that each shift costs constant time.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.tabu.graph import (
    Graph,
    in_slot,
    incoming,
    job_ready,
    job_tail,
    outgoing,
    setup_before,
    start_of,
)
from glowshop_solver.engine.graph.tabu.memory import NO_SWAP, TABU, Memory, offer, shift_is_tabu
from glowshop_solver.jit.kernels import inlined, subroutine, widened


class _Run(NamedTuple):
    """The longest paths through consecutive operations of a machine, by how they enter and leave."""

    work: int  # in by the machine, out by the machine
    end: int  # in by a job, out by the machine
    tail: int  # in by the machine, out by a job
    span: int  # in by a job, out by a job
    first: int  # operation
    last: int


@inlined
def offer_shifts(graph: Graph, memory: Memory, edge: int, far_edge: int, step: int, bound: float) -> None:
    """Offer the shifts that change the slot at one edge of a block; `step` leads to the other edge.

    Either the edge's operation moves into the block, or one from the block moves to the edge.
    Only those count whose longest path is below the bound.
    """
    from_edge, past_edge = _run_of(graph, edge), _run_of(graph, edge + step)
    _offer_shift(graph, memory, edge, edge + step, past_edge, bound)
    for slot in range(edge + 2 * step, far_edge + step, step):
        previous, current = _run_of(graph, slot - step), _run_of(graph, slot)
        from_edge = _join(graph, from_edge, previous) if step > 0 else _join(graph, previous, from_edge)
        past_edge = _join(graph, past_edge, current) if step > 0 else _join(graph, current, past_edge)
        _offer_shift(graph, memory, edge, slot, past_edge, bound)
        _offer_shift(graph, memory, slot, edge, from_edge, bound)


@inlined
def _offer_shift(graph: Graph, memory: Memory, origin: int, target: int, passed: _Run, bound: float) -> None:
    """Offer to shift the operation in slot `origin` past a run of others, to slot `target`."""
    status = memory.status[0]
    operation, farthest = in_slot(graph, origin), in_slot(graph, target)
    node = graph.nodes[operation]
    if origin < target:
        behind = farthest
        run = _join(graph, passed, _run_of(graph, origin))
        before, after = node.machine_predecessor, graph.nodes[farthest].machine_successor
    else:
        behind = graph.nodes[farthest].machine_predecessor
        run = _join(graph, _run_of(graph, origin), passed)
        before, after = behind, node.machine_successor
    start = graph.end[before] + _setup(graph, before, run.first)
    remaining = graph.tail[after] + _setup(graph, run.last, after)
    estimate = max(run.span, start + run.tail, max(run.end, start + run.work) + remaining)
    score = estimate + memory.fatigue[operation]
    status.evaluated += 1
    if score > memory.choice[0].score or estimate >= bound:
        return
    if _may_close_cycle(graph, operation, farthest, origin < target):
        return
    if estimate >= status.best_makespan and shift_is_tabu(graph, memory, origin, target):
        score += TABU
    offer(memory, score, operation, node.mode, behind, NO_SWAP)


@inlined
def _may_close_cycle(graph: Graph, operation: int, farthest: int, is_later: bool) -> bool:
    """A shift does if a path joins one of the operation's job neighbours and the farthest that it passes."""
    node = graph.nodes[operation]
    if node.has_more_successors if is_later else node.has_more_predecessors:
        return _any_may_be_joined(graph, operation, farthest, is_later)
    neighbour, path = (node.job_successor, graph.tail) if is_later else (node.job_predecessor, graph.end)
    return bool(neighbour == farthest or path[neighbour] - graph.nodes[neighbour].duration >= path[farthest])


@subroutine
def _any_may_be_joined(graph: Graph, operation: int, farthest: int, is_later: bool) -> bool:
    may = False
    if is_later:
        for row in graph.problem.outgoing[outgoing(graph, operation)]:
            may |= _may_lead_to(graph, graph.problem.arcs[row].after, farthest)
    else:
        for arc in graph.problem.arcs[incoming(graph, operation)]:
            may |= _may_lead_to(graph, farthest, arc.before)
    return may


@inlined
def _may_lead_to(graph: Graph, earlier: int, later: int) -> bool:
    by_tails = graph.tail[earlier] - graph.nodes[earlier].duration >= graph.tail[later]
    return bool(earlier == later or (by_tails and graph.end[earlier] <= start_of(graph, later)))


@inlined
def _setup(graph: Graph, earlier: int, later: int) -> int:
    return setup_before(graph, graph.ties[earlier].setup_row, later)


@inlined
def _run_of(graph: Graph, slot: int) -> _Run:
    operation = in_slot(graph, slot)
    work = int(np.int64(graph.nodes[operation].duration))
    end, remaining = job_ready(graph, operation) + work, job_tail(graph, operation)
    return _Run(work, end, work + remaining, end + remaining, widened(operation), widened(operation))


@inlined
def _join(graph: Graph, first: _Run, second: _Run) -> _Run:
    setup = _setup(graph, first.last, second.first)
    return _Run(
        first.work + setup + second.work,
        max(first.end + setup + second.work, second.end),
        max(first.tail, first.work + setup + second.tail),
        max(first.span, second.span, first.end + setup + second.tail),
        first.first,
        second.last,
    )
