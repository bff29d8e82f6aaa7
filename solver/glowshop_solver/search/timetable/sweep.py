"""Turns a relaxation into a schedule, from the first hours to the last.

A few minutes of rounding can cost a shift, and such delays would pile up. So only the next operations are
inserted, and then the rest is routed anew around their true places.
"""

import math
import time
from typing import Self

import numpy as np

from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.engine.timetable.annealing.inserter import Inserter
from glowshop_solver.engine.timetable.state import TimetableSnapshot
from glowshop_solver.model.arrays import FOREVER, Floats, Placement
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.search.starts.guidance import guided
from glowshop_solver.search.starts.relaxation.fixing import FixingRun
from glowshop_solver.search.starts.relaxation.orders import orders_of
from glowshop_solver.search.starts.relaxation.outcome import Routing
from glowshop_solver.search.starts.relaxation.rules import Rules
from glowshop_solver.search.starts.relaxation.runner import Relaxation
from glowshop_solver.search.starts.relaxation.windows import windows_of
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.parameters import SWEEP
from glowshop_solver.search.timetable.relaxed_plant import with_late_rates


class Sweep:
    """Threads may share one."""

    def __init__(self, incumbent: Incumbent, rules: Rules, relaxation: Relaxation, known: Placement) -> None:
        self._incumbent, self._space, self._context = incumbent, incumbent.space, incumbent.context
        self._rules, self._relaxation, self._known = rules, relaxation, known
        arcs = self._space.problem.arcs
        self._before, self._after, self._lags = (arcs[name].copy() for name in ("before", "after", "lag"))
        self._tied = arcs[arcs["max_lag"] < FOREVER]

    @classmethod
    def within(cls, seconds: float, incumbent: Incumbent) -> Self | None:
        """One that takes about this long, or None if that is too short for prices to settle."""
        space, operations, best = incumbent.space, incumbent.space.problem.operations, incumbent.best
        if seconds < SWEEP.least_seconds * space.size:
            return None
        known = space.solution(best)
        routed = SearchSpace(
            with_late_rates(space.compiled.problem, operations, math.inf), operations["deadline"]
        )
        routed = guided(routed, known) if space.problem.makespan_cost > 0 else routed
        orders, rules = orders_of(routed), Rules(space)
        windows, seconds = (
            windows_of(routed, orders, known.placement),
            seconds * SWEEP.settling_share / SWEEP.progress,
        )
        relaxation = Relaxation.within(seconds, routed, known.placement, orders, windows, rules=rules)
        return cls(incumbent, rules, relaxation, known.placement) if relaxation else None

    def run(self, seconds: float, generator: np.random.Generator) -> TimetableSnapshot | None:
        """Offer the incumbent a schedule, unless stopped. A repeatable search counts rounds, not seconds."""
        context, space, deadline = self._context, self._space, time.monotonic() + seconds
        run, inserter = FixingRun(self._relaxation, generator), self._incumbent.inserter()
        run.settle(context.keep_going, by_clock=not context.is_repeatable, until=SWEEP.progress)
        inserter.clear()
        inserter.insert(space.plain.pinned, postpones=False)
        bookings, is_fixed = inserter.table.bookings, np.zeros(space.size, np.bool_)
        plan = Placement(bookings["mode"], bookings["start"], bookings["end"])
        rounds = self._relaxation.resolution.rounds * SWEEP.progress * (1 / SWEEP.settling_share - 1)
        batches = math.ceil(min(space.size / SWEEP.batch, SWEEP.most_batches, rounds))
        for left in range(batches, 0, -1):
            if not context.keep_going():
                return None
            front = self._insert_next(inserter, run.routing(), is_fixed, 1 / left)
            crews = self._rules.crews_of(plan.mode, inserter.crews)
            orders = run.fix(is_fixed, plan, crews, self._releases(is_fixed, plan), front)
            # Ever fewer orders remain, and take ever less time.
            until = time.monotonic() + (deadline - time.monotonic()) * 2 / (left + 1)
            for _ in range(math.ceil(rounds / batches) if context.is_repeatable else FOREVER):
                if orders:
                    run.play(orders, SWEEP.progress)
                if not (
                    orders
                    and context.keep_going(orders)
                    and (context.is_repeatable or time.monotonic() < until)
                ):
                    break
        self._incumbent.offer(swept := inserter.spend_slack())
        return swept

    def _insert_next(self, inserter: Inserter, routing: Routing, is_fixed: Mask, share: float) -> float:
        """Insert this share of the remaining work, and fix it. Returns the time that has been reached."""
        space, known, hints = self._space, self._known, inserter.table.hints
        start, end, mode = known.start.astype(np.float64), known.end.astype(np.float64), known.mode.copy()
        crew, routed = np.zeros(space.size, np.int64), routing.operations
        start[routed], end[routed] = 2 * routing.middle - routing.end, routing.end
        mode[routed], crew[routed] = routing.mode, routing.crew
        order = space.plain.order_by(np.where(is_fixed, -FOREVER, start))
        order = order[~is_fixed[order]]
        count, is_next = math.ceil(share * len(order)), np.zeros(space.size, np.bool_)
        is_next[order[:count]], front = True, float(start[order[count:]].min(initial=FOREVER))
        self._keep_maximum_lags(inserter, is_fixed, is_next, start, end)
        is_fixed |= is_next
        order = order[is_next[order] & ~inserter.table.bookings["is_inserted"][order]]
        least_ends = np.minimum(end[order], space.problem.operations["first_free_end"][order])
        hints["least_end"][order] = np.maximum(hints["least_end"][order], least_ends)
        hints["latest_end"][order] = np.minimum(
            end[order] + SWEEP.tolerance * space.typical_duration, FOREVER - 1
        )
        inserter.ask_for(order, mode[order], self._rules.resources_of(mode[order], crew[order]))
        inserter.insert(order, 1.0, postpones=False)
        return front

    def _keep_maximum_lags(
        self, inserter: Inserter, is_fixed: Mask, is_next: Mask, start: Floats, end: Floats
    ) -> None:
        """Both steps of one must be inserted together, and so must all that the later one waits for."""
        tied, hints, ahead = self._tied, inserter.table.hints, True
        while len(tied) and ahead:
            is_open = ~(is_next | is_fixed)
            later = tied["after"][is_next[tied["before"]] & is_open[tied["after"]]]
            added = np.append(later, self._before[is_next[self._after] & is_open[self._before]])
            is_next[added], ahead = True, len(added) > 0
            hints["not_before"][added] = start[added] - self._space.typical_duration / 4
        tied = tied[is_next[tied["before"]] & ~inserter.table.bookings["is_inserted"][tied["before"]]]
        least_ends = np.minimum(start[tied["after"]] - tied["max_lag"], end[tied["before"]])
        np.maximum.at(hints["least_end"], tied["before"], least_ends.astype(np.int32))

    def _releases(self, is_fixed: Mask, plan: Placement) -> Column:
        releases, arcs = np.zeros(len(is_fixed), np.int64), is_fixed[self._before] & ~is_fixed[self._after]
        np.maximum.at(releases, self._after[arcs], plan.end[self._before[arcs]] + self._lags[arcs])
        return releases
