"""What people and tools add to the cost of a route. Each claim takes the cheapest row that can serve it.

A resource serves machines with different hours, so its row is by tick, and its bills are summed on demand.
"""

import numpy as np

from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.jit.vectors import (
    WIDTH,
    Singles,
    Vector,
    all_of,
    block_of,
    greater,
    last_of,
    lesser,
    load,
    running_sums,
    store,
)
from glowshop_solver.model.arrays import Records
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers, taken_between


@inlined
def _use_of(demand: Records, claim: Records, opening: int, start: int, end: int) -> tuple[float, int, int]:
    """The amount, and the ticks between which it is taken, for a booking whose first slot is at `opening`."""
    if claim.is_setup:
        return claim.amount * demand.setter_fill, opening, min(opening + demand.setter_ticks, end)
    return claim.amount * demand.work_fill, start, end


@inlined
def _rates(grid: Grid, multipliers: Multipliers, claim: Records, row: int, tick: int) -> Vector:
    """For the aligned vector of ticks that begins here."""
    surcharge = all_of(multipliers.surcharge[0] * multipliers.levels[row, tick // WIDTH])
    crowding = greater(load(multipliers.load[row], tick), all_of(0))
    rates = load(multipliers.prices[row], tick) + load(multipliers.barriers[row], tick) + surcharge * crowding
    return rates * load(grid.is_open[claim.calendar], tick) * all_of(grid.scales[row])


@subroutine
def sum_crew_bills(
    grid: Grid, multipliers: Multipliers, demand: Records, first: int, last: int, bills: Singles
) -> None:
    """Fill a row of `bills` for each candidate of each claim in turn, between these ticks."""
    place = 0
    for claim in grid.claims[demand.claims_begin : demand.claims_end]:
        for row in grid.candidates[claim.candidates_begin : claim.candidates_end]:
            own, so_far = bills[place], all_of(0)
            own[block_of(first)], place = 0, place + 1
            for tick in range(block_of(first), last, WIDTH):
                sums = running_sums(_rates(grid, multipliers, claim, row, tick))
                store(own, tick + 1, so_far + sums)
                so_far = so_far + all_of(last_of(sums))


@inlined
def with_crew(
    grid: Grid, demand: Records, bills: Singles, opening: int, start: int, end: int, costs: Vector
) -> Vector:
    """The costs of sixteen runs from these ticks on, with those of their cheapest crews."""
    place = 0
    for number in range(demand.claims_begin, demand.claims_end):
        claim, least = grid.claims[number], all_of(np.inf)
        amount, first, last = _use_of(demand, claim, opening, start, end)
        for _ in range(claim.candidates_begin, claim.candidates_end):
            least, place = lesser(least, load(bills[place], last) - load(bills[place], first)), place + 1
        costs = costs + all_of(amount) * least
    return costs


@subroutine
def cheapest_crew(
    grid: Grid, multipliers: Multipliers, demand: Records, opening: int, start: int, end: int
) -> tuple[float, int]:
    """Its cost for one run, and the crew: a number with a digit for each claim, which counts candidates."""
    cost, crew, unit = 0.0, 0, 1
    for claim in grid.claims[demand.claims_begin : demand.claims_end]:
        count, least, best = claim.candidates_end - claim.candidates_begin, np.inf, 0
        amount, first, last = _use_of(demand, claim, opening, start, end)
        for digit in range(count):
            row, total = grid.candidates[claim.candidates_begin + digit], all_of(0)
            for tick in range(block_of(first), last, WIDTH):
                total = total + _rates(grid, multipliers, claim, row, tick) * taken_between(tick, first, last)
            bill = last_of(running_sums(total))
            if bill < least:
                least, best = bill, digit
        cost, crew, unit = cost + amount * least, crew + unit * best, unit * count
    return cost, crew


@subroutine
def occupy_crew(grid: Grid, multipliers: Multipliers, route: Records, sign: int) -> None:
    """Take (sign 1) or give back (sign -1) the route's people and tools."""
    demand, crew = grid.demands[route.mode], route.crew
    for claim in grid.claims[demand.claims_begin : demand.claims_end]:
        count = claim.candidates_end - claim.candidates_begin
        row, crew = grid.candidates[claim.candidates_begin + crew % count], crew // count
        amount, first, last = _use_of(demand, claim, route.opening, route.start, route.end)
        loads, fill = multipliers.load[row], all_of(sign * amount * grid.scales[row])
        for tick in range(block_of(first), last, WIDTH):
            taken = taken_between(tick, first, last) * load(grid.is_open[claim.calendar], tick)
            store(loads, tick, load(loads, tick) + fill * taken)
