"""Runs a relaxation in slices, on one thread or on several."""

import functools
import math
import time
from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.randomness import random_state
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Floats, Placement, Records
from glowshop_solver.search.starts.relaxation.grid import Grid, grid_of
from glowshop_solver.search.starts.relaxation.multipliers import zero_multipliers
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.outcome import Routing
from glowshop_solver.search.starts.relaxation.resolution import Resolution, resolution_for
from glowshop_solver.search.starts.relaxation.rounds import TURN, take_turns
from glowshop_solver.search.starts.relaxation.routes import ROUTE, empty_router
from glowshop_solver.search.starts.relaxation.rules import Rules
from glowshop_solver.search.starts.relaxation.windows import Windows
from glowshop_solver.search.starts.relaxation.workers import Worker, partition_of

_SLICE_SECONDS = 0.003
# The settings change only between slices.
_FEWEST_SLICES = 20
# Of those planned. Due dates that stand for a makespan may be out of reach, and then prices rise without end.
_MOST_ROUNDS_FOR_MAKESPAN = 0.8
# With more workers, too many orders would move unseen. Their speed is about this power of their number.
_MOST_WORKERS, _FEWEST_ORDERS_PER_WORKER, _WORKERS_POWER = 4, 40, 0.75


class Relaxation:
    """Routes the orders that have a window, around all others. It can be run many times at once."""

    def __init__(
        self,
        space: SearchSpace,
        known: Placement,
        orders: Orders,
        windows: Windows,
        resolution: Resolution,
        seconds: float,
        workers: int,
        rules: Rules | None,
    ) -> None:
        self.space, self.orders, self.windows, self.resolution = space, orders, windows, resolution
        self.workers, self.settles, self.seconds = workers, resolution.settles, seconds
        self.is_routed = _have_windows(orders, windows)
        self._known, self._rules = known, rules

    @functools.cached_property
    def grid(self) -> Grid:
        space, boundaries = self.space, self.resolution.boundaries
        plain = grid_of(space, boundaries, self._known, self.is_routed, self.resolution.sets_up_early)
        return self._rules.add_to(plain, space, boundaries) if self._rules else plain

    @classmethod
    def within(
        cls,
        seconds: float,
        space: SearchSpace,
        known: Placement,
        orders: Orders,
        windows: Windows,
        threads: int = 1,
        rules: Rules | None = None,
    ) -> Self | None:
        """One whose runs take about this long on so many threads, or None if that is too short to help."""
        workers = max(1, min(threads, _MOST_WORKERS, len(windows.order) // _FEWEST_ORDERS_PER_WORKER))
        resolution = resolution_for(space, known, orders, windows, seconds * workers**_WORKERS_POWER, rules)
        return (
            None
            if resolution is None
            else cls(space, known, orders, windows, resolution, seconds, workers, rules)
        )

    def team(self) -> list[Worker | None]:
        """For one run; they must all be taken at the same time. A thread on its own needs none."""
        if self.workers == 1:
            return [None]
        common, routes = zero_multipliers(self.grid), np.zeros(self.space.size, ROUTE)
        return [Worker(number, routes, common.prices, common.levels) for number in range(self.workers)]

    def run(
        self,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
        *,
        by_clock: bool,
        worker: Worker | None = None,
    ) -> Routing:
        """`keep_going` is told how many orders were routed. A run that it ends has rougher bookings."""
        run = Run(self, generator, worker)
        run.settle(keep_going, by_clock=by_clock)
        return run.routing()


class Run:
    """One thread's routes and prices."""

    def __init__(self, relaxation: Relaxation, generator: np.random.Generator, worker: Worker | None) -> None:
        self._relaxation, self._boundaries = relaxation, relaxation.resolution.boundaries
        grid, orders = relaxation.grid, relaxation.orders
        share = slice(worker.number, None, relaxation.workers) if worker else slice(None)
        self._windows = windows = Windows._make(each[share] for each in relaxation.windows)
        self._queue, self._is_own = queue_of(windows, self._boundaries), _have_windows(orders, windows)
        self._longest = int((self._queue["last"] - self._queue["first"]).max())
        self._grid, self._multipliers = grid, zero_multipliers(grid)
        self._router = empty_router(
            grid, orders, int(np.diff(orders.begin)[windows.order].max()), self._longest
        )
        if worker:
            self._multipliers = self._multipliers._replace(prices=worker.prices, levels=worker.levels)
            self._router = self._router._replace(routes=worker.routes)
        rows = np.arange(len(grid.reserved), dtype=np.int32)[share].copy()
        foreign = np.flatnonzero(relaxation.is_routed & ~self._is_own).astype(np.int32)
        self._partition = partition_of(rows, foreign, len(self._queue))
        self._random, self._turn = random_state(generator), 0

    def settle(self, keep_going: Callable[[int], bool], *, by_clock: bool, until: float = 1.0) -> None:
        """Play the rounds, from the first up to this share of them."""
        relaxation, began = self._relaxation, time.monotonic()
        turns, progress = relaxation.resolution.rounds * len(self._queue), 0.0
        per_slice = math.ceil(turns / max(relaxation.seconds / _SLICE_SECONDS, _FEWEST_SLICES))
        while progress < until or self._turn < len(self._queue):
            self.play(per_slice, min(progress, 1))
            progress = self._turn / turns
            if by_clock:
                by_rounds = (
                    progress / _MOST_ROUNDS_FOR_MAKESPAN * (relaxation.space.problem.makespan_cost > 0)
                )
                progress = max((time.monotonic() - began) / relaxation.seconds, by_rounds)
            if not keep_going(per_slice):
                break

    def play(self, turns: int, progress: float) -> None:
        relaxation, first = self._relaxation, self._turn
        tables = relaxation.space.problem, self._grid, self._multipliers, self._router, relaxation.orders
        settings, self._turn = relaxation.resolution.settings(progress), first + turns
        take_turns(*tables, self._queue, self._partition, settings, first, self._turn, self._random)

    def routing(self) -> Routing:
        routed = np.flatnonzero(self._is_own & (self._turn >= len(self._queue))).astype(np.int32)
        routes = self._router.routes[routed]
        start, end = self._boundaries[routes["start"]], self._boundaries[routes["end"]]
        return Routing(routed, (start + end) / 2, end, routes["mode"], routes["crew"])


def _have_windows(orders: Orders, windows: Windows) -> NDArray[np.bool_]:
    """By operation."""
    sizes, is_routed = np.diff(orders.begin), np.zeros(len(orders.operations), np.bool_)
    is_routed[orders.operations] = np.repeat(np.isin(np.arange(len(sizes)), windows.order), sizes)
    return is_routed


def queue_of(windows: Windows, boundaries: Floats) -> Records:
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
