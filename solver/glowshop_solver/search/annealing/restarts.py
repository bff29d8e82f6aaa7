"""Cools the swarm again and again, and chooses where each cycle sets out from."""

import functools
import time
from dataclasses import replace

from glowshop_solver.search.annealing.cooling import CoolingSwarm
from glowshop_solver.search.annealing.cycles import Cycle, cycles
from glowshop_solver.search.annealing.elite import Elite, breeding_suits
from glowshop_solver.search.annealing.mending import mend_by_annealing
from glowshop_solver.search.context import Context
from glowshop_solver.search.regimes import TINY_SHOP
from glowshop_solver.search.space import Solution
from glowshop_solver.search.starts.origins import known_origins, own_origin, relaxations, relaxed_origins
from glowshop_solver.search.tabu.pins import can_mend_pins, mend_pins

# Shares of a cycle's temperatures, when it goes on from a known plan, and the factors that adapt them.
_WARM_START_HEAT, _LEAST_HEAT = 0.1, 0.01
_WARMER, _COOLER = 1.5, 0.4
# A cycle that takes this share of the time left is among the last. Of its time, pins are mended for a share.
_LATE_CYCLE_SHARE, _MENDING_SHARE = 0.15, 0.3


class Restarts:
    def __init__(self, context: Context, *, is_warm: bool) -> None:
        self._context = context
        self._swarm = CoolingSwarm(context)
        self._heat = _WARM_START_HEAT if is_warm else 1.0
        # Whether the best plan comes from prices that had time to settle.
        self._is_best_settled = False
        self._has_relaxed = False
        # While this is the best plan, no cycle has kept every pin on its own.
        self._mended: Solution | None = None

    def run(self, starts: list[Solution]) -> None:
        """Until the search ends. `starts` is sorted, best first."""
        context = self._context
        elite = Elite(context, self._swarm.annealer) if breeding_suits(context.space) else None
        for cycle in cycles(context):
            if not context.keep_going():
                return
            best = context.best or starts[0]
            self._swarm.guide_by(best)
            mending_seconds = self._mending_seconds(cycle)
            if mending_seconds and not context.is_repeatable:
                cycle = replace(cycle, seconds=min(cycle.seconds, context.seconds_left() - mending_seconds))
            ends = self._run_cycle(cycle, best, starts)
            if context.best is self._mended:
                starts = sorted(starts + ends, key=lambda start: start.cost)[: len(starts)]
                if mending_seconds:
                    self._mend_pins(starts, ends, mending_seconds)
            elif elite and context.best is not None:
                elite.admit([context.best, *ends])
                if context.best.cost >= best.cost:
                    elite.breed(cycle)

    def _run_cycle(self, cycle: Cycle, best: Solution, starts: list[Solution]) -> list[Solution]:
        context = self._context
        # Without relaxations, as in a replan, cycles go on from the best anyway, and at a heat that suits it.
        if cycle.is_refining and self._has_relaxed:
            return self._swarm.cool([own_origin(best)] * cycle.size, cycle.after_relaxing(0))
        # Another relaxation would agree on much the same, and the moves made since would be lost.
        if cycle.is_starved and self._is_best_settled:
            return self._swarm.cool([own_origin(best)] * cycle.size, cycle.without_relaxing())
        began, seconds = time.monotonic(), cycle.relaxation_seconds(context.options.threads)
        if parts := relaxations(context, best, cycle.size, seconds):
            origins, self._has_relaxed = relaxed_origins(context, best, cycle.size, parts), True
            ends = self._swarm.cool(origins, cycle.after_relaxing(time.monotonic() - began))
            if context.best is not None and context.best is not best:
                self._is_best_settled = all(part.settles for part in parts)
            return ends
        cooler = replace(cycle, hottest=self._heat * cycle.hottest)
        ends = self._swarm.cool(known_origins(best, starts, cycle.size), cooler)
        self._heat = self._next_heat(has_improved=context.best is not best)
        return ends

    def _mending_seconds(self, cycle: Cycle) -> float:
        """What to keep for mending a cycle's plans. That spoils their cost, so only late ones get any."""
        context = self._context
        is_late = context.is_repeatable or cycle.seconds > _LATE_CYCLE_SHARE * context.seconds_left()
        if not (is_late and len(context.space.pinned) and context.best is self._mended):
            return 0
        return _MENDING_SHARE * min(cycle.task_seconds(context.options.threads), context.seconds_left())

    def _mend_pins(self, starts: list[Solution], ends: list[Solution], seconds: float) -> None:
        context, threads = self._context, self._context.options.threads
        if context.best is None and can_mend_pins(context.space):
            context.map(functools.partial(mend_pins, context, seconds), starts[:threads])
        else:
            context.map(functools.partial(mend_by_annealing, context, seconds), (ends * threads)[:threads])
        self._mended = context.best

    def _next_heat(self, *, has_improved: bool) -> float:
        """A cycle that does not get back to its start's cost has melted too much, unless it was frozen."""
        if self._context.space.size <= TINY_SHOP or self._heat < _LEAST_HEAT:
            return 1.0
        return min(1.0, self._heat * _WARMER) if has_improved else self._heat * _COOLER
