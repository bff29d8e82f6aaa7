"""What the threads of one search share: its limits, its best schedule and its counters."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from glowshop.v1 import schedule_pb2
from glowshop.v1.schedule_pb2 import StopReason
from glowshop.v1.search_pb2 import SolveOptions, SwarmFigures
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.search.proving import Prover

Item = TypeVar("Item")
Result = TypeVar("Result")

# Sums of the same rates in another order differ by less than this share.
ROUNDING = 1e-12


class HorizonReachedError(Exception):
    """A plan runs past the time to which the calendars were expanded."""


class Context:
    def __init__(
        self,
        space: SearchSpace,
        options: SolveOptions,
        lower_bound: float,
        deadline: float,
        stop: threading.Event,
    ) -> None:
        self.space = space
        self.options = options
        self.lower_bound = lower_bound
        self.prover: Prover | None = None
        self.deadline = deadline
        self.generator = np.random.default_rng(options.seed)
        self.best: Solution | None = None
        self.nearest: Solution | None = None  # the best that is not admitted
        self.objective_ceiling = math.inf
        self.iteration = 0
        self.evaluations = 0
        self.figures = SwarmFigures()
        self.reason: StopReason.ValueType = schedule_pb2.STOP_REASON_UNSPECIFIED
        # Set by the first schedule, and again when the search ends.
        self.news = threading.Event()
        self._stop = stop
        self._lock = threading.Lock()
        self._pool = ThreadPoolExecutor(options.threads, thread_name_prefix="glowshop-search")
        self._tasks_given = 0
        self._task = threading.local()
        self._best_task = 0
        self._best_iteration = 0

    @property
    def good_enough(self) -> float:
        """The cost at which a local search need not go on."""
        return max(self.lower_bound, self.options.target_objective) * (1 + ROUNDING)

    @property
    def is_repeatable(self) -> bool:
        """Under an iteration limit the result must not depend on the clock or on which thread is faster."""
        return self.options.iteration_limit > 0

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def end(self, reason: StopReason.ValueType) -> None:
        self.reason = self.reason or reason

    def keep_going(self, evaluations: int = 0) -> bool:
        """Called between slices of work, with the evaluations that the slice made."""
        with self._lock:
            self.evaluations += evaluations
        if self._stop.is_set():
            self.end(schedule_pb2.STOP_REASON_STOPPED)
        elif self.seconds_left() <= 0:
            self.end(schedule_pb2.STOP_REASON_TIME_LIMIT)
        elif self.prover and self.best and not (self.is_repeatable or self.reason):
            self.prover.advance_by_clock(self.best.parts.objective)
            self._adopt_bound(self.prover)
        return not self.reason

    def _adopt_bound(self, prover: Prover) -> None:
        if prover.bound.value > self.lower_bound:
            self.lower_bound = prover.bound.value
            self.check_goals()

    def admits(self, solution: Solution) -> bool:
        """Whether the solution may be returned."""
        return (
            self.space.keeps_pins(solution.placement)
            and not (solution.excess and self.space.has_hard_deadlines)
            and solution.parts.objective <= self.objective_ceiling
            and solution.placement.end.max() <= self.space.problem.horizon
        )

    def stay_below(self, previous: Solution) -> None:
        """A saving in move costs must not buy a plan that is worse than doing nothing."""
        if self.space.keeps_pins(previous.placement) and not previous.excess:
            self.objective_ceiling = previous.parts.objective * (1 + ROUNDING)

    def offer(self, solution: Solution) -> Solution:
        """Keep the solution if it is the best admissible one so far, and return it."""
        if not self.admits(solution):
            if self.best is None and solution.placement.end.max() > self.space.problem.horizon:
                raise HorizonReachedError
            self.nearest = min(solution, self.nearest or solution, key=lambda each: each.cost)
            return solution
        # Between equal costs the earlier task wins, whichever thread finishes first.
        task = getattr(self._task, "number", self._tasks_given)
        with self._lock:
            before = self.best
            rank = solution.excess, solution.parts.total, task
            if before is None or rank < (before.excess, before.parts.total, self._best_task):
                self.best, self._best_task = solution, task
                if before is None or rank[:2] < (before.excess, before.parts.total * (1 - ROUNDING)):
                    self._best_iteration = self.iteration + 1
        if before is None:
            self.news.set()
        if not self.is_repeatable:
            self.check_goals()
        return solution

    def check_goals(self) -> None:
        if self.best is None or self.best.excess:
            return
        target = self.options.target_objective * (1 + ROUNDING)
        if self.best.cost <= self.lower_bound * (1 + ROUNDING):
            self.end(schedule_pb2.STOP_REASON_OPTIMAL)
        elif self.options.HasField("target_objective") and self.best.parts.objective <= target:
            self.end(schedule_pb2.STOP_REASON_TARGET)

    def end_iteration(self, figures: SwarmFigures, *, is_settled: bool = True) -> None:
        """A search that is not settled, such as a hot annealer, is not expected to improve."""
        if self.reason:
            return
        self.iteration += 1
        self.figures = figures
        if self.prover and self.best and self.is_repeatable:
            self.prover.advance_by_iteration(self.best.parts.objective, self.iteration)
            self._adopt_bound(self.prover)
        self.check_goals()
        if self.iteration == self.options.iteration_limit:
            self.end(schedule_pb2.STOP_REASON_ITERATION_LIMIT)
        elif is_settled and 0 < self.options.stagnation_limit <= self.iteration - self._best_iteration:
            self.end(schedule_pb2.STOP_REASON_STAGNATION)

    def map(self, work: Callable[[Item, np.random.Generator], Result], items: Iterable[Item]) -> list[Result]:
        """Do the work for each item on the search's threads, each time with its own random numbers."""

        def run(number: int, item: Item, seed: int) -> Result:
            self._task.number = number
            return work(item, np.random.default_rng(seed))

        futures = []
        for item in items:
            self._tasks_given += 1
            futures.append(
                self._pool.submit(run, self._tasks_given, item, int(self.generator.integers(2**63)))
            )
        return [future.result() for future in futures]

    def close(self) -> None:
        self.end(schedule_pb2.STOP_REASON_STOPPED)
        self._pool.shutdown(cancel_futures=True)
        self.news.set()


class ChoosingContext(Context):
    """Its solutions belong to different selections of steps, whose own searches have admitted them."""

    def admits(self, solution: Solution) -> bool:
        return True


class SubContext(Context):
    """That of a search within another. It has a share of the seconds or iterations, and ends with it."""

    def __init__(self, outer: Context, space: SearchSpace, share: float, seconds: float) -> None:
        options = SolveOptions()
        options.CopyFrom(outer.options)
        options.ClearField("target_objective")
        options.iteration_limit = math.ceil(share * options.iteration_limit)
        options.seed = int(outer.generator.integers(2**32))
        deadline = math.inf if outer.is_repeatable else time.monotonic() + share * seconds
        super().__init__(space, options, 0.0, min(deadline, outer.deadline), threading.Event())
        self.outer = outer

    def keep_going(self, evaluations: int = 0) -> bool:
        if not self.outer.keep_going(evaluations):
            self.end(self.outer.reason)
        return super().keep_going()


def per_thread(make: Callable[[], Result]) -> Callable[[], Result]:
    """A getter that makes one object for each thread that calls it."""
    local = threading.local()

    def get() -> Result:
        if not hasattr(local, "value"):
            local.value = make()
        value: Result = local.value
        return value

    return get
