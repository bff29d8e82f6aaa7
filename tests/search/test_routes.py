"""The relaxation's vectorised routing, against trying every booking."""

import numba
import numpy as np
import pytest

from glowshop_solver.search.starts.relaxation.multipliers import zero_multipliers
from glowshop_solver.search.starts.relaxation.orders import orders_of
from glowshop_solver.search.starts.relaxation.routes import cost_routes, empty_router
from glowshop_solver.search.starts.relaxation.tracing import trace_routes
from tests.search.test_relaxation import whole_grid
from tests.support.instances import job, machine, shop, step
from tests.support.spaces import shop_of

TICKS = 200


@numba.njit
def route(problem, grid, multipliers, router, order):
    cost_routes(problem, grid, multipliers, router, order, 0, TICKS, TICKS)
    trace_routes(problem, grid, multipliers, router, order, 0, TICKS)


@pytest.mark.parametrize("pausable", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_a_step_takes_the_first_of_its_cheapest_bookings_across_shifts(seed, pausable):
    generator = np.random.default_rng(seed)
    duration, release = generator.integers(1, 12, 2).tolist()
    nights = [(start, start + int(generator.integers(1, 15))) for start in range(19, TICKS, 37)]
    work = job("J", step({"A": duration}, pausable=pausable), release=release)
    space = shop_of(shop(work, machines=[machine("A", down=nights)]))
    grid, orders = whole_grid(space, np.arange(TICKS + 1.0)), orders_of(space)
    multipliers, router = zero_multipliers(grid), empty_router(grid, orders, 1, TICKS)
    prices = generator.integers(9, size=TICKS)
    multipliers.bills[0, 1 : TICKS + 1] = prices.cumsum()

    route(space.problem, grid, multipliers, router, orders.operations)

    ticks = [tick for tick in range(TICKS) if not any(start <= tick < end for start, end in nights)]
    costs = np.full(TICKS + 1, np.inf)
    for slot, (first, last) in enumerate(zip(ticks, ticks[duration - 1 :], strict=False)):
        if first >= release and (pausable or last - first < duration):
            costs[last + 1] = prices[slot : slot + duration].sum()
    assert router.done[0, : TICKS + 1].tolist() == np.minimum.accumulate(costs).tolist()
    assert router.routes["end"][0] == costs.argmin()
