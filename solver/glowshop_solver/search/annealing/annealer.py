"""Anneals one plan, or one part of its list, at one temperature."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glowshop_solver.problem.arrays import FOREVER
from glowshop_solver.search.annealing.chain import anneal
from glowshop_solver.search.annealing.edits import empty_draft
from glowshop_solver.search.annealing.mix import kinds_of_move
from glowshop_solver.search.annealing.prices import PRICE
from glowshop_solver.search.annealing.ripple import empty_ripple
from glowshop_solver.search.annealing.state import STATE, Chain, Snapshot
from glowshop_solver.search.randomness import random_state
from glowshop_solver.search.space import SearchSpace, Solution
from glowshop_solver.timing.costs import total_rate
from glowshop_solver.timing.timer import Timer

# A rough speed, to plan by.
WORK_PER_SECOND = 5e7
_LEAST_SLICE_WORK, _SLICE_WORK = 1000, 300_000
_OVERSHOOT = 1.1
# With up to this many operations, there is time to judge every move by its true cost.
TINY_SHOP = 30


class Stage(NamedTuple):
    """A stretch of annealing. It ends after the work or the seconds, whichever comes first."""

    temperature: float
    work: float
    seconds: float
    is_exact: bool
    margin: float = 0.0  # a move that quick timing finds this much too dear is still timed exactly
    speed_bias: float = 0.0  # a mode slower by a typical duration counts as worse by this many temperatures


class Annealer:
    """Each thread needs its own."""

    def __init__(self, space: SearchSpace) -> None:
        self._space = space
        self._timer = timer = Timer(space.problem)
        self._draft = empty_draft(timer.plan)
        self._ripple = empty_ripple(timer.times, space.size)
        self._chain = Chain(
            state=np.zeros(1, STATE),
            kinds=kinds_of_move(space),
            prices=np.zeros(len(timer.plan.slots), PRICE),
            exact_end=timer.times.end.copy(),
            first_guess=timer.times.early_end.copy(),
            entries=np.zeros(space.size, np.int64),
            best=Snapshot(*(np.zeros(space.size, np.int32) for _ in Snapshot._fields)),
        )
        self._work_per_second = WORK_PER_SECOND
        self._state = self._chain.state[0]
        self._state["has_pins"] = len(space.pinned) > 0
        self._state["reach"] = 2 * space.typical_duration
        # A plan that costs more than this breaks a pin, and rounding would upset its exact timing.
        self._feasible_below = total_rate(space.problem) * FOREVER

    def run(
        self,
        start: Snapshot,
        positions: range,
        stage: Stage,
        record: float,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
    ) -> tuple[Snapshot, Snapshot | None]:
        """Returns the plan at the end of the stage, and the best one if that costs less than the record."""
        timer, state, random = self._timer, self._state, random_state(generator)
        deadline = time.monotonic() + stage.seconds
        timer.load(*start)
        # Another thread may use up the slack of the operations before this part, so take them to be late.
        earlier = start.order[: positions.start]
        timer.plan.slots["not_before"][earlier] = timer.times.start[earlier]
        self._draft.tally[["first_position", "last_position"]] = positions[0], positions[-1]
        state["renewals"], state["stale"], state["saving"], state["best_cost"] = 0, FOREVER, 0, record
        state["margin"] = math.inf if self._space.size <= TINY_SHOP else stage.margin
        state["trusts_guesses"] = self._space.size > TINY_SHOP and not stage.is_exact
        state["speed_bias"] = stage.speed_bias / self._space.typical_duration
        state["exact_below"] = self._feasible_below if stage.is_exact else 0
        chain = self._chain._replace(entries=self._chain.entries[: len(positions)])
        arrays = timer.problem, self._draft, self._ripple, timer.network, chain

        work_left = stage.work
        while work_left > 0 and (began := time.monotonic()) < deadline:
            # Each call needs the GIL, so the last rather ends a little late than leaves a rest.
            in_time = _OVERSHOOT * (deadline - began) * self._work_per_second
            work = math.ceil(min(_SLICE_WORK, work_left, _LEAST_SLICE_WORK + in_time))
            tried = anneal(*arrays, stage.temperature, work, random)
            work_left -= state["work"]
            self._work_per_second = state["work"] / max(time.monotonic() - began, 1e-6)
            if not keep_going(tried):
                break
        slots = timer.plan.slots[: self._space.size]
        end = Snapshot(timer.plan.order.astype(np.int32), slots["mode"].copy(), slots["not_before"].copy())
        return end, self._chain.best if state["best_cost"] < record else None

    def solution(self, snapshot: Snapshot, is_exact: bool, keep_going: Callable[[], bool]) -> Solution:
        self._timer.load(*snapshot)
        if is_exact:
            self._timer.optimize(keep_going)
        return self._space.solution(self._timer.placement())
