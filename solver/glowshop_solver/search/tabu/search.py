"""The tabu search's main loop."""

from collections.abc import Callable

import numpy as np

from glowshop_solver.kernels import inlined, kernel
from glowshop_solver.problem.arrays import Ints, Placement, Problem
from glowshop_solver.search.randomness import below, random_state
from glowshop_solver.search.tabu.graph import Graph, empty_graph, load, relocate
from glowshop_solver.search.tabu.memory import PAIR_BITS, STATUS, Memory, forbid_undoing
from glowshop_solver.search.tabu.moves import choose_move

# A slice ends after this much work, counted in operations retimed: about two milliseconds.
_SLICE_WORK = 1_000_000
_WORK_PER_MOVE = 8


def applies_to(problem: Problem) -> bool:
    """Whether the makespan is all that counts, and only releases constrain it beyond jobs and machines."""
    arcs, jobs = problem.arcs, problem.operations["job"]
    return not (
        len(problem.dues)
        or problem.has_downtimes
        or problem.has_setups
        or problem.operations["pinned"].any()
        or problem.modes["move_cost"].any()
        or arcs["lag"].any()
        or (jobs[arcs["before"]] != jobs[arcs["after"]]).any()
    )


class TabuSearch:
    """Shortens the makespan of schedules for one problem. It owns its arrays, so each thread needs one."""

    def __init__(self, problem: Problem) -> None:
        self._graph = empty_graph(problem)

    def improve(
        self,
        order: Ints,
        mode: Ints,
        effort: int,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
        good_enough: float,
    ) -> Placement:
        """The best schedule met in `effort` iterations, at its earliest starts.

        `order` lists all operations, each after its job predecessor, and fixes the machines' orders.
        `keep_going` is told every few milliseconds how many moves were evaluated, and may end the search;
        so does a makespan of `good_enough`.
        """
        graph = self._graph
        memory = Memory(
            status=np.zeros(1, STATUS),
            mode_tabu=np.zeros(len(graph.modes), np.int32),
            pair_tabu=np.zeros(2**PAIR_BITS, np.int32),
            price=0.3 * graph.modes["duration"],
            random=random_state(generator),
        )
        best = Placement(*np.zeros((3, len(order)), np.int32))
        _begin(graph, np.ascontiguousarray(order, np.int32), np.ascontiguousarray(mode, np.int32))
        memory.status["best_makespan"] = np.iinfo(np.int64).max
        while True:
            finished = _search_slice(graph, memory, best, effort, float(good_enough))
            if not keep_going(int(memory.status["evaluated"][0])) or finished:
                return best


@kernel
def _begin(graph: Graph, order: Ints, mode: Ints) -> None:
    load(graph, order, mode)


@kernel
def _search_slice(graph: Graph, memory: Memory, best: Placement, effort: int, good_enough: float) -> bool:
    """Search on for a few milliseconds. Returns whether the search is over."""
    status = memory.status[0]
    status.evaluated = work = 0
    while work + _WORK_PER_MOVE * status.evaluated < _SLICE_WORK:
        makespan, final = _last_to_end(graph, memory)
        if makespan < status.best_makespan or (
            makespan == status.best_makespan and status.price <= status.best_price
        ):
            status.best_makespan, status.best_price = makespan, status.price
            _copy_schedule(graph, best)
        if status.iteration >= effort or makespan <= good_enough:
            return True
        path_length = choose_move(graph, memory, final)
        if status.score < np.inf:
            forbid_undoing(graph, memory, path_length)
            status.price += memory.price[status.mode] - memory.price[graph.nodes[status.operation].mode]
            relocate(graph, status.operation, status.mode, status.behind)
        status.iteration += 1
        work += len(graph.order) + len(graph.lanes) + 100
    return False


@inlined
def _last_to_end(graph: Graph, memory: Memory) -> tuple[int, int]:
    """The makespan, and a random one of the operations that end then."""
    makespan, final, ties = -1, 0, 0
    for lane in graph.lanes:
        operation = graph.sequences[np.uint32(lane.sink - 1)]
        if graph.end[operation] >= makespan and operation < len(graph.order):
            ties = ties + 1 if graph.end[operation] == makespan else 1
            if ties == 1 or below(memory.random, ties) == 0:
                makespan, final = graph.end[operation], operation
    return makespan, final


@inlined
def _copy_schedule(graph: Graph, placement: Placement) -> None:
    for operation in range(len(graph.order)):
        node = graph.nodes[operation]
        placement.mode[operation] = node.mode
        placement.start[operation] = graph.end[operation] - node.duration
        placement.end[operation] = graph.end[operation]
