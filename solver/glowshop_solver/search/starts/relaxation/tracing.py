"""Reads an order's cheapest routes off the tables of its dynamic program."""

import numpy as np

from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.jit.vectors import (
    WIDTH,
    Singles,
    all_of,
    block_of,
    count_greater,
    load,
)
from glowshop_solver.model.arrays import FOREVER, Ints, Problem, Records
from glowshop_solver.search.starts.relaxation.crews import (
    cheapest_crew,
)
from glowshop_solver.search.starts.relaxation.grid import Grid, count_slots
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers
from glowshop_solver.search.starts.relaxation.routes import BROKEN_LAG, Router, occupy_route


@inlined
def _choose_mode(
    grid: Grid, multipliers: Multipliers, operation: Records, route: Records, ready: Singles, first: int
) -> None:
    """Complete a route whose end is known."""
    least = np.inf
    for mode in range(operation.modes_begin, operation.modes_end):
        demand, cost, crew, set_up = grid.demands[mode], np.inf, 0, 0
        slots_before, bills = grid.slots_before[demand.calendar], multipliers.bills[demand.machine]
        last_slot, has_crew = slots_before[route.end], demand.claims_begin < demand.claims_end
        first_slot, fits = max(last_slot - demand.slots, 0), last_slot - demand.slots >= slots_before[first]
        start = grid.tick_of[demand.calendar, min(first_slot + demand.setup_slots, grid.ticks - 1)]
        if has_crew:
            set_up, last_slot = (
                grid.tick_of[demand.calendar, first_slot],
                count_slots(grid, demand.machine, route.end),
            )
            first_slot = min(max(count_slots(grid, demand.machine, start) - demand.setup_slots, 0), last_slot)
        if fits and start >= route.end - demand.most_ticks:
            cost = ready[start - first] + demand.cost + demand.fill * (bills[last_slot] - bills[first_slot])
            if has_crew and cost < least:
                bill, crew = cheapest_crew(grid, multipliers, demand, set_up, start, route.end)
                cost += bill
        if cost < least or mode == operation.modes_begin:
            least, route.mode, route.start = cost, mode, min(start, route.end)
            route.first_slot, route.last_slot, route.is_taken = first_slot, last_slot, True
            route.opening, route.crew = set_up, crew


@inlined
def _first_as_cheap(done: Singles, column: int) -> int:
    """The first column that costs no more than this one. Costs never rise along a row."""
    cost, block = done[column], block_of(column)
    # An order that does not fit into the window costs infinity throughout, and stays at its end.
    if cost == np.inf:
        return column
    while done[block] <= cost and block > 0:
        block -= WIDTH
    return min(block + count_greater(load(done, block), all_of(cost)), column)


@subroutine
def _cheapest_recent(grid: Grid, ending: Singles, first: int, last: int, wait: int) -> int:
    """The first cheapest of these columns, where those more than `wait` before the last break a lag."""
    best, least = last, np.inf
    for column in range(min(first, last), last + 1):
        cost = ending[column] + BROKEN_LAG * grid.fineness * (column < last - wait)
        if cost < least:
            best, least = column, cost
    return best


@subroutine
def trace_routes(
    problem: Problem, grid: Grid, multipliers: Multipliers, router: Router, order: Ints, first: int, last: int
) -> None:
    """From the last operation back. Each is taken at once, so that parallel steps avoid each other."""
    for row in range(len(order) - 1, -1, -1):
        operation, route, end = problem.operations[order[row]], router.routes[order[row]], last
        if route.is_fixed:
            continue
        for arc in problem.outgoing[operation.outgoing_begin : operation.outgoing_end]:
            end = min(end, router.routes[problem.arcs[arc].after].start - grid.lags[arc])
        wait = grid.waits[order[row]]
        if wait < FOREVER:
            column = _cheapest_recent(grid, router.ending[row], route.first_end, max(end - first, 0), wait)
        else:
            column = _first_as_cheap(router.done[row], max(min(end - first, route.last_end), 0))
        route.end = first + column
        _choose_mode(grid, multipliers, operation, route, router.ready[row], first)
        occupy_route(grid, multipliers, order[row], route, 1)
