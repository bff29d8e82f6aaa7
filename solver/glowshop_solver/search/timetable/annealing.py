"""The cycles in which timetables cool, and what the cooling loop does with them."""

import functools
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.space import Stage
from glowshop_solver.engine.timetable.state import HARDNESS, TimetableSnapshot
from glowshop_solver.model.arrays import NONE, Floats
from glowshop_solver.search.cooling.cycles import Cycle
from glowshop_solver.search.cooling.loop import Position, cool
from glowshop_solver.search.swarm.luciferin import Guidance
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.parameters import ANNEALING


class _Glowworm(NamedTuple):
    current: TimetableSnapshot
    best: TimetableSnapshot


class TimetableAnnealing:
    def __init__(self, incumbent: Incumbent, *, is_polishing: bool = False) -> None:
        """`is_polishing` keeps it too cool to melt a plan that another search has made."""
        self._hottest = ANNEALING.polishing_heat if is_polishing else ANNEALING.hottest
        self._incumbent, self._context, self._space = incumbent, incumbent.context, incumbent.space
        self._size = self._context.options.swarm.size or self._context.options.threads
        self._count = len(self._space.movable)
        self._cycles, self._insertions = 0, ANNEALING.first_insertions * self._count
        self.is_small = self._count < ANNEALING.small_plant

    def run_cycle(self, seconds_left: float) -> None:
        """Cool the best schedule once. Each cycle is longer than the last."""
        best = self._incumbent.best
        cool(self._context, self, [_Glowworm(best, best)] * self._size, self._cycle(seconds_left))
        growth = ANNEALING.growth if self._incumbent.is_feasible else ANNEALING.repair_growth
        self._insertions = min(growth * self._insertions, ANNEALING.most_insertions * self._count**2)
        self._cycles += 1

    def cool_from(self, starts: list[TimetableSnapshot], seconds: float) -> TimetableSnapshot:
        """One cycle of this length, from fresh schedules that need not be the best. Returns its own best."""
        if self._space.compiled.problem.has_downtimes and not self.is_small:
            self._hottest = ANNEALING.hottest_with_calendars
        seconds = max(min(seconds, self._context.seconds_left()), 1e-3)
        self._insertions = seconds * ANNEALING.insertions_per_second
        glowworms = [_Glowworm(one, one) for one in itertools.islice(itertools.cycle(starts), self._size)]
        ends = cool(self._context, self, glowworms, self._cycle(seconds))
        return min((glowworm.best for glowworm in ends), key=self._space.rank)

    def _cycle(self, seconds_left: float) -> Cycle:
        context, (hot, cold) = self._context, self._temperatures()
        cycle = Cycle(self._size, ANNEALING.fewest_stages, hot, cooling=hot / cold, quench=1)
        if context.is_repeatable:
            stages = min(cycle.stages, context.options.iteration_limit - context.iteration)
            return replace(cycle, stages=stages, stage_work=max(20_000, 20 * self._count))
        waves = math.ceil(self._size / context.options.threads)
        seconds = waves * self._insertions / ANNEALING.insertions_per_second
        seconds = seconds_left if seconds_left < ANNEALING.growth * seconds else seconds
        stages = max(cycle.stages, math.ceil(seconds / waves / ANNEALING.longest_stage))
        return replace(cycle, stages=stages, seconds=seconds)

    def _temperatures(self) -> tuple[float, float]:
        space, unit = self._space, self._space.typical_rate * self._space.typical_duration
        # Trading one broken limit for another takes a heat that ignores costs. A large plant tries without.
        if not self._incumbent.is_feasible and (self.is_small or self._cycles % 2):
            hot = ANNEALING.repair_heat[self.is_small] * HARDNESS * space.penalty * space.typical_duration
            return hot, hot / ANNEALING.repair_cooling
        reheating = ANNEALING.most_reheating ** self._context.generator.uniform(
            0, self.is_small and self._cycles > 2
        )
        return reheating * self._hottest * unit, ANNEALING.coldest * unit

    def position(self, glowworm: _Glowworm) -> Position:
        return Position(self._space.penalised_cost(glowworm.current), glowworm.current.bookings["start"])

    def prepare(self, glowworms: list[_Glowworm], stage: Stage) -> tuple[list[_Glowworm], Stage]:
        return glowworms, stage

    def fly(
        self, glowworms: list[_Glowworm], guidance: Guidance, distances: Floats, stage: Stage
    ) -> dict[int, _Glowworm]:
        """Timetables cannot be blended, so a step is the chance of taking the leader's."""
        flies = (guidance.leader != NONE) & (self._context.generator.random(self._size) < guidance.step)
        return {index: glowworms[guidance.leader[index]] for index in np.flatnonzero(flies).tolist()}

    def anneal(self, glowworms: list[_Glowworm], stage: Stage) -> list[_Glowworm]:
        return self._context.map(functools.partial(self._anneal, stage), glowworms)

    def _anneal(self, stage: Stage, glowworm: _Glowworm, generator: np.random.Generator) -> _Glowworm:
        inserter = self._incumbent.inserter()
        inserter.restore(glowworm.current)
        best = inserter.anneal(
            glowworm.best, stage, self._context.objective_ceiling, generator, self._context.keep_going
        )
        if best is not glowworm.best:
            self._incumbent.offer(best)
        return _Glowworm(inserter.snapshot(), best)
