"""The cheapest machines and times for one order at the multipliers, by dynamic programming."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import FOREVER, Ints, Problem, Records, record
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.vectors import (
    WIDTH,
    Singles,
    all_of,
    block_of,
    fill,
    greater,
    last_of,
    lesser,
    load,
    places,
    running_minima,
    store,
    table,
)

ROUTE = record(
    mode=np.int32,
    start=np.int32,  # in ticks
    end=np.int32,
    first_slot=np.int32,  # in its machine's slots
    last_slot=np.int32,
    first_end=np.int32,  # the columns in which its end was last looked for
    last_end=np.int32,
)


class Router(NamedTuple):
    """The tables have a row for each operation of an order, and a column for each tick of its window."""

    routes: Records  # by operation
    rows: Ints  # by operation
    ready: Singles  # the least cost of the predecessors, if the operation starts then
    done: Singles  # the least cost of the operation and its predecessors, if it has ended by then


class _Columns(NamedTuple):
    """Those in which one operation may run."""

    origin: int  # the tick of column 0
    first: int
    beyond: int


def empty_router(orders: Orders, steps: int, ticks: int) -> Router:
    """With room for an order of this many steps, in a window of this many ticks."""
    ready, done = (table(steps, ticks + 1, margin=np.inf) for _ in range(2))
    return Router(np.zeros(len(orders.places), ROUTE), orders.places, ready, done)


@inlined
def _columns(
    problem: Problem, grid: Grid, router: Router, index: int, first: int, last: int, reach: int
) -> _Columns:
    operation, route = problem.operations[index], router.routes[index]
    opening = max(grid.releases[index], route.start - reach, first) - first
    for arc in range(operation.incoming_begin, operation.incoming_end):
        opening = max(opening, router.routes[problem.arcs[arc].before].first_end + grid.lags[arc])
    return _Columns(
        first, opening, min(block_of(max(route.end + reach - first, 0)) + WIDTH, last - first + 1)
    )


@inlined
def _cost_predecessors(
    problem: Problem, grid: Grid, router: Router, operation: Records, columns: _Columns, ready: Singles
) -> None:
    first, too_early = block_of(columns.first), min(columns.first, columns.beyond)
    fill(ready, 0, block_of(too_early), np.inf)
    fill(ready, first, columns.beyond, 0)
    for arc in range(operation.incoming_begin, operation.incoming_end):
        before, lag = problem.arcs[arc].before, grid.lags[arc]
        done = router.done[router.rows[before]]
        # A component of several assemblies must not be paid for several times.
        share = all_of(
            1 / (problem.operations[before].outgoing_end - problem.operations[before].outgoing_begin)
        )
        for column in range(first, columns.beyond, WIDTH):
            store(ready, column, load(ready, column) + share * load(done, column - lag))
    store(ready, too_early - WIDTH, all_of(np.inf))


@inlined
def _try_mode(
    grid: Grid,
    machine: int,
    demand: Records,
    bills: Singles,
    columns: _Columns,
    ready: Singles,
    done: Singles,
) -> None:
    origin, first, beyond = columns
    slots, work, slots_before = demand.slots, demand.work_slots, grid.slots_before[machine]
    beyond_slot = slots_before[origin + beyond - 1]
    first_slot = max(slots_before[origin + first] - demand.setup_slots, slots_before[origin])
    if beyond_slot - first_slot - demand.setup_slots == beyond - 1 - first:
        for end in range(block_of(first + work), beyond, WIDTH):
            last_slot = beyond_slot + end - (beyond - 1)
            bill = all_of(demand.fill) * (load(bills, last_slot) - load(bills, last_slot - slots))
            store(done, end, lesser(load(ready, end - work) + bill, load(done, end)))
        return
    at_start, at_end = bills[first_slot:], bills[first_slot + slots :]
    starts = grid.tick_of[machine, first_slot + demand.setup_slots :]
    ends, share, most_ticks = grid.tick_of[machine, first_slot + slots - 1 :], demand.fill, demand.most_ticks
    for slot in range(beyond_slot - first_slot - slots + 1):
        start, column = starts[slot] - origin, ends[slot] + 1 - origin
        if ends[slot] - starts[slot] < most_ticks:
            cost = ready[start] + share * (at_end[slot] - at_start[slot])
            # One instruction, where `min` spends several on NaN.
            done[column] = cost if cost < done[column] else done[column]


@inlined
def _charge_dues(grid: Grid, operation: Records, columns: _Columns, done: Singles) -> None:
    for target in grid.targets[operation.dues_begin : operation.dues_end]:
        early, late = all_of(-target.earliness_cost), all_of(target.tardiness_cost)
        for column in range(block_of(columns.first), columns.beyond, WIDTH):
            lateness = places() + all_of(columns.origin + column - target.tick)
            store(done, column, load(done, column) + greater(late * lateness, early * lateness))


@inlined
def _allow_waiting(columns: _Columns, width: int, done: Singles) -> None:
    """Turn the cost of ending at each tick into that of having ended by then."""
    least = all_of(np.inf)
    for column in range(block_of(columns.first), columns.beyond, WIDTH):
        minima = running_minima(load(done, column))
        store(done, column, lesser(minima, least))
        least = lesser(all_of(last_of(minima)), least)
    fill(done, columns.beyond, width, last_of(least))


@subroutine
def cost_routes(
    problem: Problem,
    grid: Grid,
    multipliers: Multipliers,
    router: Router,
    order: Ints,
    first: int,
    last: int,
    reach: int,
) -> None:
    """Fill the tables for an order that may run from tick `first` to tick `last`.

    Each operation stays within about `reach` ticks of its present route.
    """
    for row in range(len(order)):
        operation, ready, done = problem.operations[order[row]], router.ready[row], router.done[row]
        columns, fewest_slots = _columns(problem, grid, router, order[row], first, last, reach), FOREVER
        _cost_predecessors(problem, grid, router, operation, columns, ready)
        fill(done, 0, columns.beyond, np.inf)
        for mode in range(operation.modes_begin, operation.modes_end):
            machine, demand = problem.modes[mode].machine, grid.demands[mode]
            fewest_slots = min(fewest_slots, demand.work_slots)
            if columns.first + demand.work_slots < columns.beyond:
                _try_mode(grid, machine, demand, multipliers.bills[machine], columns, ready, done)
        _charge_dues(grid, operation, columns, done)
        _allow_waiting(columns, last - first + 1, done)
        route = router.routes[order[row]]
        route.first_end, route.last_end = (
            min(columns.first + fewest_slots, columns.beyond),
            columns.beyond - 1,
        )


@inlined
def _choose_mode(
    problem: Problem,
    grid: Grid,
    multipliers: Multipliers,
    operation: Records,
    route: Records,
    ready: Singles,
    first: int,
) -> None:
    """Complete a route whose end is known."""
    least = np.inf
    for mode in range(operation.modes_begin, operation.modes_end):
        machine, demand = problem.modes[mode].machine, grid.demands[mode]
        last_slot = grid.slots_before[machine, route.end]
        first_slot = max(last_slot - demand.slots, 0)
        start, cost = grid.tick_of[machine, min(first_slot + demand.setup_slots, grid.ticks - 1)], np.inf
        fits = last_slot - demand.slots >= grid.slots_before[machine, first]
        if fits and start >= route.end - demand.most_ticks:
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
        done, tick = router.done[row], max(min(end - first, route.last_end), 0)
        # An order that does not fit into the window costs infinity throughout, and stays at its end.
        while tick > 0 and done[tick - 1] <= done[tick] < np.inf:
            tick -= 1
        route.end = first + tick
        _choose_mode(problem, grid, multipliers, operation, route, router.ready[row], first)
