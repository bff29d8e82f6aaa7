"""Cools one plan from a given temperature."""

from collections.abc import Callable

import numpy as np

from glowshop_solver.problem.arrays import FOREVER, Ints, Placement, Problem
from glowshop_solver.search.annealing import moves
from glowshop_solver.search.annealing.chain import STATE, Best, Chain, anneal
from glowshop_solver.search.annealing.edits import empty_draft
from glowshop_solver.search.annealing.focus import empty_focus
from glowshop_solver.search.randomness import random_state
from glowshop_solver.timing.costs import total_rate
from glowshop_solver.timing.timer import Timer

_SLICE = 1_000_000
_LEAST_STAGES = 12
WEIGHTS = [5, 5, 1, 6, 4, 1, 1, 1]
MARGIN = [0.5]


class Annealer:
    """Each thread needs its own. Operations from `movable` on keep their modes and stay last."""

    def __init__(self, problem: Problem, movable: int | None = None) -> None:
        count = len(problem.operations)
        movable = count if movable is None else movable
        self.timer = timer = Timer(problem)
        self._draft = empty_draft(timer.plan, movable)
        self._chain = Chain(
            state=np.zeros(1, STATE),
            kinds=_kinds_of_move(problem),
            accepted_end=timer.times.early_end.copy(),
            entries=np.zeros(movable, np.int64),
            focus=empty_focus(timer.plan),
            best=Best(*(np.zeros(count, np.int32) for _ in Best._fields)),
            stats=np.zeros(40, np.int32),
        )

    def improve(
        self,
        order: Ints,
        mode: Ints,
        temperatures: tuple[float, float],
        work: int,
        exact: bool,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
        good_enough: float,
    ) -> Placement:
        """The best schedule seen while cooling from the first temperature to the second."""
        timer, chain, random = self.timer, self._chain, random_state(generator)
        timer.load(order, mode)
        state = chain.state[0]
        state["accepted"], state["best_cost"], state["timing_gain"] = 0, np.inf, 0
        state["margin"] = MARGIN[0]
        # A plan that costs more than this breaks a pin, and rounding would upset its exact timing.
        state["exact_below"] = total_rate(timer.problem) * FOREVER if exact else 0
        stages = max(_LEAST_STAGES, work // _SLICE)
        for temperature in np.geomspace(*temperatures, stages).tolist():
            arrays = timer.problem, self._draft, timer.times, timer.network, chain
            tried = anneal(*arrays, temperature, max(1, work // stages), random)
            if not keep_going(tried) or state["best_cost"] <= good_enough:
                break
        timer.load(*chain.best)
        timer.optimize(lambda: keep_going(0))
        return timer.placement()


def _kinds_of_move(problem: Problem) -> Ints:
    weights = np.array(WEIGHTS)
    if len(problem.modes) == len(problem.operations):
        weights[[moves.REASSIGN, moves.EXCHANGE]] = 0
    if not (problem.has_downtimes and problem.dues["earliness_cost"].any()):
        weights[moves.HOLD] = 0
    return np.repeat(np.arange(len(weights), dtype=np.int32), weights)
