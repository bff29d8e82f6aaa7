"""A run in which more and more work has its true place, and the rest is routed around it."""

import numpy as np

from glowshop_solver.model.arrays import FOREVER, Ints, Placement
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.search.starts.relaxation.multipliers import zero_multipliers
from glowshop_solver.search.starts.relaxation.routes import ROUTE
from glowshop_solver.search.starts.relaxation.runner import Relaxation, Run, queue_of
from glowshop_solver.search.starts.relaxation.windows import Windows
from glowshop_solver.search.starts.relaxation.workers import Partition, enter_routes

# In typical rates: the price of a slot in which fixed work leaves less than this share of a unit.
_BARRIER, _LEAST_ROOM = 100, 0.4
# An order that is overtaken keeps this share of its window's length.
_KEPT_WINDOW = 0.7


class FixingRun(Run):
    def __init__(self, relaxation: Relaxation, generator: np.random.Generator) -> None:
        super().__init__(relaxation, generator, None)
        self._fixed = zero_multipliers(self._grid)
        self._setup_slots = np.zeros(len(self._grid.calendars), np.int32)
        np.maximum.at(self._setup_slots, self._grid.demands["machine"], self._grid.demands["setup_slots"])
        self._raise_barriers()

    def fix(self, is_fixed: Mask, plan: Placement, crews: Column, releases: Column, front: float) -> int:
        """Hold work as planned, and route the rest from the front on. Returns how many orders remain."""
        grid, routes = self._grid, self._router.routes
        fixed = np.flatnonzero(is_fixed & self._is_own & ~routes["is_fixed"]).astype(np.int32)
        old, new = routes[fixed], np.zeros(len(fixed), ROUTE)
        new["mode"], new["crew"], new["is_taken"], new["is_fixed"] = (
            plan.mode[fixed],
            crews[fixed],
            True,
            True,
        )
        new["start"], new["end"] = self._ticks(plan.start[fixed]), self._ticks(plan.end[fixed])
        demands = grid.demands[new["mode"]]
        calendars = grid.calendars[demands["machine"]]
        new["first_slot"] = np.maximum(grid.slots_before[calendars, new["start"]] - demands["setup_slots"], 0)
        new["last_slot"] = grid.slots_before[calendars, new["end"]]
        new["opening"] = grid.tick_of[calendars, np.minimum(new["first_slot"], grid.ticks - 1)]
        routes[fixed] = new
        for multipliers, entries in (self._multipliers, old), (self._fixed, np.zeros_like(old)):
            enter_routes(grid, multipliers, routes, Partition(fixed, fixed, entries, FOREVER))
        ready = self._ticks(np.maximum(releases, int(front)))
        self._grid = grid._replace(releases=np.maximum(self._relaxation.grid.releases, ready))
        self._raise_barriers()

        # Only setups may still go before the front.
        slots = grid.slots_before[grid.calendars, self._ticks(np.array([front]))] - self._setup_slots
        openings = grid.tick_of[grid.calendars, np.clip(slots, 0, grid.ticks - 1)][self._setup_slots > 0]
        # Fixed work may overlap by rounding, which would drive the prices of the past up without end.
        for row, slot in enumerate(np.maximum(slots, 0).tolist()):
            self._multipliers.prices[row, :slot], self._multipliers.load[row, :slot] = 0, 1
        return self._queue_open_orders(is_fixed, float(self._boundaries[openings].min(initial=front)))

    def _queue_open_orders(self, is_fixed: Mask, since: float) -> int:
        orders, windows = self._relaxation.orders, self._windows
        is_open = ~np.logical_and.reduceat(is_fixed[orders.operations], orders.begin[:-1])[windows.order]
        if not is_open.any() or since >= self._boundaries[-2]:
            return 0
        start, room = np.maximum(windows.start, since), (self._longest - 2) * np.diff(self._boundaries[:2])
        end = np.maximum(windows.end, start + np.minimum(_KEPT_WINDOW * (windows.end - windows.start), room))
        self._queue = queue_of(
            Windows(windows.order[is_open], start[is_open], end[is_open]), self._boundaries
        )
        self._turn = len(self._queue)
        return self._turn

    def _raise_barriers(self) -> None:
        ticks = self._grid.ticks
        is_full = self._fixed.load[:, :ticks] > 1 - _LEAST_ROOM * self._grid.scales[:, None]
        np.multiply(is_full, np.float32(_BARRIER), out=self._multipliers.barriers[:, :ticks])

    def _ticks(self, times: Ints | Column) -> Ints:
        width = self._boundaries[1] - self._boundaries[0]
        return np.asarray(np.clip((times - self._boundaries[0]) / width + 0.5, 0, self._grid.ticks), np.int32)
