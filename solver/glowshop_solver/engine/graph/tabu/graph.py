"""A schedule as a graph of job and machine arcs, with the longest paths to and from every operation.

The nodes are the operations, then a source, a sink and one head for each machine. These sentinels spare
the loops their special cases, and unsigned indices spare them Numba's checks for negative ones.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.travel import has_travel, lag_between
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import FOREVER, MACHINE, Ints, Problem, Records, aligned_zeros, record

Indices: TypeAlias = NDArray[np.uint32]

_NODE = record(
    job_predecessor=np.uint32,
    job_successor=np.uint32,
    machine_predecessor=np.uint32,
    machine_successor=np.uint32,
    duration=np.int32,
    release=np.int32,
    lag_before=np.int32,
    lag_after=np.int32,
    delivery=np.int32,  # the least time from its end to the sink; a deadline is a long one
    machine=np.uint32,
    mode=np.uint32,
    modes_begin=np.uint32,
    modes_end=np.uint32,
    slot=np.int32,  # in `sequences`
    rank=np.int32,  # in `order`
    has_more_predecessors=np.bool_,  # than `job_predecessor`
    has_more_successors=np.bool_,
    displaced=np.bool_,  # only while `order` is being repaired
)
# What only shops with setups, branches or transports read of a node. A `_NODE` fills a line of the cache.
_TIES = record(
    setup=np.int32,  # after its machine predecessor
    setup_row=np.int32,
    setup_column=np.int32,
    incoming_begin=np.uint32,
    incoming_end=np.uint32,
    outgoing_begin=np.uint32,
    outgoing_end=np.uint32,
)
_MODE = record(machine=np.uint32, duration=np.int32, setup_row=np.int32, setup_column=np.int32)
# The slots of a machine's head and of the sink. Its operations lie between them.
_LANE = record(head=np.int64, sink=np.int64)


class Graph(NamedTuple):
    """One schedule, changed in place."""

    problem: Problem  # with a further machine for each mode that takes no time
    nodes: Records
    ties: Records
    modes: Records
    lanes: Records  # by machine
    sequences: Indices  # the nodes of each machine in turn, with room for all that it can run
    order: Indices  # the operations, each after its job and machine predecessors
    spare: Indices  # working space for repairing `order`
    finals: Indices  # the operations at which a longest path can end: last of their job, or pinned
    end: Ints  # the earliest end of each node
    tail: Ints  # the longest path from the start of each node to the sink
    ready: Ints  # see `job_ready`
    remaining: Ints  # see `job_tail`
    # A job's own release and delivery are lags to the source and the sink. Any others slow retiming down.
    has_inner_limits: bool
    is_plain: bool  # no setups, and no arcs between jobs


def empty_graph(problem: Problem) -> Graph:
    """The jobs' arcs and room for the machines'."""
    modes = np.zeros(len(problem.modes), _MODE)
    for field in ("machine", "duration", "setup_row", "setup_column"):
        modes[field] = problem.modes[field]
    # What takes no time never waits for its machine, so it gets an imaginary one to itself.
    instant = np.flatnonzero(modes["duration"] == 0)
    imaginary = problem.machines[modes["machine"][instant]]
    imaginary["ready"] = imaginary["initial_setup_row"] = 0
    modes["machine"][instant] = len(problem.machines) + np.arange(len(instant))
    modes["setup_row"][instant] = modes["setup_column"][instant] = 0
    machines = np.concatenate((problem.machines, imaginary), dtype=MACHINE)

    operations, arcs = problem.operations, problem.arcs
    count, machine_count = len(operations), len(machines)
    source, sink, heads = count, count + 1, count + 2 + np.arange(machine_count)
    nodes = aligned_zeros(count + 2 + machine_count, _NODE)
    nodes["job_predecessor"], nodes["job_successor"] = source, sink
    for field in ("release", "modes_begin", "modes_end"):
        nodes[field][:count] = operations[field]
    nodes["lag_before"] = nodes["release"]
    for own, other, neighbour, lag, has_more in (
        ("after", "before", "job_predecessor", "lag_before", "has_more_predecessors"),
        ("before", "after", "job_successor", "lag_after", "has_more_successors"),
    ):
        owners, rows, counts = np.unique(arcs[own], return_index=True, return_counts=True)
        nodes[neighbour][owners], nodes[lag][owners] = arcs[other][rows], arcs["lag"][rows]
        nodes[has_more][owners] = counts > 1
    ties = np.zeros(len(nodes), _TIES)
    for field in ("incoming_begin", "incoming_end", "outgoing_begin", "outgoing_end"):
        ties[field][:count] = operations[field]
    ties["setup_row"][heads] = machines["initial_setup_row"]
    job, releases = operations["job"], operations["release"]
    is_limited = (releases > releases[problem.job_begin[job]]) | operations["pinned"]

    room = np.bincount(modes["machine"].astype(np.intp), minlength=machine_count) + 2
    lanes = np.zeros(machine_count, _LANE)
    lanes["head"] = nodes["slot"][heads] = np.cumsum(room) - room
    sequences = np.zeros(room.sum(), np.uint32)
    sequences[lanes["head"]] = heads

    end = np.zeros(len(nodes), np.int32)
    end[sink], end[heads] = FOREVER, machines["ready"]
    order, spare = np.zeros((2, count), np.uint32)
    tail, ready, remaining = np.zeros((3, len(nodes)), np.int32)
    return Graph(
        problem._replace(machines=machines),
        nodes,
        ties,
        modes,
        lanes,
        sequences,
        order,
        spare,
        np.union1d(problem.job_begin[1:] - 1, np.flatnonzero(operations["pinned"])).astype(np.uint32),
        end,
        tail,
        ready,
        remaining,
        has_inner_limits=bool(is_limited.any()),
        is_plain=not (problem.has_setups or (job[arcs["before"]] != job[arcs["after"]]).any()),
    )


def set_deliveries(graph: Graph, times: Ints) -> None:
    """By operation. Only one of `finals` can have one."""
    nodes = graph.nodes[: len(times)]
    nodes["delivery"] = times
    np.copyto(nodes["lag_after"], times, where=nodes["job_successor"] == len(times) + 1)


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


@inlined
def is_operation(graph: Graph, node: int) -> bool:
    """Whether the node is more than a sentinel."""
    return node < len(graph.order)


@inlined
def in_slot(graph: Graph, slot: int) -> int:
    """The node in this slot of `sequences`."""
    # Indices of 32 bits make the tabu search a few per cent faster.
    node: int = graph.sequences[np.uint32(slot)]
    return node


@inlined
def start_of(graph: Graph, operation: int) -> int:
    """The operation's earliest start."""
    start: int = graph.end[operation] - graph.nodes[operation].duration
    return start


