"""The cheapest machines and times for one order at the multipliers, by dynamic programming."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.jit.vectors import (
    WIDTH,
    Singles,
    Vector,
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
from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Problem, Records, record
from glowshop_solver.search.starts.relaxation.crews import (
    occupy_crew,
    sum_crew_bills,
    with_crew,
)
from glowshop_solver.search.starts.relaxation.grid import Grid, count_slots
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers, occupy
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.stock import charge_stock, take_stock

# In typical durations at the typical rate. Rounding may leave an order no route that keeps its maximum lags.
BROKEN_LAG = 1000

ROUTE = record(
    mode=np.int32,
    opening=np.int32,  # in ticks, with its setup
    start=np.int32,
    end=np.int32,
    first_slot=np.int32,  # in its machine's slots
    last_slot=np.int32,
    first_end=np.int32,  # the columns in which its end was last looked for
    last_end=np.int32,
    is_taken=np.bool_,
    is_fixed=np.bool_,  # then it binds its successors through their releases
    crew=np.int64,
)


class Router(NamedTuple):
    """The tables have a row for each operation of an order, and a column for each tick of its window."""

    routes: Records  # by operation
    rows: Ints  # by operation
    ready: Singles  # the least cost of the predecessors, if the operation starts then
    done: Singles  # the least cost of the operation and its predecessors, if it has ended by then
    ending: Singles  # the same if it ends just then; only before a maximum lag
    spare: Singles  # one row
    crew_bills: Singles  # by candidate of one mode, and by tick of the grid


class _Columns(NamedTuple):
    """Those in which one operation may run."""

    origin: int  # the tick of column 0
    first: int
    beyond: int


def empty_router(grid: Grid, orders: Orders, steps: int, ticks: int) -> Router:
    """With room for an order of this many steps, in a window of this many ticks."""
    rows = steps, steps, steps if (grid.waits < FOREVER).any() else 0, 1
    ready, done, ending, spare = (table(count, ticks + 1, margin=np.inf) for count in rows)
    begins = np.append(grid.claims["candidates_begin"], len(grid.candidates))
    counts = begins[grid.demands["claims_end"]] - begins[grid.demands["claims_begin"]]
    routes, crew_bills = np.zeros(len(orders.places), ROUTE), table(counts.max(), grid.ticks + 1)
    return Router(routes, orders.places, ready, done, ending, spare, crew_bills)


@inlined
def occupy_route(grid: Grid, multipliers: Multipliers, operation: int, route: Records, sign: int) -> None:
    """Take (sign 1) or give back (sign -1) all that a route holds."""
    demand = grid.demands[route.mode]
    occupy(multipliers, demand.machine, route.first_slot, route.last_slot, sign * demand.fill)
    if demand.claims_begin < demand.claims_end:
        occupy_crew(grid, multipliers, route, sign)
    if len(grid.uses) and route.is_taken:
        take_stock(grid, multipliers, operation, route.start, sign)


@inlined
def _columns(
    problem: Problem, grid: Grid, router: Router, index: int, first: int, last: int, reach: int
) -> _Columns:
    operation, route = problem.operations[index], router.routes[index]
    opening = max(grid.releases[index], route.start - reach, first) - first
    for arc in range(operation.incoming_begin, operation.incoming_end):
        before = router.routes[problem.arcs[arc].before]
        opening = opening if before.is_fixed else max(opening, before.first_end + grid.lags[arc])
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
        if router.routes[before].is_fixed:
            continue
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
    grid: Grid, demand: Records, bills: Singles, columns: _Columns, router: Router, row: int, has_crew: bool
) -> None:
    """`has_crew` is a constant to the compiler, so that work without one is not slowed."""
    origin, first, beyond = columns
    ready, done, fill, cost = router.ready[row], router.done[row], all_of(demand.fill), all_of(demand.cost)
    slots_before, tick_of = grid.slots_before[demand.calendar], grid.tick_of[demand.calendar]
    slots, setup_slots, work_slots = demand.slots, demand.setup_slots, demand.work_slots
    beyond_slot = slots_before[origin + beyond - 1]
    slot = max(slots_before[origin + first] - setup_slots, slots_before[origin])
    if beyond_slot - slot - setup_slots == beyond - 1 - first and not has_crew:
        for column in range(block_of(first + work_slots), beyond, WIDTH):
            start = column - work_slots
            bill = load(bills, slot + start - first + slots) - load(bills, slot + start - first)
            store(done, column, lesser(load(ready, start) + cost + fill * bill, load(done, column)))
        return
    # Bookings are alike for as long as their starts stay in one shift, and their ends too.
    shift_left = grid.shift_left[demand.calendar]
    while slot + slots <= beyond_slot:
        opening, closing = slot + setup_slots, slot + slots - 1
        alike = min(shift_left[opening], shift_left[closing], beyond_slot - closing)
        start, end, first_slot, last_slot = tick_of[opening], tick_of[closing] + 1, slot, closing + 1
        if has_crew:
            alike = min(alike, shift_left[slot]) if demand.setter_ticks else alike
            first_slot = count_slots(grid, demand.machine, start) - setup_slots
            last_slot = count_slots(grid, demand.machine, end)
        if end - start <= demand.most_ticks:
            for column in range(block_of(end - origin), end - origin + alike, WIDTH):
                later = origin + column - end
                bill = load(bills, last_slot + later) - load(bills, first_slot + later)
                costs = load(ready, start - origin + later) + cost + fill * bill
                if has_crew:
                    set_up, crews = tick_of[slot] + later, router.crew_bills
                    costs = with_crew(grid, demand, crews, set_up, start + later, end + later, costs)
                store(done, column, lesser(_only(costs, -later, alike - later), load(done, column)))
        slot += alike


@inlined
def _only(costs: Vector, first: int, beyond: int) -> Vector:
    """Infinite outside this range of places."""
    outside = greater(all_of(first - 0.5) - places(), places() - all_of(beyond - 0.5))
    return greater(costs, outside * all_of(np.inf))


@inlined
def _charge_dues(grid: Grid, operation: Records, columns: _Columns, done: Singles) -> None:
    for target in grid.targets[operation.dues_begin : operation.dues_end]:
        early, late = all_of(-target.earliness_cost), all_of(target.tardiness_cost)
        late_cost = all_of(target.late_cost)
        for column in range(block_of(columns.first), columns.beyond, WIDTH):
            lateness = places() + all_of(columns.origin + column - target.tick)
            lump = late_cost * lesser(greater(lateness, all_of(0)), all_of(1))
            store(done, column, load(done, column) + lump + greater(late * lateness, early * lateness))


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
def _limit_waiting(grid: Grid, router: Router, row: int, wait: int, columns: _Columns, width: int) -> None:
    """Likewise, but for having ended at most `wait` ticks before: a minimum over a sliding window."""
    done, ending, recent = router.done[row], router.ending[row], router.spare[0]
    fill(done, columns.beyond, width, np.inf)
    for column in range(0, width, WIDTH):
        store(ending, column, load(done, column))
        store(recent, column, load(done, column))
    covered = 1
    while covered <= min(wait, width):
        step = min(covered, wait + 1 - covered)
        for column in range(block_of(width - 1), columns.first + step - WIDTH, -WIDTH):
            store(recent, column, lesser(load(recent, column), load(recent, column - step)))
        covered += step
    _allow_waiting(columns, width, done)
    fine = all_of(BROKEN_LAG * grid.fineness)
    for column in range(block_of(columns.first), width, WIDTH):
        store(done, column, lesser(load(recent, column), load(done, column) + fine))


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
        if router.routes[order[row]].is_fixed:
            continue
        operation, ready, done = problem.operations[order[row]], router.ready[row], router.done[row]
        columns, fewest_slots = _columns(problem, grid, router, order[row], first, last, reach), FOREVER
        _cost_predecessors(problem, grid, router, operation, columns, ready)
        if len(grid.uses):
            charge_stock(grid, multipliers, order[row], first, columns.first, columns.beyond, ready)
        fill(done, 0, columns.beyond, np.inf)
        billed_claims = NONE
        for mode in range(operation.modes_begin, operation.modes_end):
            demand = grid.demands[mode]
            fewest_slots = min(fewest_slots, demand.work_slots)
            if columns.first + demand.work_slots >= columns.beyond:
                continue
            bills = multipliers.bills[demand.machine]
            if demand.claims_begin == demand.claims_end:
                _try_mode(grid, demand, bills, columns, router, row, False)
                continue
            if demand.claims_begin != billed_claims:
                since = first if demand.setter_ticks else first + columns.first
                sum_crew_bills(grid, multipliers, demand, since, first + columns.beyond, router.crew_bills)
            billed_claims = demand.claims_begin
            _try_mode(grid, demand, bills, columns, router, row, True)
        _charge_dues(grid, operation, columns, done)
        if grid.waits[order[row]] < FOREVER:
            _limit_waiting(grid, router, row, grid.waits[order[row]], columns, last - first + 1)
        else:
            _allow_waiting(columns, last - first + 1, done)
        route = router.routes[order[row]]
        route.first_end, route.last_end = (
            min(columns.first + fewest_slots, columns.beyond),
            columns.beyond - 1,
        )
