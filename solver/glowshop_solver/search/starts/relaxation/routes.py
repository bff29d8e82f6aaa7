"""The cheapest machines and times for one order at the multipliers, by dynamic programming."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Ints, Problem, Records, record
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Costs, Multipliers
from glowshop_solver.search.starts.relaxation.orders import Orders

# Where an operation is booked: in ticks, and in its machine's slots.
ROUTE = record(mode=np.int32, start=np.int32, end=np.int32, first_slot=np.int32, last_slot=np.int32)


class Router(NamedTuple):
    """The tables have a row for each operation of an order, and a column for each tick of its window."""

    routes: Records  # by operation
    rows: Ints  # by operation
    ready: Costs  # the least cost of the predecessors, if the operation starts then
    done: Costs  # the least cost of the operation and its predecessors, if it has ended by then


def empty_router(orders: Orders, steps: int, ticks: int) -> Router:
    """With room for an order of this many steps, in a window of this many ticks."""
    ready, done = (np.zeros((steps, ticks + 1), np.float32) for _ in range(2))
    return Router(np.zeros(len(orders.places), ROUTE), orders.places, ready, done)


@inlined
def _lesser(first: np.float32, second: np.float32) -> np.float32:
    """One instruction, where `min` spends several on NaN."""
    return first if first < second else second


@inlined
def _cost_predecessors(
    problem: Problem, grid: Grid, router: Router, index: int, first: int, ready: Costs
) -> None:
    operation, release = problem.operations[index], grid.releases[index] - first
    for tick in range(len(ready)):
        ready[tick] = 0
    for arc in range(operation.incoming_begin, operation.incoming_end):
        before, lag = problem.arcs[arc].before, grid.lags[arc]
        done, after_lag, release = router.done[router.rows[before]], ready[lag:], max(release, lag)
        # A component of several assemblies must not be paid for several times.
        uses = problem.operations[before].outgoing_end - problem.operations[before].outgoing_begin
        share = np.float32(1 / uses)
        for tick in range(len(after_lag)):
            after_lag[tick] += share * done[tick]
    for tick in range(min(release, len(ready))):
        ready[tick] = np.inf


@inlined
def _try_mode(
    problem: Problem, grid: Grid, multipliers: Multipliers, mode: int, first: int, ready: Costs, done: Costs
) -> None:
    machine, slots, fill = problem.modes[mode].machine, grid.demands[mode].slots, grid.demands[mode].fill
    first_slot, most_ticks = grid.slots_before[machine, first], grid.demands[mode].most_ticks
    open_ticks = grid.slots_before[machine, first + len(ready) - 1] - first_slot
    at_start, at_end = (
        multipliers.bills[machine, first_slot:],
        multipliers.bills[machine, first_slot + slots :],
    )
    if open_ticks == len(ready) - 1:
        # Without closed hours, the loop is one that the compiler can vectorise.
        shifted = done[slots:]
        for start in range(len(shifted)):
            shifted[start] = _lesser(ready[start] + fill * (at_end[start] - at_start[start]), shifted[start])
        return
    starts, ends = grid.tick_of[machine, first_slot:], grid.tick_of[machine, first_slot + slots - 1 :]
    for slot in range(open_ticks - slots + 1):
        begin, end = np.uint32(starts[slot] - first), np.uint32(ends[slot] + 1 - first)
        if ends[slot] - starts[slot] < most_ticks:
            done[end] = _lesser(ready[begin] + fill * (at_end[slot] - at_start[slot]), done[end])


@inlined
def _charge_dues(grid: Grid, operation: Records, first: int, done: Costs) -> None:
    for target in grid.targets[operation.dues_begin : operation.dues_end]:
        due, early, late = np.float32(target.tick - first), target.earliness_cost, target.tardiness_cost
        for tick in range(len(done)):
            lateness = np.float32(np.int32(tick)) - due
            done[tick] += max(late * lateness, -early * lateness)


@subroutine
def cost_routes(
    problem: Problem, grid: Grid, multipliers: Multipliers, router: Router, order: Ints, first: int, last: int
) -> None:
    """Fill the tables for an order's operations, which may run from tick `first` to tick `last`."""
    for row in range(len(order)):
        operation = problem.operations[order[row]]
        ready, done = router.ready[row, : last - first + 1], router.done[row, : last - first + 1]
        _cost_predecessors(problem, grid, router, order[row], first, ready)
        for tick in range(len(done)):
            done[tick] = np.inf
        for mode in range(operation.modes_begin, operation.modes_end):
            _try_mode(problem, grid, multipliers, mode, first, ready, done)
        _charge_dues(grid, operation, first, done)
        least = done[0]
        for tick in range(len(done)):
            least = done[tick] = _lesser(done[tick], least)


@inlined
def _choose_mode(
    problem: Problem,
    grid: Grid,
    multipliers: Multipliers,
    operation: Records,
    route: Records,
    ready: Costs,
    first: int,
) -> None:
    """Complete a route whose end is known."""
    least = np.inf
    for mode in range(operation.modes_begin, operation.modes_end):
        machine, demand = problem.modes[mode].machine, grid.demands[mode]
        last_slot = grid.slots_before[machine, route.end]
        first_slot = max(last_slot - demand.slots, 0)
        start, cost = grid.tick_of[machine, first_slot], np.inf
        if last_slot >= demand.slots and start >= max(first, route.end - demand.most_ticks):
            bill = multipliers.bills[machine, last_slot] - multipliers.bills[machine, first_slot]
            cost = ready[start - first] + demand.fill * bill
        if cost < least or mode == operation.modes_begin:
            least, route.mode, route.start = cost, mode, min(start, route.end)
            route.first_slot, route.last_slot = first_slot, last_slot


@subroutine
def trace_routes(
    problem: Problem, grid: Grid, multipliers: Multipliers, router: Router, order: Ints, first: int, last: int
) -> None:
    """Read the cheapest routes off the tables, from the last operation back."""
    for row in range(len(order) - 1, -1, -1):
        operation, route, end = problem.operations[order[row]], router.routes[order[row]], last
        for arc in problem.outgoing[operation.outgoing_begin : operation.outgoing_end]:
            end = min(end, router.routes[problem.arcs[arc].after].start - grid.lags[arc])
        done, tick = router.done[row], max(end - first, 0)
        # An order that does not fit into the window costs infinity throughout, and stays at its end.
        while tick > 0 and done[tick - 1] <= done[tick] < np.inf:
            tick -= 1
        route.end = first + tick
        _choose_mode(problem, grid, multipliers, operation, route, router.ready[row], first)
