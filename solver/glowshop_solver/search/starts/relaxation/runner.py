"""Runs a relaxation, and turns its overlapping bookings into a schedule."""

import math
import time
from collections.abc import Callable
from typing import Self

import numpy as np

from glowshop_solver.problem.arrays import NONE, Placement, Records
from glowshop_solver.search.randomness import random_state
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.search.starts.rebooking import rebooked
from glowshop_solver.search.starts.relaxation.grid import grid_of
from glowshop_solver.search.starts.relaxation.multipliers import zero_multipliers
from glowshop_solver.search.starts.relaxation.orders import Orders, orders_of
from glowshop_solver.search.starts.relaxation.resolution import Resolution, resolution_for
from glowshop_solver.search.starts.relaxation.rounds import take_turns
from glowshop_solver.search.starts.relaxation.routes import empty_router
from glowshop_solver.timing.timer import Timer

_SLICE_SECONDS = 0.003
# The rules change only between slices.
_FEWEST_SLICES = 20


class Relaxation:
    """Threads may share one."""

    def __init__(self, space: SearchSpace, orders: Orders, resolution: Resolution, seconds: float) -> None:
        self._space = space
        self._orders = orders
        self._resolution = resolution
        self._seconds = seconds
        self._grid = grid_of(space, resolution.boundaries)

    @classmethod
    def within(cls, seconds: float, space: SearchSpace, known: Placement) -> Self | None:
        """One whose relaxations take about this long, or None if that is too short to be of use."""
        orders = orders_of(space)
        resolution = resolution_for(space, known, int(orders.places.max()) + 1, seconds)
        return None if resolution is None else cls(space, orders, resolution, seconds)

    def run(
        self, generator: np.random.Generator, keep_going: Callable[[], bool], *, by_clock: bool
    ) -> Placement | None:
        """A schedule whose jobs are in a good order, if roughly placed. None if told to stop."""
        routes = self._relax(generator, keep_going, by_clock)
        return None if routes is None else self._schedule(routes, generator)

    def _relax(
        self, generator: np.random.Generator, keep_going: Callable[[], bool], by_clock: bool
    ) -> Records | None:
        grid, orders, began = self._grid, self._orders, time.monotonic()
        router, random = empty_router(grid, orders), random_state(generator)
        queue = np.arange(len(orders.begin) - 1, dtype=np.int32)
        arrays = self._space.problem, grid, zero_multipliers(grid), router, orders, queue
        turns = self._resolution.rounds * len(queue)
        per_slice = math.ceil(turns / max(self._seconds / _SLICE_SECONDS, _FEWEST_SLICES))
        turn, progress = 0, 0.0
        while progress < 1 or turn < len(queue):
            if not keep_going():
                return None
            take_turns(*arrays, self._resolution.settings(min(progress, 1)), turn, turn + per_slice, random)
            turn += per_slice
            progress = (time.monotonic() - began) / self._seconds if by_clock else turn / turns
        return router.routes

    def _schedule(self, routes: Records, generator: np.random.Generator) -> Placement:
        """The best of the bookings pushed apart, packed into gaps, and packed onto any machine."""
        space, timer = self._space, Timer(self._space.problem)
        order, modes = space.order_by(routes["start"] + routes["end"]), routes["mode"].copy()
        timer.load(order, modes)
        solutions = [space.solution(timer.placement())]
        for chosen in (modes, np.full_like(modes, NONE)):
            solutions.append(rebooked(space, timer, order, chosen, generator))
        return min(solutions, key=lambda solution: solution.cost).placement
