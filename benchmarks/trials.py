"""A trial is one search on one instance: the unit that is run, verified and remembered."""

import functools
from collections.abc import Callable
from datetime import timedelta
from typing import Any, NamedTuple

from benchmarks.cases import BenchmarkError, Case
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import Progress, SolveOptions
from glowshop_solver import InvalidInputError, NoScheduleFoundError, solve

Figures = dict[str, Any]


class Outcome(NamedTuple):
    schedule: Schedule | None
    figures: Figures


class Limits(NamedTuple):
    seconds: float
    threads: int
    seed: int
    iterations: int = 0
    """If set, this ends the search, and the seconds are only an estimate."""

    def options(self, **others: Any) -> SolveOptions:
        options = SolveOptions(
            iteration_limit=self.iterations, threads=self.threads, seed=self.seed, **others
        )
        if not self.iterations:
            options.time_limit.FromTimedelta(timedelta(seconds=self.seconds))
        return options

    def runs(self, seeds: int) -> list["Limits"]:
        """These limits with this seed and the following ones."""
        return [self._replace(seed=self.seed + offset) for offset in range(seeds)]

    def summary(self, seeds: int) -> str:
        if seeds == 1:
            return f"One run each: {self}."
        return f"Means of {seeds} seeds: {self.seconds:g} s, {self.threads} threads."

    def __str__(self) -> str:
        length = f"{self.iterations} iterations" if self.iterations else f"{self.seconds:g} s"
        return f"{length}, {self.threads} thread{'s' * (self.threads != 1)}, seed {self.seed}"


class Trial(NamedTuple):
    case: Case
    method: str
    limits: Limits
    search: Callable[[Instance], Outcome]

    @property
    def key(self) -> str:
        return f"{self.case.path}: {self.method}, {self.limits}"

    def run(self) -> Outcome:
        try:
            return self.search(self.case.instance())
        except NoScheduleFoundError:
            return Outcome(None, {})
        except InvalidInputError as error:
            raise BenchmarkError(f"{self.case.path}: {error}") from error


def solver_trial(case: Case, limits: Limits, method: str = "hybrid", **options: Any) -> Trial:
    """A solve as users ask for it. It ends early at a published lower bound, which nothing can beat."""
    bounded = limits.options(target_objective=case.references.get("lower_bound"), **options)
    return Trial(case, method, limits, functools.partial(timed_solve, bounded))


def watched_solve(instance: Instance, options: SolveOptions) -> tuple[Schedule, list[Progress]]:
    history: list[Progress] = []
    return solve(instance, options, on_progress=history.append), history


def seconds_at(progress: Progress) -> float:
    return progress.elapsed.ToNanoseconds() / 1e9


def timed_solve(options: SolveOptions, instance: Instance) -> Outcome:
    schedule, history = watched_solve(instance, options)
    figures = {
        "first_objective": history[0].objective,
        "first_seconds": seconds_at(history[0]),
        "seconds": seconds_at(history[-1]),
        "lower_bound": schedule.lower_bound,
    }
    return Outcome(schedule, figures)
