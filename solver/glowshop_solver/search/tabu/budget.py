"""How a makespan search divides its time: between starts and searches, and among the glowworms."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from glowshop_solver.engine.regimes import LARGE_SHOP
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.search.context import Context
from glowshop_solver.search.settings import DEFAULT_SECONDS


@dataclass(frozen=True)
class BudgetParameters:
    """Budgets and efforts are in iterations per operation."""

    speed: float = 8e7
    """To plan by: iterations per second on one core, times the number of operations."""
    reference_budget: float = 2000
    """The next two suit this budget, and are scaled for others."""
    reference_size: int = 6
    reference_effort: float = 7
    large_size: int = 4
    """A large shop starts from a few relaxations, which give fewer glowworms anything of their own."""
    large_effort: float = 14
    largest_scale: float = 5
    most_seconds_per_search: float = 0.25
    """Results are reported between searches, so none should take long."""
    least_effort_to_breed: float = 1
    """With less, a search cannot mend what a crossover breaks."""
    relaxations: tuple[float, ...] = 0.06, 0.3
    """The shares of the time that they take, one after the other."""
    relaxations_before_breeding: tuple[float, ...] = 0.02, 0.08
    ample_budget: float = 700
    """From here on shorter relaxations settle too, and a swarm breeds better from several."""
    varied_relaxations: tuple[float, ...] = 0.01, 0.03, 0.03, 0.03


BUDGET = BudgetParameters()


class Budget(NamedTuple):
    size: int  # of the swarm
    effort: int  # iterations of each tabu search
    can_breed: bool
    relaxation_seconds: list[float]


def iterations_in(seconds: float, space: SearchSpace) -> int:
    return math.ceil(seconds * BUDGET.speed / space.size)


def budget_of(context: Context) -> Budget:
    """Spend more time equally on more glowworms, longer searches and more generations."""
    operations, threads, seconds = context.space.size, context.options.threads, max(context.seconds_left(), 0)
    iterations_per_second = iterations_in(1, context.space)
    total = seconds * threads * iterations_per_second / operations
    if context.is_repeatable:
        seconds = min(seconds, DEFAULT_SECONDS)
        total = min(BUDGET.reference_budget, DEFAULT_SECONDS * iterations_per_second / operations)
    scale = min((total / BUDGET.reference_budget) ** (1 / 3), BUDGET.largest_scale)
    is_large = operations > LARGE_SHOP
    size = max(2, min((BUDGET.large_size if is_large else BUDGET.reference_size) * scale, operations / 3))
    per_operation = (BUDGET.large_effort if is_large else BUDGET.reference_effort) * scale
    effort = min(per_operation * operations, BUDGET.most_seconds_per_search * iterations_per_second)
    can_breed = effort >= BUDGET.least_effort_to_breed * operations
    return Budget(
        math.ceil(round(size) / threads) * threads,
        math.ceil(effort),
        can_breed,
        [seconds * share for share in _relaxation_shares(total, can_breed)],
    )


def _relaxation_shares(total: float, can_breed: bool) -> tuple[float, ...]:
    if not can_breed:
        return BUDGET.relaxations
    return BUDGET.varied_relaxations if total >= BUDGET.ample_budget else BUDGET.relaxations_before_breeding
