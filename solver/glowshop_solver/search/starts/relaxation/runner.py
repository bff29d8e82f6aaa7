"""Runs a relaxation, and turns its overlapping bookings into a schedule."""

import functools
import math
import time
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from glowshop_solver.problem.arrays import FOREVER, NONE, Floats, Ints, Placement, Records
from glowshop_solver.search.randomness import random_state
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.search.starts.rebooking import rebooked
from glowshop_solver.search.starts.relaxation.grid import grid_of
from glowshop_solver.search.starts.relaxation.multipliers import zero_multipliers
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.resolution import Resolution, resolution_for
from glowshop_solver.search.starts.relaxation.rounds import TURN, take_turns
from glowshop_solver.search.starts.relaxation.routes import empty_router
from glowshop_solver.search.starts.relaxation.windows import Windows
from glowshop_solver.timing.timer import Timer

_SLICE_SECONDS = 0.003
# The settings change only between slices.
_FEWEST_SLICES = 20
_MOST_SPREAD_TO_REASSIGN = 2.5


class Routing(NamedTuple):
    """Rough places for some operations, which may overlap."""

    operations: Ints
    middle: Floats  # in time
    end: Floats
    mode: Ints


class Aim(NamedTuple):
    """What a relaxation has in mind for every operation. A schedule made from it comes out later."""

    mode: Ints
    end: Ints


class Relaxation:
    """Routes the orders that have a window, around all others. Threads may share one."""

    def __init__(
        self,
        space: SearchSpace,
        known: Placement,
        orders: Orders,
        windows: Windows,
        resolution: Resolution,
        seconds: float,
    ) -> None:
        self.space = space
        self.settles = resolution.settles
        self._orders = orders
        self._resolution = resolution
        self._seconds = seconds
        self._queue = _queue(windows, resolution.boundaries)
        sizes, is_routed = np.diff(orders.begin), np.zeros(space.size, np.bool_)
        is_routed[orders.operations] = np.repeat(np.isin(np.arange(len(sizes)), windows.order), sizes)
        self._routed = np.flatnonzero(is_routed).astype(np.int32)
        self._most_steps = int(sizes[windows.order].max())
        self._grid = functools.cache(
            lambda: grid_of(space, resolution.boundaries, known, is_routed, resolution.sets_up_early)
        )

    @classmethod
    def within(
        cls, seconds: float, space: SearchSpace, known: Placement, orders: Orders, windows: Windows
    ) -> Self | None:
        """One whose runs take about this long, or None if that is too short to be of use."""
        resolution = resolution_for(space, known, orders, windows, seconds)
        return None if resolution is None else cls(space, known, orders, windows, resolution, seconds)

    def run(
        self, generator: np.random.Generator, keep_going: Callable[[int], bool], *, by_clock: bool
    ) -> Routing:
        """`keep_going` is told how many orders were routed. A run that it ends has rougher bookings."""
        grid, queue, began = self._grid(), self._queue.copy(), time.monotonic()
        router = empty_router(self._orders, self._most_steps, int((queue["last"] - queue["first"]).max()))
        arrays = self.space.problem, grid, zero_multipliers(grid), router, self._orders, queue
        turns, random = self._resolution.rounds * len(queue), random_state(generator)
        per_slice = math.ceil(turns / max(self._seconds / _SLICE_SECONDS, _FEWEST_SLICES))
        turn, progress = 0, 0.0
        while progress < 1 or turn < len(queue):
            take_turns(*arrays, self._resolution.settings(min(progress, 1)), turn, turn + per_slice, random)
            turn += per_slice
            progress = (time.monotonic() - began) / self._seconds if by_clock else turn / turns
            if not keep_going(per_slice):
                break
        routed = self._routed if turn >= len(queue) else self._routed[:0]
        routes, boundaries = router.routes[routed], self._resolution.boundaries
        start, end = boundaries[routes["start"]], boundaries[routes["end"]]
        return Routing(routed, (start + end) / 2, end, routes["mode"])


def _queue(windows: Windows, boundaries: Floats) -> Records:
    """The windows in ticks, in groups that begin within one mean window."""
    queue, width = np.zeros(len(windows.order), TURN), boundaries[1] - boundaries[0]
    queue["order"] = windows.order
    queue["first"] = np.floor((windows.start - boundaries[0]) / width)
    queue["last"] = np.minimum(np.ceil((windows.end - boundaries[0]) / width), len(boundaries) - 1)
    groups = (windows.start - windows.start[0]) // (windows.share * windows.length)
    _, begins, sizes = np.unique(groups, return_index=True, return_counts=True)
    queue["group_end"] = np.repeat(begins + sizes, sizes)
    queue["group_first"] = np.repeat(queue["first"][begins], sizes)
    queue["group_last"] = np.repeat(np.maximum.reduceat(queue["last"], begins), sizes)
    return queue


def aim_of(known: Placement, bookings: list[Routing]) -> Aim:
    mode, end = known.mode.copy(), known.end.copy()
    for part in bookings:
        mode[part.operations], end[part.operations] = part.mode, np.clip(part.end, 0, FOREVER)
    return Aim(mode, end)


def schedule_of(
    space: SearchSpace, known: Placement, bookings: list[Routing], generator: np.random.Generator
) -> Placement:
    """The cheapest of the bookings pushed apart, packed into gaps, and packed onto any machine.

    Packing around pins loses their order. Where durations differ much, the quickest machines are cheaper at
    first but dearer after annealing, as long steps land on slow ones.
    """
    middle, modes, timer = (known.start + known.end) / 2, known.mode.copy(), Timer(space.problem)
    for part in bookings:
        middle[part.operations], modes[part.operations] = part.middle, part.mode
    order = space.order_by(middle)
    timer.load(order, modes)
    solutions = [space.solution(timer.placement())]
    if not len(space.pinned):
        solutions.append(rebooked(space, timer, order, modes, generator))
        if space.duration_spread <= _MOST_SPREAD_TO_REASSIGN:
            solutions.append(rebooked(space, timer, order, np.full_like(modes, NONE), generator))
    return min(solutions, key=lambda solution: solution.cost).placement