@inlined
def job_ready(graph: Graph, operation: int) -> int:
    """When the operation could start if its machine were free."""
    ready: int = graph.ready[operation]
    return ready


@inlined
def job_tail(graph: Graph, operation: int) -> int:
    """The longest path from the operation's end through the rest of its job."""
    tail: int = graph.remaining[operation]
    return tail


@inlined
def setup_before(graph: Graph, row: int, following: int) -> int:
    """What a node would need behind work that leaves its machine as this row of the setups says."""
    if not (graph.problem.has_setups and is_operation(graph, following)):
        return 0
    setup: int = graph.problem.setups[row + graph.ties[following].setup_column]
    return setup


@inlined
def setup_behind(graph: Graph, previous: int, column: int) -> int:
    """What work in this column of the setups would need behind a node."""
    setup: int = (
        graph.problem.setups[graph.ties[previous].setup_row + column] if graph.problem.has_setups else 0
    )
    return setup


@inlined
def incoming(graph: Graph, operation: int) -> slice:
    return slice(graph.ties[operation].incoming_begin, graph.ties[operation].incoming_end)


@inlined
def outgoing(graph: Graph, operation: int) -> slice:
    return slice(graph.ties[operation].outgoing_begin, graph.ties[operation].outgoing_end)


@inlined
def lag_of(graph: Graph, arc: Records) -> int:
    return lag_between(graph.problem, arc, graph.nodes[arc.before].machine, graph.nodes[arc.after].machine)


@inlined
def ready_on(graph: Graph, operation: int, machine: int) -> int:
    """What `job_ready` would be on this machine."""
    ready: int = graph.nodes[operation].release
    for arc in graph.problem.arcs[incoming(graph, operation)]:
        lag = lag_between(graph.problem, arc, graph.nodes[arc.before].machine, machine)
        ready = max(ready, graph.end[arc.before] + lag)
    return ready


@inlined
def tail_on(graph: Graph, operation: int, machine: int) -> int:
    """What `job_tail` would be on this machine."""
    tail: int = graph.nodes[operation].delivery
    for row in graph.problem.outgoing[outgoing(graph, operation)]:
        arc = graph.problem.arcs[row]
        lag = lag_between(graph.problem, arc, machine, graph.nodes[arc.after].machine)
        tail = max(tail, graph.tail[arc.after] + lag)
    return tail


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
