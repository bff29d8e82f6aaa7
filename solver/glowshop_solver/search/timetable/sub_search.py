"""Starts from the search on machine orders, which settles quickly which jobs should wait for which."""

import contextlib
import math
import time
from collections.abc import Sequence

import numpy as np

from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.model.arrays import NONE, Ints, Placement
from glowshop_solver.search.context import Context, HorizonReachedError, SubContext
from glowshop_solver.search.driver import search
from glowshop_solver.search.graph import GraphSearch
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.relaxed_plant import relaxed_plant, time_windows

# Inserting the relaxed solutions that the search passes on its way may take this share of its time.
_MOST_TIME_ON_INSERTING = 0.03
# Whether modes are kept, and the head start of urgent work.
_INSERTIONS = (True, 0.0), (False, 0.0), (True, 0.5), (False, 1.0)


class RelaxedSearch:
    """Rounds of search on the relaxed plant. Each keeps the rules that it leaves out near the last result."""

    def __init__(self, incumbent: Incumbent, anchor: Placement | None = None) -> None:
        self._incumbent, self._space, self._anchor = incumbent, incumbent.space, anchor
        self._plant = relaxed_plant(incumbent.space)
        self._best: Placement | None = None

    def resume(self) -> None:
        """Go on from the best schedule. On a machine with several places, the search chooses anew."""
        known, rows = self._space.solution(self._incumbent.best).placement, self._plant.modes
        relaxed_modes = np.full(len(self._space.problem.modes), NONE, np.int32)
        is_only = np.bincount(rows)[rows] == 1
        relaxed_modes[rows[is_only]] = np.flatnonzero(is_only)
        self._best = Placement(relaxed_modes[known.mode], known.start, known.end)

    @property
    def starts(self) -> Ints:
        """Of the best relaxed solution, or of the best schedule while there is none."""
        return self._incumbent.best.bookings["start"] if self._best is None else self._best.start

    def improve(self, share: float, seconds: float) -> tuple[float, float]:
        """Search on for a share of the seconds or iterations. Returns the cost, relaxed and as inserted."""
        outer = self._incumbent.context
        if not outer.keep_going():
            return 0.0, math.inf
        operations = self._plant.problem.operations.copy()
        operations["release"], deadlines = time_windows(self._space, self._best or self._anchor)
        space = SearchSpace(self._plant.problem._replace(operations=operations), deadlines)
        context = _SubSearch(self, outer, space, share, seconds)
        with contextlib.suppress(HorizonReachedError):
            search(GraphSearch(context), None, self._best)
        if context.best is None:
            return 0.0, math.inf
        self._best = context.best.placement
        return context.best.parts.total, self.insert(
            self._best, _INSERTIONS[: None if outer.keep_going() else 1]
        )

    def insert(self, relaxed: Placement, insertions: Sequence[tuple[bool, float]]) -> float:
        """Offer it with its own times, and in its order in these ways. Returns the cost of the best."""
        incumbent, modes = self._incumbent, self._plant.modes[relaxed.mode]
        results = [incumbent.inserter().follow(relaxed._replace(mode=modes))]
        incumbent.offer(results[0])
        for keeps_modes, head_start in insertions:
            results.append(
                incumbent.insert_by(relaxed.start, modes if keeps_modes else None, head_start, 1.0)
            )
        return self._space.cost(min(results, key=self._space.rank))

    def broken_lags(self) -> int:
        """How many maximum lags the last relaxed solution exceeds."""
        arcs, plan = self._space.problem.arcs, self._best
        return (
            int((plan.start[arcs["after"]] - plan.end[arcs["before"]] > arcs["max_lag"]).sum()) if plan else 0
        )


class _SubSearch(SubContext):
    """Its better schedules are inserted now and then."""

    def __init__(
        self, relaxed: RelaxedSearch, outer: Context, space: SearchSpace, share: float, seconds: float
    ) -> None:
        super().__init__(outer, space, share, seconds)
        self._relaxed = relaxed
        self._next_insertion = math.inf if self.is_repeatable else time.monotonic()

    def offer(self, solution: Solution) -> Solution:
        super().offer(solution)
        if self.best is solution and (began := time.monotonic()) >= self._next_insertion:
            self._next_insertion = math.inf
            self._relaxed.insert(solution.placement, _INSERTIONS[:1])
            self._next_insertion = began + (time.monotonic() - began) / _MOST_TIME_ON_INSERTING
        return solution
