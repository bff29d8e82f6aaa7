"""The rounds of a relaxation: each order books anew in turn, and then the prices follow the demand."""

from typing import NamedTuple

from glowshop_solver.kernels import inlined, kernel
from glowshop_solver.problem.arrays import Ints, Problem
from glowshop_solver.search.randomness import RandomState, below, uniform
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers, adjust_prices, book
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.routes import Router, cost_routes, trace_routes


class RoundSettings(NamedTuple):
    """How a round goes; see `adjust_prices` for the first three."""

    step: float
    surcharge: float
    blur: float
    roaming: float  # the chance that an order looks at the whole horizon
    reach: int  # how many ticks it looks beyond its bookings otherwise


@inlined
def _book_order(
    problem: Problem, grid: Grid, multipliers: Multipliers, router: Router, order: Ints, sign: int
) -> None:
    for operation in order:
        route = router.routes[operation]
        machine, fill = problem.modes[route.mode].machine, grid.demands[route.mode].fill
        book(multipliers, machine, route.first_slot, route.last_slot, sign * fill)


@inlined
def _window(grid: Grid, router: Router, order: Ints, reach: int) -> tuple[int, int]:
    release, start, end = grid.ticks, grid.ticks, 0
    for operation in order:
        release = min(release, grid.releases[operation])
        start, end = min(start, router.routes[operation].start), max(end, router.routes[operation].end)
    first = max(release, start - reach)
    return first, min(max(first, end) + reach, grid.ticks)


@kernel
def take_turns(
    problem: Problem,
    grid: Grid,
    multipliers: Multipliers,
    router: Router,
    orders: Orders,
    queue: Ints,
    settings: RoundSettings,
    first_turn: int,
    last_turn: int,
    random: RandomState,
) -> None:
    """Play these turns, counted from the start of the relaxation. `queue` is shuffled as they go."""
    for turn in range(first_turn, last_turn):
        place = turn % len(queue)
        if place == 0:
            adjust_prices(grid, multipliers, settings.step, settings.surcharge, settings.blur)
        drawn = place + below(random, len(queue) - place)
        queue[place], queue[drawn] = queue[drawn], queue[place]
        order = orders.operations[orders.begin[queue[place]] : orders.begin[queue[place] + 1]]
        roams = turn < len(queue) or uniform(random) <= settings.roaming
        first, last = _window(grid, router, order, grid.ticks if roams else settings.reach)
        _book_order(problem, grid, multipliers, router, order, -1)
        cost_routes(problem, grid, multipliers, router, order, first, last)
        trace_routes(problem, grid, multipliers, router, order, first, last)
        _book_order(problem, grid, multipliers, router, order, 1)
