"""Optimal times for a plan without downtimes.

The timing is a linear program whose dual is a flow, and that flow is best read as force. An early
operation pushes towards its due date and a late one pushes the other way. Operations that touch pass the
force on. One that sits on its due date or at its earliest time absorbs force; a group that nothing holds
moves. When every force is absorbed, the times are optimal.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.costs import cost_of_end, marginal_cost, total_rate
from glowshop_solver.engine.graph.timing.plan import Indices, Plan, lag_of, nobody
from glowshop_solver.engine.graph.timing.quick import Times, makespan_of
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Problem, Records, record

LATER, EARLIER = 1, -1

# A node for each operation, and a last one for the makespan.
NODE = record(
    push=np.float64,  # the net force of its links, towards later
    cost_later=np.float64,  # of moving one unit from `end`
    cost_earlier=np.float64,
    end=np.int32,
    least_end=np.int32,
    touching_begin=np.uint32,
    touching_end=np.uint32,
    reached_by=np.uint32,  # the link over which it joined the group
    in_group=np.bool_,
)
# `after` ends at least `gap` past the end of `before`. Link i ties operation i to its machine predecessor,
# or to itself when it has none.
LINK = record(force=np.float64, before=np.uint32, after=np.uint32, gap=np.int32)


class Network(NamedTuple):
    nodes: Records
    links: Records
    touching: Indices  # each node's links; an operation's first is the one to its machine successor
    group: Indices
    tolerance: float  # forces below this are rounding errors


def empty_network(problem: Problem) -> Network:
    operations, arcs = problem.operations, problem.arcs
    count = len(operations)
    everyone = np.arange(count)
    last = everyone[
        (operations["outgoing_begin"] == operations["outgoing_end"]) & (problem.makespan_cost > 0)
    ]
    links = np.zeros(count + len(arcs) + len(last), LINK)
    links["before"] = np.concatenate([everyone, arcs["before"], last])
    links["after"] = np.concatenate([everyone, arcs["after"], np.full_like(last, count)])

    ends = np.concatenate([links["before"], links["after"]])
    degree = np.bincount(ends, minlength=count + 1)
    nodes = np.zeros(count + 1, NODE)
    nodes["touching_end"] = np.cumsum(degree)
    nodes["touching_begin"] = nodes["touching_end"] - degree
    touching = (np.argsort(ends, kind="stable") % len(links)).astype(np.uint32)
    return Network(nodes, links, touching, np.zeros(count + 1, np.uint32), 1e-13 * total_rate(problem))


@inlined
def _place(problem: Problem, network: Network, index: int, end: int) -> None:
    node = network.nodes[index]
    node.end = end
    if index == len(problem.operations):
        node.cost_later, node.cost_earlier = problem.makespan_cost, -problem.makespan_cost
    else:
        node.cost_later = marginal_cost(problem.dues, problem.operations[index], end, LATER)
        node.cost_earlier = marginal_cost(problem.dues, problem.operations[index], end, EARLIER)
    if end <= node.least_end:
        node.cost_earlier = np.inf


@inlined
def _resistance(node: Records, direction: int) -> float:
    """How much more force the node can absorb in this direction; negative when it wants to move there."""
    resistance: float = node.cost_later - node.push if direction == LATER else node.cost_earlier + node.push
    return resistance


@inlined
def _slack(nodes: Records, link: Records) -> int:
    slack: int = nodes[link.after].end - nodes[link.before].end - link.gap
    return slack


@inlined
def _front(link: Records, direction: int) -> int:
    front: int = link.after if direction == LATER else link.before
    return front


@inlined
def _other_end(link: Records, index: int) -> int:
    other: int = link.before if link.after == index else link.after
    return other


@inlined
def _add_force(nodes: Records, link: Records, force: float) -> None:
    link.force += force
    nodes[link.after].push += force
    nodes[link.before].push -= force


@inlined
def _gather_group(network: Network, origin: int, direction: int) -> tuple[int, int]:
    """Collect what would move with `origin`. Returns the group's size and the first node that resists."""
    nodes, group = network.nodes, network.group
    group[0] = origin
    nodes[origin].in_group = True
    size, visited = 1, 0
    while visited < size:
        index = group[visited]
        visited += 1
        for entry in range(nodes[index].touching_begin, nodes[index].touching_end):
            link = network.links[network.touching[entry]]
            other = _other_end(link, index)
            node = nodes[other]
            is_ahead = other == _front(link, direction)
            follows = _slack(nodes, link) == 0 if is_ahead else link.force > network.tolerance
            if follows and not node.in_group:
                node.in_group, node.reached_by = True, network.touching[entry]
                group[size] = other
                size += 1
                if _resistance(node, direction) > network.tolerance:
                    return size, other
    return size, NONE


