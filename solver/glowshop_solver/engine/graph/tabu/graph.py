"""A schedule as a graph of job and machine arcs, with the longest paths to and from every operation.

The nodes are the operations, then a source, a sink and one head for each machine. These sentinels spare
the loops their special cases, and unsigned indices spare them Numba's checks for negative ones.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.travel import lag_between
from glowshop_solver.jit.kernels import inlined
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
