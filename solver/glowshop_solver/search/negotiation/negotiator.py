"""Runs a negotiation, and turns its overlapping bookings into a schedule."""

import math
import time
from collections.abc import Callable
from typing import Self

import numpy as np

from glowshop_solver.problem.arrays import NONE, Placement, Records
from glowshop_solver.search.negotiation.effort import Effort, effort_for
from glowshop_solver.search.negotiation.grid import grid_of
from glowshop_solver.search.negotiation.market import empty_market
from glowshop_solver.search.negotiation.orders import Orders, orders_of
from glowshop_solver.search.negotiation.rounds import bargain
from glowshop_solver.search.negotiation.routes import empty_router
from glowshop_solver.search.randomness import random_state
from glowshop_solver.search.rebooking import rebooked
from glowshop_solver.search.shop import Shop
from glowshop_solver.timing.timer import Timer

_SLICE_SECONDS = 0.003
# The rules change only between slices.
_FEWEST_SLICES = 20


class Negotiator:
    """Threads may share one."""

    def __init__(self, shop: Shop, orders: Orders, effort: Effort, seconds: float) -> None:
        self._shop = shop
        self._orders = orders
        self._effort = effort
        self._seconds = seconds
        self._grid = grid_of(shop, effort.boundaries)

    @classmethod
    def within(cls, seconds: float, shop: Shop, known: Placement) -> Self | None:
        """One whose negotiations take about this long, or None if that is too short to be of use."""
        orders = orders_of(shop)
        effort = effort_for(shop, known, int(orders.places.max()) + 1, seconds)
        return None if effort is None else cls(shop, orders, effort, seconds)

    def run(
        self, generator: np.random.Generator, keep_going: Callable[[], bool], *, by_clock: bool
    ) -> Placement | None:
        """A schedule whose jobs are in a good order, if roughly placed. None if told to stop."""
        routes = self._negotiate(generator, keep_going, by_clock)
        return None if routes is None else self._schedule(routes, generator)

    def _negotiate(
        self, generator: np.random.Generator, keep_going: Callable[[], bool], by_clock: bool
    ) -> Records | None:
        grid, orders, began = self._grid, self._orders, time.monotonic()
        router, random = empty_router(grid, orders), random_state(generator)
        queue = np.arange(len(orders.begin) - 1, dtype=np.int32)
        arrays = self._shop.problem, grid, empty_market(grid), router, orders, queue
        turns = self._effort.rounds * len(queue)
        per_slice = math.ceil(turns / max(self._seconds / _SLICE_SECONDS, _FEWEST_SLICES))
        turn, progress = 0, 0.0
        while progress < 1 or turn < len(queue):
            if not keep_going():
                return None
            bargain(*arrays, self._effort.rules(min(progress, 1)), turn, turn + per_slice, random)
            turn += per_slice
            progress = (time.monotonic() - began) / self._seconds if by_clock else turn / turns
        return router.routes

    def _schedule(self, routes: Records, generator: np.random.Generator) -> Placement:
        """The best of the bookings pushed apart, packed into gaps, and packed onto any machine."""
        shop, timer = self._shop, Timer(self._shop.problem)
        order, modes = shop.order_by(routes["start"] + routes["end"]), routes["mode"].copy()
        timer.load(order, modes)
        solutions = [shop.solution(timer.placement())]
        for chosen in (modes, np.full_like(modes, NONE)):
            solutions.append(rebooked(shop, timer, order, chosen, generator))
        return min(solutions, key=lambda solution: solution.cost).placement