@inlined
def _lean_on(network: Network, origin: int, support: int, direction: int) -> None:
    """Pass as much force as the path allows from `origin` to `support`."""
    nodes = network.nodes
    force = min(-_resistance(nodes[origin], direction), _resistance(nodes[support], direction))
    index = support
    while index != origin:
        link = network.links[nodes[index].reached_by]
        if index != _front(link, direction):
            force = min(force, link.force)
        index = _other_end(link, index)
    index = support
    while index != origin:
        link = network.links[nodes[index].reached_by]
        _add_force(nodes, link, force if index == _front(link, direction) else -force)
        index = _other_end(link, index)


@inlined
def _shift_group(problem: Problem, network: Network, size: int, direction: int) -> None:
    """Move the group until it meets another operation, a due date or its earliest time."""
    nodes = network.nodes
    distance = FOREVER
    for index in network.group[:size]:
        node = nodes[index]
        if direction == EARLIER:
            distance = min(distance, node.end - node.least_end)
        for entry in range(node.touching_begin, node.touching_end):
            link = network.links[network.touching[entry]]
            if not nodes[_front(link, direction)].in_group:
                distance = min(distance, _slack(nodes, link))
        if index < len(problem.operations):
            for due in range(problem.operations[index].dues_begin, problem.operations[index].dues_end):
                to_due = direction * (problem.dues[due].time - node.end)
                if to_due > 0:
                    distance = min(distance, to_due)
    for index in network.group[:size]:
        _place(problem, network, index, nodes[index].end + direction * distance)


@inlined
def _lean_on_neighbour(network: Network, index: int, direction: int) -> None:
    node = network.nodes[index]
    excess = -_resistance(node, direction)
    if excess > network.tolerance:
        for entry in range(node.touching_begin, node.touching_end):
            link = network.links[network.touching[entry]]
            if _front(link, direction) != index and _slack(network.nodes, link) == 0:
                _add_force(network.nodes, link, excess)
                return


@subroutine
def load_network(problem: Problem, plan: Plan, times: Times, end: Ints, network: Network) -> None:
    """Start from these ends, which must be feasible."""
    nodes, links, count = network.nodes, network.links, nobody(plan)
    for index in range(count):
        slot, node, link = plan.slots[index], nodes[index], links[index]
        is_first = slot.machine_previous >= count
        link.force = node.push = 0.0
        link.before = index if is_first else slot.machine_previous
        link.gap = 0 if is_first else slot.setup + slot.duration
        network.touching[node.touching_begin] = slot.machine_next if slot.machine_next < count else index
        node.least_end = times.early_end[index]
        _place(problem, network, index, end[index])
    for index in range(count, len(links)):
        link = links[index]
        link.force, link.gap = 0.0, plan.slots[link.after].duration
    for index in range(len(problem.arcs)):
        links[count + index].gap += lag_of(problem, plan, problem.arcs[index])
    nodes[count].push = 0.0
    _place(problem, network, count, makespan_of(times, end))

    # Two sweeps carry most of the force along chains, which `settle` would walk again for each node.
    for index in plan.order:
        _lean_on_neighbour(network, index, LATER)
    for index in plan.order[::-1]:
        _lean_on_neighbour(network, index, EARLIER)


@subroutine
def settle(problem: Problem, plan: Plan, network: Network, budget: int) -> int:
    """Improve the nodes' ends and return the work done. They are optimal if that stays within the budget."""
    nodes, count = network.nodes, nobody(plan)
    work = 0
    for position in range(count, -1, -1):
        origin = plan.order[position] if position < count else count
        direction = LATER if _resistance(nodes[origin], LATER) < -network.tolerance else EARLIER
        # A step never unsettles a node that is at rest, so one sweep is enough.
        while work <= budget and _resistance(nodes[origin], direction) < -network.tolerance:
            size, support = _gather_group(network, origin, direction)
            if support == NONE:
                _shift_group(problem, network, size, direction)
            else:
                _lean_on(network, origin, support, direction)
            for index in network.group[:size]:
                nodes[index].in_group = False
            work += size
    return work


@inlined
def saving(problem: Problem, times: Times, network: Network) -> float:
    """How much less the network's ends cost than those in `times`."""
    saved, makespan = 0.0, 0
    for index in times.costly:
        old, new, operation = int(times.end[index]), network.nodes[index].end, problem.operations[index]
        makespan = max(makespan, new)
        if new != old:
            saved += cost_of_end(problem.dues, operation, old) - cost_of_end(problem.dues, operation, new)
    return saved + problem.makespan_cost * (makespan_of(times, times.end) - makespan)
