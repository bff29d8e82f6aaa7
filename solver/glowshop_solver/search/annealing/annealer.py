"""Anneals one plan, or one part of its list, at one temperature."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glowshop_solver.problem.arrays import FOREVER, Ints
from glowshop_solver.search.annealing import moves
from glowshop_solver.search.annealing.chain import STATE, Chain, Snapshot, anneal
from glowshop_solver.search.annealing.edits import empty_draft
from glowshop_solver.search.annealing.prices import PRICE
from glowshop_solver.search.annealing.ripple import empty_ripple
from glowshop_solver.search.randomness import random_state
from glowshop_solver.search.shop import Shop, Solution
from glowshop_solver.timing.costs import total_rate
from glowshop_solver.timing.timer import Timer

# A rough speed, to plan by.
WORK_PER_SECOND = 5e7
_SLICE_WORK = 150_000
# Up to here, no move is judged by a short cut.
_MOST_OPERATIONS_WITHOUT_SHORT_CUTS = 30
WEIGHTS = [10, 10, 2, 12, 8, 2, 2]
KNOBS = np.array([8, .1, .5, .2, 1, 2, 3, 50, 1024, 20.])


class Stage(NamedTuple):
    """A stretch of annealing. It ends after the work or the seconds, whichever comes first."""

    temperature: float
    work: float
    seconds: float
    is_exact: bool


class Annealer:
    """Each thread needs its own."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._timer = timer = Timer(shop.problem)
        self._draft = empty_draft(timer.plan)
        self._ripple = empty_ripple(timer.times, shop.size)
        self._chain = Chain(
            state=np.zeros(1, STATE),
            kinds=_kinds_of_move(shop),
            prices=np.zeros(len(timer.plan.slots), PRICE),
            entries=np.zeros(shop.size, np.int64),
            best=Snapshot(*(np.zeros(shop.size, np.int32) for _ in Snapshot._fields)),
            stats=np.zeros(40, np.int32),
            knobs=KNOBS,
        )
        self._state = self._chain.state[0]
        self._state["reach"] = 2 * shop.typical_duration
        self._state["thrift"] = 1 / shop.typical_duration
        # A plan that costs more than this breaks a pin, and rounding would upset its exact timing.
        self._feasible_below = total_rate(shop.problem) * FOREVER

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
        self._draft.tally[["first_position", "last_position"]] = positions[0], positions[-1]
        state["renewals"], state["stale"], state["saving"], state["best_cost"] = 0, FOREVER, 0, record
        state["exact_below"] = self._feasible_below if stage.is_exact else 0
        state["margin"] = math.inf if self._shop.size <= _MOST_OPERATIONS_WITHOUT_SHORT_CUTS else 0
        chain = self._chain._replace(entries=self._chain.entries[: len(positions)])

        work_left = stage.work
        while work_left > 0 and (seconds_left := deadline - time.monotonic()) > 0:
            work = math.ceil(min(_SLICE_WORK, work_left, 1000 + seconds_left * WORK_PER_SECOND / 2))
            tried = anneal(timer.problem, self._draft, self._ripple, timer.network, chain, stage.temperature, work, random)
            state["margin"] = max(state["margin"], KNOBS[1] * state["saving"])
            work_left -= state["work"]
            if not keep_going(tried):
                break
        slots = timer.plan.slots[: self._shop.size]
        end = Snapshot(timer.plan.order.astype(np.int32), slots["mode"].copy(), slots["not_before"].copy())
        return end, self._chain.best if state["best_cost"] < record else None

    def solution(self, snapshot: Snapshot, is_exact: bool, keep_going: Callable[[], bool]) -> Solution:
        self._timer.load(*snapshot)
        if is_exact:
            self._timer.optimize(keep_going)
        return self._shop.solution(self._timer.placement())


def _kinds_of_move(shop: Shop) -> Ints:
    problem, weights = shop.problem, np.array(WEIGHTS)
    if len(problem.modes) == shop.size:
        weights[[moves.REASSIGN, moves.EXCHANGE]] = 0
    if not 1 < shop.size / shop.job_count <= 6:
        weights[moves.SWAP_JOBS] = 0
    if not (problem.has_downtimes and problem.dues["earliness_cost"].any()):
        weights[moves.HOLD] = 0
    return np.repeat(np.arange(len(weights), dtype=np.int32), weights)
