"""The ejection kernels behind a Python face."""

import copy
import time
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from glowshop_solver.engine.graph.ejection.adoption import adopt, eject_misfits
from glowshop_solver.engine.graph.ejection.attempts import attempt
from glowshop_solver.engine.graph.ejection.chains import try_placing
from glowshop_solver.engine.graph.ejection.parameters import HABITS, TACTICS, Habits, Tactics
from glowshop_solver.engine.graph.ejection.partial import empty_partial_plan
from glowshop_solver.engine.graph.ejection.targets import TargetDraw
from glowshop_solver.engine.graph.ejection.unplaced import gaps_of
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.randomness import random_state
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.model.arrays import Ints, Placement

# A visit to an operation takes about this long, and as long as this much of the annealer's work.
_SECONDS_PER_VISIT, _WORK_PER_VISIT = 5e-8, 2.5
_LEAST_SLICE_VISITS, _SLICE_VISITS = 5000, 200_000


class Effort(NamedTuple):
    """It ends after the work or at the deadline, whichever comes first."""

    work: float
    deadline: float
    keep_going: Callable[[int], bool]

    def halved(self) -> Self:
        return self._replace(work=self.work / 2, deadline=(time.monotonic() + self.deadline) / 2)

    def spend(self, run: Callable[[int], int]) -> None:
        """`run` takes a number of visits, and returns its evaluations: none once it has nothing to do."""
        visits_left = self.work / _WORK_PER_VISIT
        while (left := min(visits_left, (self.deadline - time.monotonic()) / _SECONDS_PER_VISIT)) > 0:
            visits = int(min(_LEAST_SLICE_VISITS + left, _SLICE_VISITS))
            evaluations = run(visits)
            visits_left -= visits
            if not (self.keep_going(evaluations) and evaluations):
                break


class Ejector:
    """Holds one plan. Each thread needs its own."""

    def __init__(self, space: SearchSpace) -> None:
        problem, self._space = space.problem, space
        self._timer = timer = Timer(problem)
        self._tactics = _tactics_for(space)
        self._ideal_ends = timer.plan.slots["ideal_end"][: space.size]
        np.clip(self._ideal_ends, 0, problem.horizon - 1, out=self._ideal_ends)
        pinned_ends = space.limits[space.pinned]
        self._ideal_ends[space.pinned] = pinned_ends
        gaps = gaps_of(problem, space.pinned, pinned_ends)
        self._trial = self._accepted = empty_partial_plan(problem, timer.plan, timer.times, gaps)
        self._soonest_ends, self._last_starts = self._reach()
        self._targets = TargetDraw(space, self._ideal_ends, self._soonest_ends)

    def _reach(self) -> tuple[Ints, Ints]:
        """If only pins were in the way: each operation's best end, and its last start within limits."""
        space, operations, times = self._space, self._space.problem.operations, self._timer.times
        order = space.order_by(operations["release"] * operations["pinned"])
        self._timer.load(order, operations["modes_begin"].copy())
        self._set_limits(space.limits, space.limits)
        eject_misfits(space.problem, self._trial, True)
        adopt(space.problem, self._trial)
        return np.maximum(times.early_end[: space.size], self._ideal_ends), times.start[: space.size].copy()

    def _set_limits(self, limits: Ints, deadlines: Ints) -> None:
        steps, deadlines = self._trial.steps, np.minimum(deadlines, self._space.problem.horizon - 1)
        steps[:] = self._trial.tally[:] = 0
        deadlines[self._space.pinned] = self._space.limits[self._space.pinned]
        steps["limit"][: len(limits)], steps["deadline"][: len(limits)] = (
            np.minimum(limits, deadlines),
            deadlines,
        )

    def load(self, order: Ints, modes: Ints) -> None:
        """Take up a plan that keeps its pins, to improve it."""
        space, timer = self._space, self._timer
        timer.load(order, modes)
        ends = timer.times.early_end[: space.size]
        self._set_limits(np.maximum(self._ideal_ends, ends), np.maximum(space.limits, ends))
        adopt(space.problem, self._trial)
        self._accepted = self._trial._replace(
            plan=timer.plan._replace(slots=timer.plan.slots.copy()),
            times=copy.deepcopy(timer.times),
            steps=self._trial.steps.copy(),
        )

    def improve(
        self, targets: Ints, temperature: float, effort: Effort, generator: np.random.Generator
    ) -> None:
        """Attempts set out from `targets`, which are in order of time."""
        problem, trial, accepted = self._space.problem, self._trial, self._accepted
        habits, random = _habits_for(self._space, temperature), random_state(generator)
        batches = self._targets.batches(targets, self._timer.times, generator)

        def make_attempts(visits: int) -> int:
            return attempt(
                problem, trial, accepted, next(batches), self._tactics, habits, temperature, visits, random
            )

        effort.spend(make_attempts)

    def mend(
        self, placement: Placement, deadlines: Ints, effort: Effort, generator: np.random.Generator
    ) -> bool:
        """Take up a plan that misses limits, and place the work in their way at any cost. True if all is."""
        space, trial, random = self._space, self._trial, random_state(generator)
        self._timer.load(space.order_by(np.minimum(placement.start, self._last_starts)), placement.mode)
        self._set_limits(np.maximum(self._soonest_ends, placement.end), deadlines)
        eject_misfits(space.problem, trial, False)
        adopt(space.problem, trial)
        effort.spend(lambda visits: try_placing(space.problem, trial, self._tactics, visits, random))
        return bool(trial.tally["unplaced"][0] == 0)

    def solution(self) -> Solution:
        """Of a whole plan, which must be loaded again afterwards."""
        space, timer = self._space, self._timer
        modes = timer.plan.slots["mode"][: space.size].copy()
        timer.load(space.order_by(timer.times.early_end[: space.size]), modes)
        return space.solution(timer.placement())


def _tactics_for(space: SearchSpace) -> Tactics:
    tariff = TACTICS.tariff._replace(
        machine_time=TACTICS.tariff.machine_time / space.typical_duration,
        ejected_time=TACTICS.tariff.ejected_time / space.typical_duration,
        cost=TACTICS.tariff.cost / space.typical_delay_cost,
    )
    return TACTICS._replace(
        tariff=tariff,
        largest_budget=TACTICS.largest_budget * space.typical_delay_cost,
        concession=TACTICS.concession * space.typical_delay_cost,
    )


def _habits_for(space: SearchSpace, temperature: float) -> Habits:
    heat = temperature / space.typical_delay_cost
    return HABITS._replace(
        stride=HABITS.stride * space.typical_duration * heat**HABITS.stride_power,
        worth=HABITS.worth * space.typical_delay_cost,
    )
