"""The rounds of a relaxation: each order is routed anew in turn, and then the prices follow the demand."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.randomness import RandomState, below, uniform
from glowshop_solver.jit.kernels import inlined, kernel, widened
from glowshop_solver.jit.pointers import by_reference
from glowshop_solver.model.arrays import Ints, Problem, Records, record
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers, renew_bills
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.pricing import Steps, adjust_prices
from glowshop_solver.search.starts.relaxation.routes import Router, cost_routes, occupy_route
from glowshop_solver.search.starts.relaxation.stock import adjust_stock_prices
from glowshop_solver.search.starts.relaxation.tracing import trace_routes
from glowshop_solver.search.starts.relaxation.workers import Partition, catch_up

# An order's window in ticks. Orders whose windows lie close form a group, which shares its bills.
TURN = record(
    order=np.int32,
    first=np.int32,
    last=np.int32,
    group_end=np.int32,  # in the queue; this and the following belong to the place, not to the order
    group_first=np.int32,
    group_last=np.int32,
)


class RoundSettings(NamedTuple):
    steps: Steps
    roaming: float  # the chance that an order looks at its whole window
    reach: int  # how many ticks each operation looks beyond its booking otherwise


@inlined
def _near_routes(grid: Grid, router: Router, order: Ints, turn: Records, reach: int) -> tuple[int, int, int]:
    """The ticks to look between, and the reach. An order that has fallen behind its routes roams."""
    start, end = widened(turn.last), widened(turn.first)
    for operation in order:
        route = router.routes[operation]
        if not route.is_fixed:
            start, end = min(start, route.start), max(end, route.end)
            reach = (
                grid.ticks if max(grid.releases[operation], turn.first) > route.start + reach // 2 else reach
            )
    return max(turn.first, start - reach), min(end + reach, turn.last), reach


@inlined
def _draw(queue: Records, place: int, random: RandomState) -> Records:
    """Bring a random one of the group's waiting orders to this place."""
    turn, drawn = queue[place], queue[place + below(random, queue[place].group_end - place)]
    turn.order, drawn.order = drawn.order, turn.order
    turn.first, drawn.first = drawn.first, turn.first
    turn.last, drawn.last = drawn.last, turn.last
    return turn


@kernel
def take_turns(
    whole_problem: Problem,
    whole_grid: Grid,
    whole_multipliers: Multipliers,
    whole_router: Router,
    orders: Orders,
    queue: Records,
    partition: Partition,
    settings: RoundSettings,
    first_turn: int,
    last_turn: int,
    random: RandomState,
) -> None:
    """Play these turns, counted from the start of the relaxation. `queue` is shuffled as they go."""
    problem, grid = by_reference(whole_problem), by_reference(whole_grid)
    multipliers, router = by_reference(whole_multipliers), by_reference(whole_router)
    for number in range(first_turn, last_turn):
        place = number % len(queue)
        if place % partition.turns_per_catch_up == 0:
            catch_up(grid, multipliers, router.routes, partition)
        if place == 0:
            adjust_prices(grid, multipliers, partition.rows, settings.steps)
            adjust_stock_prices(grid, multipliers, settings.steps.slot_step)
        if place == 0 or place == queue[place - 1].group_end:
            renew_bills(grid, multipliers, queue[place].group_first, queue[place].group_last)
        turn = _draw(queue, place, random)
        order = orders.operations[orders.begin[turn.order] : orders.begin[turn.order + 1]]
        first, last, reach = int(turn.first), int(turn.last), grid.ticks
        if number >= len(queue) and uniform(random) > settings.roaming:
            first, last, reach = _near_routes(grid, router, order, turn, settings.reach)
        for operation in order:
            if not router.routes[operation].is_fixed:
                occupy_route(grid, multipliers, operation, router.routes[operation], -1)
        cost_routes(problem, grid, multipliers, router, order, first, last, reach)
        trace_routes(problem, grid, multipliers, router, order, first, last)
