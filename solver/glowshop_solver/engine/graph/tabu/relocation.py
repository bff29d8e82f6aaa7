"""Changes a graph's machine orders, and keeps its longest paths true."""

import numpy as np

from glowshop_solver.engine.graph.tabu.graph import (
    Graph,
    in_slot,
    incoming,
    is_operation,
    lag_of,
    outgoing,
    ready_on,
    setup_before,
    tail_on,
)
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import Ints, Records


@kernel
def load(graph: Graph, order: Ints, mode: Ints) -> None:
    """Become the schedule in which every machine runs its operations in this order."""
    sink = len(order) + 1
    for lane in graph.lanes:
        lane.sink = lane.head + 1
        graph.sequences[lane.sink] = sink
    for rank, operation in enumerate(order):
        _set_rank(graph, operation, rank)
        lane = graph.lanes[graph.modes[mode[operation]].machine]
        _attach(graph, operation, mode[operation], in_slot(graph, lane.sink - 1))
    _retime(graph, 0, len(order) - 1)


def sort_by_time(graph: Graph) -> None:
    """Let `order` follow the clock again. That changes no schedule, but keeps repairs short."""
    graph.order[:] = graph.order[np.argsort(graph.end[graph.order], kind="stable")]
    graph.nodes["rank"][graph.order] = np.arange(len(graph.order))


@subroutine
def relocate(graph: Graph, operation: int, mode: int, behind: int) -> None:
    """Run the operation in this mode, straight after the node `behind`. That must close no cycle."""
    _detach(graph, operation)
    _attach(graph, operation, mode, behind)
    node = graph.nodes[operation]
    first = last = int(np.int64(node.rank))
    if is_operation(graph, behind) and graph.nodes[behind].rank > last:
        last = graph.nodes[behind].rank
        _repair_order(graph, first, last, 1)
    elif is_operation(graph, node.machine_successor) and graph.nodes[node.machine_successor].rank < first:
        first = graph.nodes[node.machine_successor].rank
        _repair_order(graph, last, first, -1)
    _retime(graph, first, last)


@inlined
def _detach(graph: Graph, operation: int) -> None:
    node = graph.nodes[operation]
    _link(graph, node.machine_predecessor, node.machine_successor)
    lane = graph.lanes[node.machine]
    for slot in range(node.slot, lane.sink):
        _set_slot(graph, in_slot(graph, slot + 1), slot)
    lane.sink -= 1


@inlined
def _attach(graph: Graph, operation: int, mode: int, behind: int) -> None:
    node = graph.nodes[operation]
    node.mode, node.machine, node.duration = mode, graph.modes[mode].machine, graph.modes[mode].duration
    if graph.problem.has_setups:
        ties = graph.ties[operation]
        ties.setup_row, ties.setup_column = graph.modes[mode].setup_row, graph.modes[mode].setup_column
    lane = graph.lanes[node.machine]
    place = graph.nodes[behind].slot + 1
    _link(graph, operation, in_slot(graph, place))
    _link(graph, behind, operation)
    lane.sink += 1
    for slot in range(lane.sink, place, -1):
        _set_slot(graph, in_slot(graph, slot - 1), slot)
    _set_slot(graph, operation, place)
    if has_travel(graph.problem):
        for arc in graph.problem.arcs[incoming(graph, operation)]:
            _renew_lag(graph, arc)
        for row in graph.problem.outgoing[outgoing(graph, operation)]:
            _renew_lag(graph, graph.problem.arcs[row])


@inlined
def _renew_lag(graph: Graph, arc: Records) -> None:
    """A node with more arcs on that side does not read its own lag."""
    graph.nodes[arc.before].lag_after = graph.nodes[arc.after].lag_before = lag_of(graph, arc)


@inlined
def _link(graph: Graph, earlier: int, later: int) -> None:
    graph.nodes[earlier].machine_successor = later
    graph.nodes[later].machine_predecessor = earlier
    if graph.problem.has_setups:
        graph.ties[later].setup = setup_before(graph, graph.ties[earlier].setup_row, later)


@inlined
def _set_slot(graph: Graph, node: int, slot: int) -> None:
    graph.sequences[np.uint32(slot)] = node
    graph.nodes[node].slot = slot


@inlined
def _set_rank(graph: Graph, operation: int, rank: int) -> None:
    graph.order[np.uint32(rank)] = operation
    graph.nodes[operation].rank = rank


@inlined
def _repair_order(graph: Graph, origin: int, target: int, step: int) -> None:
    """Carry the operation at rank `origin` past rank `target`, with all between that must stay beyond it."""
    nodes = graph.nodes
    graph.spare[0] = graph.order[origin]
    nodes[graph.spare[0]].displaced = True
    carried, free = 1, origin
    for rank in range(origin + step, target + step, step):
        operation = graph.order[np.uint32(rank)]
        node = nodes[operation]
        by_job = node.job_predecessor if step > 0 else node.job_successor
        by_machine = node.machine_predecessor if step > 0 else node.machine_successor
        displaced = nodes[by_job].displaced | nodes[by_machine].displaced
        if not graph.is_plain and step > 0 and node.has_more_predecessors:
            for arc in graph.problem.arcs[incoming(graph, operation)]:
                displaced |= nodes[arc.before].displaced
        elif not graph.is_plain and step < 0 and node.has_more_successors:
            for row in graph.problem.outgoing[outgoing(graph, operation)]:
                displaced |= nodes[graph.problem.arcs[row].after].displaced
        # Writing to both places and advancing one is faster than a branch that cannot be predicted.
        node.displaced = displaced
        graph.spare[np.uint32(carried)] = operation
        _set_rank(graph, operation, free)
        carried += displaced
        free += step * (1 - displaced)
    for operation in graph.spare[:carried]:
        nodes[operation].displaced = False
        _set_rank(graph, operation, free)
        free += step


@inlined
def _retime(graph: Graph, first: int, last: int) -> None:
    """Update the longest paths after a change between these two ranks."""
    # A constant argument gives each case its own loops.
    if not graph.is_plain:
        _sweep(graph, first, last, True, False)
    elif graph.has_inner_limits:
        _sweep(graph, first, last, True, True)
    else:
        _sweep(graph, first, last, False, True)


@inlined
def _sweep(graph: Graph, first: int, last: int, has_inner_limits: bool, is_plain: bool) -> None:
    nodes, order, end, tail = graph.nodes, graph.order, graph.end, graph.tail
    for rank in range(first, len(order)):
        operation = order[np.uint64(rank)]
        node = nodes[operation]
        ready = np.int32(end[node.job_predecessor] + node.lag_before)
        if has_inner_limits:
            ready = max(ready, node.release)
        free = end[node.machine_predecessor]
        if not is_plain:
            free = np.int32(free + graph.ties[operation].setup)
            if node.has_more_predecessors:
                ready = np.int32(ready_on(graph, operation, node.machine))
        end[operation] = max(ready, free) + node.duration
        graph.ready[operation] = ready
    for rank in range(last, -1, -1):
        operation = order[np.uint64(rank)]
        node = nodes[operation]
        remaining = np.int32(tail[node.job_successor] + node.lag_after)
        if has_inner_limits:
            remaining = max(remaining, node.delivery)
        queue = tail[node.machine_successor]
        if not is_plain:
            queue = np.int32(queue + graph.ties[node.machine_successor].setup)
            if node.has_more_successors:
                remaining = np.int32(tail_on(graph, operation, node.machine))
        tail[operation] = max(remaining, queue) + node.duration
        graph.remaining[operation] = remaining
