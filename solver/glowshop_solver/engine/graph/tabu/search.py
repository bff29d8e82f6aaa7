"""The tabu search's main loop."""

from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.graph.tabu.critical_path import choose_move, last_to_end
from glowshop_solver.engine.graph.tabu.deadlines import Deliveries
from glowshop_solver.engine.graph.tabu.graph import Graph, empty_graph, set_deliveries, start_of
from glowshop_solver.engine.graph.tabu.memory import (
    NO_SWAP,
    Memory,
    blank_memory,
    next_iteration,
    remember_choice,
)
from glowshop_solver.engine.graph.tabu.prices import Prices, capacity_prices, pressure_at
from glowshop_solver.engine.graph.tabu.relocation import load, relocate, sort_by_time
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import Ints, Placement, Problem

# A slice ends after this much work, counted in operations retimed: about two milliseconds.
_SLICE_WORK = 700_000
_WORK_PER_ITERATION = 100
_WORK_PER_MOVE = 12
_ITERATIONS_PER_SORT = 200


def fits_graph(space: SearchSpace) -> bool:
    """Whether the shop is without what longest paths cannot tell: costs of moving and of changeovers."""
    return not (space.problem.changeover_cost or space.problem.modes["move_cost"].any())


class TabuSearch:
    """Shortens the makespan of schedules for one problem. It owns its arrays, so each thread needs one."""

    def __init__(self, problem: Problem) -> None:
        self._graph = empty_graph(problem)
        self.prices = capacity_prices(problem)

    def improve(
        self,
        order: Ints,
        mode: Ints,
        effort: int,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
        good_enough: float,
        deliveries: Deliveries | None = None,
    ) -> Placement:
        """The best schedule met in `effort` iterations, at its earliest starts.

        `order` lists all operations, each after its job predecessor, and fixes the machines' orders.
        `keep_going` is told every few milliseconds how many moves were evaluated, and may end the search;
        so does a longest path of `good_enough`, which is the makespan unless there are `deliveries`.
        """
        graph, memory = self._graph, blank_memory(self._graph, generator)
        prices = self.prices
        if deliveries:
            set_deliveries(graph, deliveries.times)
            prices = prices._replace(load_bound=prices.load_bound + deliveries.offset)
        load(graph, np.ascontiguousarray(order, np.int32), np.ascontiguousarray(mode, np.int32))
        best = Placement(*np.zeros((3, len(order)), np.int32))
        status, next_sort = memory.status[0], _ITERATIONS_PER_SORT
        while True:
            finished = _search_slice(graph, memory, prices, best, int(effort), float(good_enough))
            if not keep_going(int(status["evaluated"])) or finished:
                return best
            if status["iteration"] >= next_sort:
                sort_by_time(graph)
                next_sort = status["iteration"] + _ITERATIONS_PER_SORT


@kernel
def _search_slice(
    graph: Graph, memory: Memory, prices: Prices, best: Placement, effort: int, good_enough: float
) -> bool:
    """Search on for a few milliseconds. Returns whether the search is over."""
    status = memory.status[0]
    status.evaluated = work = 0
    while True:
        final = last_to_end(graph, memory.random)
        status.makespan = graph.end[final] + graph.nodes[final].delivery
        _keep_if_best(graph, memory, prices, best)
        if status.iteration >= effort or status.makespan <= good_enough:
            return True
        if work + _WORK_PER_MOVE * status.evaluated >= _SLICE_WORK:
            return False

        path_length = choose_move(graph, memory, prices.of_mode, final)
        if memory.choice[0].score < np.inf:
            remember_choice(graph, memory, path_length, prices.mean_duration)
            _make_choice(graph, memory, prices)
        next_iteration(memory)
        work += len(graph.nodes) + _WORK_PER_ITERATION


@inlined
def _keep_if_best(graph: Graph, memory: Memory, prices: Prices, best: Placement) -> None:
    """Of two schedules with one makespan, the one that leaves more capacity is the better."""
    status = memory.status[0]
    if status.makespan > status.best_makespan:
        return
    if status.makespan == status.best_makespan and status.expense > status.best_expense:
        return
    status.best_makespan, status.best_expense = status.makespan, status.expense
    status.pressure = pressure_at(prices, status.makespan)
    for operation in range(len(graph.order)):
        best.mode[operation] = graph.nodes[operation].mode
        best.start[operation] = start_of(graph, operation)
        best.end[operation] = graph.end[operation]


@inlined
def _make_choice(graph: Graph, memory: Memory, prices: Prices) -> None:
    choice, status, price = memory.choice[0], memory.status[0], prices.of_mode
    node, partner = graph.nodes[choice.operation], graph.nodes[choice.behind].machine_successor
    vacated = node.machine_predecessor
    status.expense += price[choice.mode] - price[node.mode]
    relocate(graph, choice.operation, choice.mode, choice.behind)
    if choice.partner_mode != NO_SWAP:
        status.expense += price[choice.partner_mode] - price[graph.nodes[partner].mode]
        relocate(graph, partner, choice.partner_mode, vacated)
