"""The rounds of a negotiation: each order books anew in turn, and then the prices follow the demand."""

from typing import NamedTuple

from glowshop_solver.kernels import inlined, kernel
from glowshop_solver.problem.arrays import Ints, Problem
from glowshop_solver.search.negotiation.grid import Grid
from glowshop_solver.search.negotiation.market import Market, adjust_prices, book
from glowshop_solver.search.negotiation.orders import Orders
from glowshop_solver.search.negotiation.routes import Router, cost_routes, trace_routes
from glowshop_solver.search.randomness import RandomState, below, uniform


class Rules(NamedTuple):
    """How a round goes; see `adjust_prices` for the first three."""

    step: float
    surcharge: float
    blur: float
    roaming: float  # the chance that an order looks at the whole horizon
    reach: int  # how many ticks it looks beyond its bookings otherwise


@inlined
def _book_order(problem: Problem, grid: Grid, market: Market, router: Router, order: Ints, sign: int) -> None:
    for operation in order:
        route = router.routes[operation]
        machine, fill = problem.modes[route.mode].machine, grid.needs[route.mode].fill
        book(market, machine, route.first_slot, route.last_slot, sign * fill)


@inlined
def _window(grid: Grid, router: Router, order: Ints, reach: int) -> tuple[int, int]:
    release, start, end = grid.ticks, grid.ticks, 0
    for operation in order:
        release = min(release, grid.releases[operation])
        start, end = min(start, router.routes[operation].start), max(end, router.routes[operation].end)
    first = max(release, start - reach)
    return first, min(max(first, end) + reach, grid.ticks)


@kernel
def bargain(
    problem: Problem,
    grid: Grid,
    market: Market,
    router: Router,
    orders: Orders,
    queue: Ints,
    rules: Rules,
    first_turn: int,
    last_turn: int,
    random: RandomState,
) -> None:
    """Play these turns, counted from the start of the negotiation. `queue` is shuffled as they go."""
    for turn in range(first_turn, last_turn):
        place = turn % len(queue)
        if place == 0:
            adjust_prices(grid, market, rules.step, rules.surcharge, rules.blur)
        drawn = place + below(random, len(queue) - place)
        queue[place], queue[drawn] = queue[drawn], queue[place]
        order = orders.operations[orders.begin[queue[place]] : orders.begin[queue[place] + 1]]
        roams = turn < len(queue) or uniform(random) <= rules.roaming
        first, last = _window(grid, router, order, grid.ticks if roams else rules.reach)
        _book_order(problem, grid, market, router, order, -1)
        cost_routes(problem, grid, market, router, order, first, last)
        trace_routes(problem, grid, market, router, order, first, last)
        _book_order(problem, grid, market, router, order, 1)
