"""Cools the swarm again and again, and chooses where each cycle sets out from."""

import time
from dataclasses import replace

from glowshop_solver.engine.regimes import TINY_SHOP
from glowshop_solver.engine.space import Solution
from glowshop_solver.search.context import Context
from glowshop_solver.search.cooling.cycles import Cycle, cycles
from glowshop_solver.search.cooling.elite import Elite, breeding_suits
from glowshop_solver.search.cooling.graph import GraphAnnealing
from glowshop_solver.search.cooling.parameters import RESTARTS
from glowshop_solver.search.cooling.polishing import Polisher, polishing_share
from glowshop_solver.search.starts.origins import known_origins, own_origin, relaxations, relaxed_origins


class Restarts:
    def __init__(self, context: Context, *, is_warm: bool) -> None:
        self._context = context
        self._swarm = GraphAnnealing(context)
        self._polisher = Polisher(context)
        self._heat = RESTARTS.warm_start_heat if is_warm else 1.0
        # Whether the best plan comes from prices that had time to settle.
        self._is_best_settled = False

    def run(self, starts: list[Solution]) -> None:
        """Until the search ends. `starts` is sorted, best first."""
        context = self._context
        elite = Elite(context, self._swarm.annealer) if breeding_suits(context.space) else None
        for cycle in cycles(context):
            if not context.keep_going():
                return
            best = context.best or starts[0]
            self._swarm.guide_by(best)
            if context.space.problem.has_setups and context.space.size > TINY_SHOP and best.cost > 0:
                cycle = replace(cycle, hottest=min(cycle.hottest, RESTARTS.most_heat_with_setups * best.cost))
            ends = self._run_cycle(cycle, best, starts)
            if context.best is None:
                starts = sorted(starts + ends, key=lambda start: start.cost)[: len(starts)]
            elif elite:
                elite.admit([context.best, *ends])
                if context.best.cost >= best.cost:
                    elite.breed(cycle)

    def _run_cycle(self, cycle: Cycle, best: Solution, starts: list[Solution]) -> list[Solution]:
        deadline = time.monotonic() + cycle.seconds
        share = polishing_share(
            self._context,
            cycle,
            is_settled=self._is_best_settled,
            deadlines_bind=self._swarm.has_missed_deadlines,
        )
        if not share:
            return self._cool(cycle, best, starts)
        cooling, polishing = cycle.divided(share)
        return self._polisher.polish(self._cool(cooling, best, starts), polishing, deadline)

    def _cool(self, cycle: Cycle, best: Solution, starts: list[Solution]) -> list[Solution]:
        context = self._context
        # Another relaxation would agree on much the same, and the moves made since would be lost.
        if cycle.is_starved and self._is_best_settled:
            return self._swarm.cool([own_origin(best)] * cycle.size, cycle.without_relaxing())
        began, seconds = time.monotonic(), cycle.relaxation_seconds(context.options.threads)
        # A relaxation knows only mean setups, so it would undo a tour.
        if not context.space.is_tour and (parts := relaxations(context, best, cycle.size, seconds)):
            origins = relaxed_origins(context, best, cycle.size, parts)
            ends = self._swarm.cool(origins, cycle.after_relaxing(time.monotonic() - began))
            if context.best is not None and context.best is not best:
                self._is_best_settled = all(part.settles for part in parts)
            return ends
        cooler = replace(cycle, hottest=self._heat * cycle.hottest)
        ends = self._swarm.cool(known_origins(best, starts, cycle.size), cooler)
        self._heat = self._next_heat(has_improved=context.best is not best)
        return ends

    def _next_heat(self, *, has_improved: bool) -> float:
        """A cycle that does not get back to its start's cost has melted too much, unless it was frozen."""
        if self._context.space.size <= TINY_SHOP or self._heat < RESTARTS.least_heat:
            return 1.0
        return min(1.0, self._heat * RESTARTS.warmer) if has_improved else self._heat * RESTARTS.cooler
